//go:build linux

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

// install builds both commands from a copy of the source, and deletes the copy.
func install(t *testing.T) (bin string) {
	t.Helper()
	bin, clone := t.TempDir(), t.TempDir()
	entries, err := os.ReadDir(testenv.Root())
	if err != nil {
		t.Fatal(err)
	}
	copying := exec.Command("cp", "-r", "-t", clone)
	for _, entry := range entries {
		if name := entry.Name(); name != "build" && name[0] != '.' {
			copying.Args = append(copying.Args, filepath.Join(testenv.Root(), name))
		}
	}
	installing := exec.Command("go", "install", "./gen", "./cmd/tourmaline")
	installing.Dir, installing.Env = clone, append(os.Environ(), "GOBIN="+bin)
	for _, step := range []*exec.Cmd{copying, installing, exec.Command("rm", "-r", clone)} {
		if output, err := step.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", step, err, output)
		}
	}
	return bin
}

func TestInstalledCommands(t *testing.T) {
	testenv.Tools(t, "go")
	bin := install(t)
	t.Chdir(t.TempDir())
	command := func(args ...string) *exec.Cmd {
		return exec.CommandContext(t.Context(), filepath.Join(bin, args[0]), args[1:]...)
	}

	t.Run("need no clone and no tool", func(t *testing.T) {
		for _, args := range [][]string{
			{"gen", "-board", "arty-a7-35"},
			{"tourmaline", "--version"},
			{"tourmaline", "random", "40", "--out", "a.tsp"},
			{"tourmaline", "solve", "a.tsp", "--tour", "a.tour", "--plot", "a.svg"},
			{"tourmaline", "length", "a.tsp", "a.tour"},
			{"tourmaline", "solve", "a.tsp", "--backend", "sim", "--effort", "fast", "--board", "arty-a7-35"},
			{"tourmaline", "regress", "--only", "size"},
		} {
			c := command(args...)
			c.Env = []string{"PATH="}
			if output, err := c.CombinedOutput(); err != nil {
				t.Fatalf("%v: %v\n%s", args, err, output)
			}
		}
		if !strings.Contains(contents(t, "build/arty-a7-35/manifest.json"), "capacity") {
			t.Error("gen wrote no manifest")
		}
	})

	t.Run("refuse what is past a limit within 2 GB of address space", func(t *testing.T) {
		for input, want := range map[string]string{
			strings.Repeat("1,2\n", 21_000_000):                               "limit of 20000000 cities",
			"M48\nT1C1\n%\nT1\nX1.Y1.\n" + strings.Repeat("R999X0.1\n", 5000): "limit of 2000000 holes",
		} {
			c := exec.Command("sh", "-c", `ulimit -v 2000000 && exec "$0" solve -`, filepath.Join(bin, "tourmaline"))
			c.Stdin = strings.NewReader(input)
			if output, _ := c.CombinedOutput(); !strings.Contains(string(output), want) {
				t.Errorf("want %q, got %.200s", want, output)
			}
		}
	})

	t.Run("leave no half-written waveform at a hangup", func(t *testing.T) {
		// Under nohup the command would inherit deafness to the signal. A handler here gives it the default.
		hangups := make(chan os.Signal, 1)
		signal.Notify(hangups, syscall.SIGHUP)
		defer signal.Stop(hangups)
		t.Chdir(t.TempDir())
		solve := command(onSmallCore("tourmaline", "solve", example("clustered1000.tsp"), "--backend", "sim", "--vcd", "a.vcd")...)
		if err := solve.Start(); err != nil {
			t.Fatal(err)
		}
		for tries := 0; tries < 3000; tries++ {
			if drafts, _ := os.ReadDir("."); len(drafts) > 0 {
				break
			}
			time.Sleep(10 * time.Millisecond)
		}
		solve.Process.Signal(syscall.SIGHUP)
		solve.Wait()
		if left, _ := os.ReadDir("."); solve.ProcessState.ExitCode() != cli.ExitFailure || len(left) > 0 {
			t.Errorf("%v, leaving %v", solve.ProcessState, left)
		}
	})

	t.Run("show progress on a terminal, and stop the simulator at Ctrl-C", func(t *testing.T) {
		testenv.Tools(t, "iverilog")
		t.Chdir(t.TempDir())
		solve := command(onSmallCore("tourmaline", "solve", example("uniform60.tsp"), "--effort", "best", "--backend", "icarus", "--tour", "a.tour")...)
		terminal, err := pty.Start(solve)
		if err != nil {
			t.Fatal(err)
		}
		defer terminal.Close()
		for screen, line := bufio.NewReader(terminal), ""; !strings.Contains(line, "simulating cycles"); {
			if line, err = screen.ReadString('\r'); err != nil {
				t.Fatalf("no progress was shown: %v\n%s", err, line)
			}
		}
		children := childrenOf(t, solve.Process.Pid)
		go io.Copy(io.Discard, terminal)

		solve.Process.Signal(os.Interrupt) // to the command alone, so that the children depend on it
		solve.Wait()
		if left, _ := os.ReadDir("."); solve.ProcessState.ExitCode() != cli.ExitFailure || len(left) > 0 || len(children) == 0 {
			t.Errorf("%v with children %v, leaving %v", solve.ProcessState, children, left)
		}
		for _, child := range children {
			if syscall.Kill(child, 0) == nil {
				t.Errorf("process %d outlives the command", child)
			}
		}
	})
}

func childrenOf(t *testing.T, parent int) (children []int) {
	t.Helper()
	statuses, _ := filepath.Glob("/proc/[0-9]*/status")
	for _, path := range statuses {
		if status, _ := os.ReadFile(path); strings.Contains(string(status), "\nPPid:\t"+strconv.Itoa(parent)+"\n") {
			child, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			children = append(children, child)
		}
	}
	return children
}
