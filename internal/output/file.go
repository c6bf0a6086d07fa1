// Package output writes files and folders whole or not at all.
package output

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// File writes a file through write, which gets a buffered writer. On any error the old file stays as it was.
// A symbolic link is followed, and a device or pipe such as /dev/stdout is written directly.
func File(path string, write func(io.Writer) error) error {
	return describe(path, replace(path, write))
}

// Check reports whether File could create the path, so that a long job can fail before it starts.
func Check(path string) error {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return describe(path, errIsFolder)
	}
	if err == nil && !info.Mode().IsRegular() {
		return nil
	}
	if err == nil && isReadOnly(path, info) {
		return describe(path, errReadOnly)
	}
	probe, err := createBeside(resolve(path))
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(probe.Close(), os.Remove(probe.Name())))
}

var (
	errIsFolder = errors.New("it is a folder")
	errReadOnly = errors.New("it is read-only")
)

// isReadOnly is asked because a rename replaces any file, and root may open any.
func isReadOnly(path string, info fs.FileInfo) bool {
	if info.Mode().Perm()&0o222 == 0 {
		return true
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

func replace(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && old.IsDir() {
		return errIsFolder
	}
	if exists && !old.Mode().IsRegular() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer device.Close()
		return fill(device, write)
	}

	if exists && isReadOnly(path, old) {
		return errReadOnly
	}
	path = resolve(path)
	pending, err := createBeside(path)
	if err != nil {
		return err
	}
	defer os.Remove(pending.Name())
	defer pending.Close()
	if exists {
		// Best effort: some file systems have no permissions.
		_ = pending.Chmod(old.Mode().Perm())
	}
	if err := fill(pending, write); err != nil {
		return err
	}
	if err := errors.Join(pending.Sync(), pending.Close()); err != nil {
		return err
	}
	return os.Rename(pending.Name(), path)
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// createBeside differs from os.CreateTemp in leaving the permissions to the umask.
func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".pending-"+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func fill(file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// describe names the user's path in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := err.(*fs.PathError); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
