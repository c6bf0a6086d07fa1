package sim

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// draft is a waveform file that takes its final name only when it is complete.
type draft struct {
	*os.File
	final string
}

func newDraft(path string) (*draft, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is not a regular file", path)
	}
	name := filepath.Join(filepath.Dir(path), "."+rand.Text()+".vcd")
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return &draft{file, path}, nil
}

// finish renames the file if it was written without error, and otherwise removes it.
func (d *draft) finish(err error) error {
	if err = errors.Join(err, d.Close()); err == nil {
		err = os.Rename(d.Name(), d.final)
	}
	if err != nil {
		os.Remove(d.Name())
	}
	return err
}
