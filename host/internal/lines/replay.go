package lines

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
)

// replay lets a stream be read from its start more than once. A file is simply read again. What comes from a pipe is
// kept: in memory at first, and then in a temporary file.
type replay struct {
	file    *io.SectionReader // nil for a pipe
	pipe    io.Reader
	pipeErr error // io.EOF too, since a terminal would be asked again
	memory  []byte
	spill   *os.File
	spilled int64
	noSpill bool // there is nowhere to put a temporary file
}

const mostInMemory = 16 << 20

func newReplay(r io.Reader) *replay {
	if file, ok := r.(*os.File); ok {
		info, statErr := file.Stat()
		if offset, err := file.Seek(0, io.SeekCurrent); statErr == nil && err == nil && info.Mode().IsRegular() {
			return &replay{file: io.NewSectionReader(file, offset, math.MaxInt64-offset)}
		}
	}
	return &replay{pipe: r}
}

// fromStart returns a reader of the whole stream, which takes the place of any earlier one.
func (r *replay) fromStart() io.Reader {
	if r.file != nil {
		return io.NewSectionReader(r.file, 0, r.file.Size())
	}
	return io.MultiReader(bytes.NewReader(r.memory), io.NewSectionReader(r.spill, 0, r.spilled), r)
}

// Read takes more from the pipe, and keeps it.
func (r *replay) Read(p []byte) (n int, _ error) {
	if r.pipeErr == nil {
		n, r.pipeErr = r.pipe.Read(p)
		if err := r.keep(p[:n]); err != nil {
			r.pipeErr = fmt.Errorf("cannot keep the piped text in a temporary file: %w", err)
		}
	}
	return n, r.pipeErr
}

func (r *replay) keep(data []byte) error {
	if r.spill == nil && !r.noSpill && len(r.memory)+len(data) > mostInMemory {
		spill, err := os.CreateTemp("", "tourmaline-")
		if r.spill, r.noSpill = spill, err != nil; err == nil {
			os.Remove(spill.Name()) // where an open file may be removed, not even a kill leaves it behind
		}
	}
	if r.spill == nil {
		r.memory = append(r.memory, data...)
		return nil
	}
	n, err := r.spill.Write(data)
	r.spilled += int64(n)
	return err
}

func (r *replay) close() {
	if r.spill != nil {
		r.spill.Close()
		os.Remove(r.spill.Name())
	}
}
