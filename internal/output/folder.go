package output

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// Files maps slash-separated paths within a folder to their contents.
type Files map[string][]byte

// Names returns the paths in order.
func (f Files) Names() []string { return slices.Sorted(maps.Keys(f)) }

// ErrForeignFile is Folder's refusal to overwrite a file that an earlier run did not write.
var ErrForeignFile = errors.New("a file that was not generated is in the way")

// Folder puts the files into dir in place of those named in previous. Other files in dir are left alone,
// and never overwritten. If anything fails, dir is put back as it was.
func Folder(dir string, files Files, previous []string) error {
	for _, name := range slices.Concat(files.Names(), previous) {
		if !filepath.IsLocal(name) {
			return describe(dir, fmt.Errorf("%q lies outside it", name))
		}
		info, err := os.Lstat(filepath.Join(dir, name))
		if err == nil && (info.IsDir() || !slices.Contains(previous, name)) {
			return describe(dir, fmt.Errorf("%w: %s", ErrForeignFile, name))
		}
		if path := filepath.Join(dir, name); err == nil && info.Mode().IsRegular() && isReadOnly(path, info) {
			return describe(path, errReadOnly)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return describe(dir, err)
	}
	scratch, err := os.MkdirTemp(dir, ".pending-")
	if err != nil {
		return describe(dir, err)
	}
	defer os.RemoveAll(scratch)

	var moves []move
	for i, name := range previous {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			moves = append(moves, move{filepath.Join(dir, name), filepath.Join(scratch, fmt.Sprint("old", i))})
		}
	}
	for i, name := range files.Names() {
		staged := filepath.Join(scratch, fmt.Sprint("new", i))
		if err := os.WriteFile(staged, files[name], 0o666); err != nil {
			return describe(dir, err)
		}
		moves = append(moves, move{staged, filepath.Join(dir, name)})
	}
	return describe(dir, moveAll(moves))
}

type move struct{ from, to string }

// moveAll makes every move, or undoes those that it made.
func moveAll(moves []move) error {
	for i, m := range moves {
		err := os.MkdirAll(filepath.Dir(m.to), 0o777)
		if err == nil {
			err = os.Rename(m.from, m.to)
		}
		if err != nil {
			for _, made := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(made.to, made.from))
			}
			return err
		}
	}
	return nil
}
