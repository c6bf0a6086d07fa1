package output

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var text []byte
			text, err = os.ReadFile(filepath.Join(dir, name))
			got[name] = string(text)
		}
		return err
	}))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func writing(text string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, result)
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "tour")
	check(t, Check(path))
	check(t, File(path, writing("old", nil)))
	if err := File(path, writing(strings.Repeat("new", 1<<16), io.ErrShortWrite)); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	expect(t, dir, map[string]string{"tour": "old"})
}

func TestLinksAndDevicesAreWrittenThrough(t *testing.T) {
	dir := t.TempDir()
	check(t, File(filepath.Join(dir, "target"), writing("old", nil)))
	check(t, os.Symlink("target", filepath.Join(dir, "link")))
	check(t, File(filepath.Join(dir, "link"), writing("new", nil)))
	expect(t, dir, map[string]string{"target": "new", "link": "new"})
	check(t, File(os.DevNull, writing("gone", nil)))
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "missing", "tour")} {
		for _, err := range []error{Check(path), File(path, writing("", nil))} {
			if err == nil || !strings.Contains(err.Error(), path+":") || strings.Contains(err.Error(), "pending") {
				t.Errorf("got %v", err)
			}
		}
	}
}

func TestFolderReplacesOnlyItsOwnFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	first := Files{"rtl/a.v": []byte("a"), "rtl/b.v": []byte("b")}
	check(t, Folder(dir, first, nil))
	check(t, os.WriteFile(filepath.Join(dir, "rtl", "mine.v"), []byte("mine"), 0o666))
	check(t, Folder(dir, Files{"rtl/a.v": []byte("A")}, first.Names()))
	want := map[string]string{"rtl/a.v": "A", "rtl/mine.v": "mine"}
	expect(t, dir, want)

	previous := []string{"rtl/a.v"}
	if err := Folder(dir, Files{"rtl/a.v": nil, "rtl/mine.v": nil}, previous); !errors.Is(err, ErrForeignFile) {
		t.Errorf("got %v", err)
	}
	if Folder(dir, nil, []string{"../outside"}) == nil {
		t.Error("a path outside the folder was accepted")
	}
	// The last file needs a folder where a file is, so this fails after the others have moved.
	if Folder(dir, Files{"a": nil, "rtl/a.v": nil, "rtl/mine.v/c.v": nil}, previous) == nil {
		t.Error("no error")
	}
	expect(t, dir, want)
}
