//go:build unix

package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

// startVirtualBoard runs the command until the test ends, and returns its first line.
func startVirtualBoard(t *testing.T, flags ...string) string {
	t.Helper()
	ctx, interrupt := context.WithCancel(context.Background())
	printed, stdout := io.Pipe()
	var stderr strings.Builder
	exit := make(chan int, 1)
	go func() {
		exit <- program().Run(ctx, cli.Env{Stdout: stdout, Stderr: &stderr}, append([]string{"virtual-board"}, flags...))
		stdout.Close()
	}()
	t.Cleanup(func() {
		interrupt()
		if code := <-exit; code != cli.ExitOK {
			t.Errorf("virtual-board exits with %d:\n%s", code, &stderr)
		}
	})
	line, _ := bufio.NewReader(printed).ReadString('\n') // a failure shows in the exit code
	return strings.TrimSuffix(line, "\n")
}

// runVirtualBoard starts a board on a serial port, and returns the link to that.
func runVirtualBoard(t *testing.T, flags ...string) string {
	t.Helper()
	symlink := filepath.Join(t.TempDir(), "board.tty")
	t.Cleanup(func() {
		if _, err := os.Lstat(symlink); err == nil {
			t.Error("the link is left behind")
		}
	})
	port := startVirtualBoard(t, append(flags, "--link", symlink)...)
	if target, err := os.Readlink(symlink); err != nil || target != port {
		t.Fatalf("it printed %q, and the link leads to %q: %v", port, target, err)
	}
	return symlink
}

func TestPr1002ThroughTheVirtualBoard(t *testing.T) {
	t.Parallel()
	pr1002 := testenv.TSPLIB(t, "pr1002.tsp")
	port := runVirtualBoard(t, "--board", "arty-a7-35")
	// The serial back end is told nothing of the board.
	got := reported(t, "", "solve", pr1002, "--backend", "serial", "--port", port, "--timeout", "30s")
	want := reported(t, "", "solve", pr1002, "--board", "arty-a7-35")
	if got.MatchesGolden == nil || !*got.MatchesGolden || got.Length != want.Length || got.Split || got.Effort != "good" {
		t.Errorf("got %+v, want the length of %+v", got, want)
	}
}

func TestSelftest(t *testing.T) {
	t.Parallel()
	port := runVirtualBoard(t, "--board", "icebreaker")
	if o := succeed(t, "", "selftest", "--port", port, "--timeout", "30s", "--cities", "100"); !strings.Contains(o.stdout, "16 of 16 jobs equal golden") {
		t.Errorf("got:\n%s", o.stdout)
	}
	if o := invoke(t, "", "selftest"); o.code != cli.ExitBadInput || !strings.Contains(o.stderr, "--port") {
		t.Errorf("without a port: %+v", o)
	}
}
