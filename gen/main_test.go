package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func gen(t *testing.T, wantExit int, args ...string) string {
	t.Helper()
	var out strings.Builder
	if exit := command().Run(t.Context(), cli.Env{Stdout: &out, Stderr: &out}, args); exit != wantExit {
		t.Fatalf("gen %q: exit %d, want %d:\n%s", args, exit, wantExit, &out)
	}
	return out.String()
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func manifest(t *testing.T, dir string) (m flow.Manifest) {
	t.Helper()
	if err := json.Unmarshal([]byte(read(t, dir, "manifest.json")), &m); err != nil {
		t.Fatal(err)
	}
	return m
}

// lint checks every file in rtl/, as a user would, so a stale one fails too.
// verilatorStatistics is what newer versions print after every run.
var verilatorStatistics = regexp.MustCompile(`(?m)^- (V e r i l a t i o n   R e p o r t|Verilator): .*\n`)

func lint(t *testing.T, dir string) {
	t.Helper()
	testenv.Tools(t, "verilator")
	sources, _ := filepath.Glob(filepath.Join(dir, "rtl", "*.v")) // verilator fails if there are none
	args := append([]string{"--lint-only", "-Wall", "--top-module", manifest(t, dir).Top}, sources...)
	text, err := exec.Command("verilator", args...).CombinedOutput()
	if text = verilatorStatistics.ReplaceAll(text, nil); err != nil || len(text) > 0 {
		t.Errorf("verilator: %v\n%s", err, text)
	}
	for _, source := range sources {
		if text := read(t, source); strings.Count(text, "lint_off") > strings.Count(text, "lint_off TIMESCALEMOD") {
			t.Errorf("%s has a waiver", source)
		}
	}
}

const sameVerilogAsDefault = "nexys-video"

func TestDefaultOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	said := gen(t, cli.ExitOK, "-board", "arty-a7-200")
	const dir = "build/arty-a7-200"
	m := manifest(t, dir)
	if m.Top != "tourmaline_top" || m.Part != "xc7a200tffg1156-2" || m.Capacity < 131_072 || m.ClockMHz != 150 || m.Revision != 2 {
		t.Errorf("got %+v", m)
	}
	for _, text := range []string{said, m.Note, read(t, dir, "tourmaline.xdc"), read(t, dir, "vivado.tcl"), read(t, dir, "Makefile")} {
		if !strings.Contains(text, "assumed pinout") || !strings.Contains(text, "nexys-video") {
			t.Errorf("no word of the assumed pinout in:\n%s", text)
		}
	}
	gen(t, cli.ExitOK, "--out", "again")
	gen(t, cli.ExitOK, "--board", sameVerilogAsDefault, "--out", "twin")
	for _, name := range m.Files {
		if read(t, dir, name) != read(t, "again", name) {
			t.Errorf("%s differs from run to run", name)
		}
		if strings.HasPrefix(name, "rtl/") && read(t, dir, name) != read(t, "twin", name) {
			t.Errorf("%s differs on %s", name, sameVerilogAsDefault)
		}
	}
}

func TestEveryBoardIsLintClean(t *testing.T) {
	lines := []string{"--board icebreaker --clock-mhz 18 --no-dsp", "--board arty-a7-35 --preset capacity --core-only"}
	for _, name := range []string{"arty-a7-35", "nexys-video", "ecpix-5"} {
		lines = append(lines, "--board "+name+" --transport ethernet --capacity 16 --lanes 1 --engines 0 --refiners 0")
	}
	for _, name := range boards.Names() {
		if name != sameVerilogAsDefault {
			lines = append(lines, "--board "+name)
		}
	}
	for _, line := range lines {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			gen(t, cli.ExitOK, append(strings.Fields(line), "--out", dir)...)
			lint(t, dir)
		})
	}
}

func TestCoreOnlyReplacesABoardTop(t *testing.T) {
	dir := t.TempDir()
	gen(t, cli.ExitOK, "--board", "icebreaker", "--out", dir)
	gen(t, cli.ExitOK, "--board", "icebreaker", "--out", dir, "--core-only")
	m := manifest(t, dir)
	if m.Top != "tourmaline_core" || slices.ContainsFunc(m.Files, func(f string) bool { return strings.Contains(f, "uart") }) {
		t.Errorf("got %+v", m)
	}
	for _, gone := range []string{"Makefile", "rtl/tourmaline_top.v"} {
		if _, err := os.Stat(filepath.Join(dir, gone)); err == nil {
			t.Errorf("%s is left over", gone)
		}
	}
}

func TestRefusalsWriteNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("Makefile", []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"-board arty-a7-20":                         `did you mean "arty-a7-200"`,
		"-board arty-a7-35 -capacity 100000":        "block RAMs",
		"-board arty-a7-35 -engines 30":             "LUTs",
		"-board icebreaker -clock-mhz 20":           "PLL cannot make",
		"-board icebreaker -baud 3000000":           "too fast",
		"-board icebreaker -window 100 -refiners 1": "power of two",
		"-board icebreaker -out .":                  "Makefile",
	} {
		if said := gen(t, cli.ExitBadInput, strings.Fields(line)...); !strings.Contains(said, want) {
			t.Errorf("%s: got %q, want %q", line, said, want)
		}
	}
	if entries, err := os.ReadDir("."); err != nil || len(entries) != 1 || read(t, "Makefile") != "mine" {
		t.Errorf("the folder changed: %v, %v", entries, err)
	}
}
