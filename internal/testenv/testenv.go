// Package testenv finds what tests need from outside the repository: tools and TSPLIB.
//
// A test that lacks one is skipped. With TOURMALINE_NO_SKIP set, as in CI, it fails instead.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Tools ends the test unless every named program is on PATH.
func Tools(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			missing(t, program+" is not installed; scripts/test installs it")
		}
	}
}

// TSPLIB returns the path of a file in the TSPLIB folder, or of the folder itself for "".
// The folder is $TOURMALINE_TSPLIB, or else shared/tsplib beside the repository.
func TSPLIB(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("TOURMALINE_TSPLIB")
	if folder == "" {
		folder = filepath.Join(Root(), "..", "shared", "tsplib")
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		missing(t, path+" is missing; set TOURMALINE_TSPLIB to a folder of TSPLIB files")
	}
	return path
}

// Root returns the repository's top folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

func missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("TOURMALINE_NO_SKIP") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}
