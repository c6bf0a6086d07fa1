package platform_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/platform"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, name string) board.Board {
	t.Helper()
	b, err := board.Load(name)
	check(t, err)
	return b
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(text)
}

// write puts a design into a folder whose name is awkward for Tcl and the shell.
func write(t *testing.T, name string, design func(*platform.Top)) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "my [build] $dir")
	project, err := platform.Write(dir, name, design)
	check(t, err)
	simtest.NoWarnings(t, project.Design)
	return dir
}

// blinker asks only for what every board has.
func blinker(t *platform.Top) {
	t.RunAt(30)
	count := t.RegInit("count", hdl.U(4), 0)
	count.Set(count.Plus(1))
	t.LED(0).Set(count.MSB())
	rx, tx := t.UART()
	tx.Set(rx)
}

func TestPolarityAndResetAreHandled(t *testing.T) {
	for name, pins := range map[string]struct{ lit, pressed int }{"icebreaker": {0, 0}, "ulx3s": {1, 1}} {
		project, err := platform.Simulated(load(t, name), blinker)
		check(t, err)
		s, err := sim.New(project.Design)
		check(t, err)
		b := simtest.On(t, s)
		for range 2 { // from power-on, then from the button
			b.Set(platform.ResetPort, 1-pins.pressed)
			b.Step(24)
			b.Expect("led0", 1-pins.lit)
			b.Step(4)
			b.Expect("led0", pins.lit)
			b.Set(platform.ResetPort, pins.pressed)
			b.Step(4)
			b.Expect("led0", 1-pins.lit)
		}
		if err := project.Write(t.TempDir()); err == nil {
			t.Error("a simulated design was written")
		}
	}
}

func TestEachMistakeIsOneErrorAtTheCallersLine(t *testing.T) {
	type top = *platform.Top
	for _, c := range []struct {
		board, want string
		design      func(top)
	}{
		{"icebreaker", "no LED 2: it has 0 to 1", func(t top) { t.LED(2).Set(hdl.True) }},
		{"icebreaker", "LED 0 is asked for twice", func(t top) { t.LED(0).Set(hdl.True); t.LED(0).Set(hdl.True) }},
		{"icebreaker", "has no switch", func(t top) { t.Switch(0) }},
		{"icebreaker", "no button -1", func(t top) { t.Button(-1) }},
		{"icebreaker", "which button 0 has already", func(t top) { t.Button(0); t.InputPins("in", "pmod_2", 6) }},
		{"icebreaker", `did you mean "pmod_2"`, func(t top) { t.InputPins("in", "pmod2", 0) }},
		{"icebreaker", "no pmod_2 pin 8", func(t top) { t.OutputPins("out", "pmod_2", 7, 8).SetTo(1) }},
		{"icebreaker", "say which pins", func(t top) { t.PadPins("pad", "pmod_2") }},
		{"icebreaker", "the nearest is 19.875 MHz", func(t top) { t.RunAt(20) }},
		{"icebreaker", "no PLL left", func(t top) { t.RunAt(24); t.Clock("fast", 48) }},
		{"icebreaker", "no Ethernet port", func(t top) { t.Ethernet() }},
		{"ulx3s", "the UART is asked for twice", func(t top) { blinker(t); t.UART() }},
		{"ulx3s", "clock a is asked for twice", func(t top) { t.Clock("a", 50); t.Clock("a", 50) }},
		{"ulx3s", "above 0 MHz", func(t top) { t.Clock("a", 0) }},
		{"ulx3s", "RunAt must come once", func(t top) { t.Clock("a", 50); t.RunAt(50) }},
		{"ulx3s", "ends in .v", func(t top) { t.Source("../$(x).v", "") }},
		{"arty-a7-200", "has no connector", func(t top) { t.ClockPin("pixel_clk", 25, "pmod_a", 0) }},
	} {
		_, err := platform.Build(load(t, c.board), c.design)
		var mistakes hdl.Errors
		if !errors.As(err, &mistakes) || len(mistakes) != 1 || !strings.Contains(mistakes[0].Message, c.want) ||
			filepath.Base(mistakes[0].File) != "platform_test.go" {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestWhatCannotBeConstrainedIsRefused(t *testing.T) {
	toggle := func(t *platform.Top, d hdl.Domain) {
		m := t.ChildIn(d, "toggler", "toggler")
		bit := m.Reg("toggle", hdl.Bit)
		bit.Set(bit.Not())
		t.LED(1).Set(hdl.Out(m, "lit", bit))
	}
	for want, design := range map[string]func(*platform.Top){
		"the port stray is on no pin": func(t *platform.Top) { t.Output("stray", hdl.True) },
		"two files named":             func(t *platform.Top) { blinker(t); t.Source("tourmaline_top.v", "") },
		"has no known frequency":      func(t *platform.Top) { toggle(t, hdl.Domain{Clock: t.Button(0), Reset: hdl.False}) },
		"on the PLL's own pin":        func(t *platform.Top) { t.LED(0).Set(t.Clock("a", 24).Reset); toggle(t, t.Domain()) },
	} {
		dir := filepath.Join(t.TempDir(), "build")
		_, err := platform.Write(dir, "icebreaker", design)
		if _, missing := os.Stat(dir); !strings.Contains(fmt.Sprint(err), want) || missing == nil {
			t.Errorf("got %v, want %q and no folder", err, want)
		}
	}
}

func TestAFolderIsReplacedAndForeignFilesStay(t *testing.T) {
	dir := write(t, "arty-a7-35", blinker)
	check(t, os.WriteFile(filepath.Join(dir, "tourmaline.pcf"), []byte("mine"), 0o666))
	if _, err := platform.Write(dir, "icebreaker", blinker); !errors.Is(err, platform.ErrForeignFile) {
		t.Errorf("got %v", err)
	}
	_, err := platform.Write(dir, "ulx3s", blinker)
	check(t, err)
	if _, err := os.Stat(filepath.Join(dir, "tourmaline.xdc")); err == nil || read(t, dir, "tourmaline.pcf") != "mine" {
		t.Error("the old constraints are left, or the user's file is not")
	}
}
