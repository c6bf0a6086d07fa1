package lines

import (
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
	kept    Spool
	isLast  bool
}

const mostInMemory = 16 << 20

func newReplay(r io.Reader) *replay {
	if file, ok := r.(*os.File); ok {
		info, statErr := file.Stat()
		if offset, err := file.Seek(0, io.SeekCurrent); statErr == nil && err == nil && info.Mode().IsRegular() {
			return &replay{file: io.NewSectionReader(file, offset, math.MaxInt64-offset)}
		}
	}
	return &replay{pipe: r, kept: Spool{InMemory: mostInMemory}}
}

// fromStart returns a reader of the whole stream, which takes the place of any earlier one.
func (r *replay) fromStart() io.Reader {
	if r.file != nil {
		return io.NewSectionReader(r.file, 0, r.file.Size())
	}
	return io.MultiReader(r.kept.Reader(), r)
}

// forLastTime is fromStart, but keeps no more of a pipe.
func (r *replay) forLastTime() io.Reader {
	r.isLast = true
	return r.fromStart()
}

// Read takes more from the pipe, and keeps it.
func (r *replay) Read(p []byte) (n int, _ error) {
	if r.pipeErr == nil {
		if n, r.pipeErr = r.pipe.Read(p); !r.isLast {
			if _, err := r.kept.Write(p[:n]); err != nil {
				r.pipeErr = err
			}
		}
	}
	return n, r.pipeErr
}
