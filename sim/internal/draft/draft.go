// Package draft writes waveform files whole or not at all.
package draft

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// File is a waveform file that takes its final name only when it is complete.
type File struct {
	*os.File
	final string
}

// New starts a file.
func New(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is not a regular file", path)
	}
	name := filepath.Join(filepath.Dir(path), "."+rand.Text()+".vcd")
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return &File{file, path}, nil
}

// Finish renames the file if it was written without error, and otherwise removes it.
func (d *File) Finish(err error) error {
	if err = errors.Join(err, d.Close()); err == nil {
		err = os.Rename(d.Name(), d.final)
	}
	if err != nil {
		os.Remove(d.Name())
	}
	return err
}
