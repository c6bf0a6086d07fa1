package lines

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// Spool keeps what is written to it: the start in memory, and the rest in a temporary file.
type Spool struct {
	InMemory int // bytes at most, if there is anywhere to put the file

	memory  []byte
	file    *os.File
	spilled int64
	noFile  bool
}

// Size returns how many bytes were written.
func (s *Spool) Size() int64 { return int64(len(s.memory)) + s.spilled }

func (s *Spool) Write(data []byte) (int, error) {
	if s.file == nil && !s.noFile && len(s.memory)+len(data) > s.InMemory {
		file, err := os.CreateTemp("", "tourmaline-")
		if s.file, s.noFile = file, err != nil; err == nil {
			os.Remove(file.Name()) // where an open file may be removed, not even a kill leaves it behind
		}
	}
	if s.file == nil {
		s.memory = append(s.memory, data...)
		return len(data), nil
	}
	n, err := s.file.Write(data)
	if s.spilled += int64(n); err != nil {
		err = fmt.Errorf("cannot write a temporary file: %w", err)
	}
	return n, err
}

// ReadAt reads what was written.
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	n, _ := bytes.NewReader(s.memory).ReadAt(p, offset)
	if n == len(p) {
		return n, nil
	} else if s.file == nil {
		return n, io.EOF
	}
	more, err := s.file.ReadAt(p[n:], offset+int64(n-len(s.memory)))
	return n + more, err
}

// Close removes the file.
func (s *Spool) Close() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
}

// Reader returns all that was written so far.
func (s *Spool) Reader() io.Reader { return io.NewSectionReader(s, 0, s.Size()) }
