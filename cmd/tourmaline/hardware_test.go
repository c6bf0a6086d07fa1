package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// smallCore asks for regress.SmallCore, so that all tests share one Verilator build.
var smallCore = strings.Fields("--capacity 256 --engines 1 --refiners 1 --window 32 --clusters 32")

func onSmallCore(args ...string) []string { return slices.Concat(args, smallCore) }

func smallDesign(t *testing.T) boards.Design {
	t.Helper()
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	chosen := cli.AddDesignFlags(flags)
	if err := flags.Parse(smallCore); err != nil {
		t.Fatal(err)
	}
	design, err := chosen.Design()
	if err != nil {
		t.Fatal(err)
	}
	return design
}

func TestEveryBackendGivesOneTourAndOneCycleCount(t *testing.T) {
	testenv.Tools(t, "iverilog", "verilator")
	t.Chdir(t.TempDir())
	solve := func(backend string, more ...string) report {
		args := onSmallCore("solve", example("deliveries.csv"), "--rounds", "8", "--backend", backend, "--tour", backend)
		return reported(t, "", append(args, more...)...)
	}
	solve("golden")
	var cycles []uint64
	for _, backend := range []string{"sim", "icarus", "verilator"} {
		r := solve(backend)
		if contents(t, backend) != contents(t, "golden") || !*r.MatchesGolden || r.SimSeconds <= 0 {
			t.Errorf("%s: %+v\n%s", backend, r, contents(t, backend))
		}
		cycles = append(cycles, *r.Cycles)
	}
	if len(slices.Compact(slices.Clone(cycles))) != 1 || cycles[0] < 2*12 {
		t.Errorf("cycles %v", cycles)
	}
	if solve("sim", "--vcd", "waves.vcd"); !strings.Contains(contents(t, "waves.vcd"), "m_axis_tdata") {
		t.Error("the waveform lacks the core's ports")
	}
}

func TestBenchCountsCyclesByPhase(t *testing.T) {
	table := succeed(t, "", onSmallCore("bench", "uniform:100", "--backend", "sim", "--effort", "good", "--rounds", "4")...).stdout
	for _, column := range []string{"cycles/city", "load", "solve subtrees", "refine cities"} {
		if !strings.Contains(table, column) {
			t.Errorf("no %s in\n%s", column, table)
		}
	}
}

func TestRegressTakesFilesAndSplits(t *testing.T) {
	o := succeed(t, "", onSmallCore("regress", example("uniform60.tsp"), example("clustered1000.tsp"),
		"--backend", "sim", "--effort", "fast", "--stall", "0.3")...)
	if !strings.Contains(o.stdout, " jobs\n") || !strings.Contains(o.stdout, "2 of 2 cases passed") {
		t.Error(o.stdout)
	}
}

// writeRTL writes the small core's Verilog with every right replaced by wrong.
func writeRTL(t *testing.T, right, wrong string) string {
	t.Helper()
	design, err := core.Design(smallDesign(t).Core)
	if err != nil {
		t.Fatal(err)
	}
	folder, found := t.TempDir(), false
	for _, file := range design.Verilog() {
		found = found || strings.Contains(file.Text, right)
		if err := os.WriteFile(filepath.Join(folder, file.Name), []byte(strings.ReplaceAll(file.Text, right, wrong)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if !found {
		t.Fatalf("the Verilog no longer has %q: plant the fault elsewhere", right)
	}
	return folder
}

// The fault turns round a comparator of the distance unit. The tours stay valid, so only golden can tell.
func TestAPlantedFaultIsCaught(t *testing.T) {
	testenv.Tools(t, "iverilog")
	const comparator = "gap_x < gap_y"
	sound, faulty := writeRTL(t, comparator, comparator), writeRTL(t, comparator, "gap_x > gap_y")
	regress := onSmallCore("regress", "--backend", "icarus", "--only", "fast/size 26")
	succeed(t, "", append(regress, "--rtl", sound)...)
	o := invoke(t, "", append(regress, "--rtl", faulty)...)
	if o.code != cli.ExitFailure || !strings.Contains(o.stdout, "FAIL") || !strings.Contains(o.stdout, "differs from golden, first at stop") {
		t.Errorf("regress: %+v", o)
	}

	tour := filepath.Join(t.TempDir(), "wrong.tour")
	cities := succeed(t, "", "random", "26").stdout
	o = invoke(t, cities, onSmallCore("solve", "-", "--effort", "fast", "--backend", "icarus", "--rtl", faulty, "--json", "--tour", tour)...)
	_, err := os.Stat(tour)
	if o.code != cli.ExitFailure || !strings.Contains(o.stdout, `"matches_golden":false`) || !strings.Contains(o.stderr, "first at stop") || err == nil {
		t.Errorf("solve: %+v; the tour file: %v", o, err)
	}
}

// fragileWire is a cable that comes loose once the board has been sent so many bytes.
type fragileWire struct {
	*virtual.Terminal
	bytesLeft int
	pull      func() error
}

func (w *fragileWire) Read(p []byte) (int, error) {
	n, err := w.Terminal.Read(p)
	if w.bytesLeft -= n; w.bytesLeft < 0 {
		w.pull()
		return 0, os.ErrClosed
	}
	return n, err
}

// plugIn serves a virtual board and returns its port.
func plugIn(t *testing.T, bytesUntilUnplugged int) string {
	t.Helper()
	board, err := virtual.New(smallDesign(t), func(top *hdl.Design) (sim.Simulator, error) { return sim.New(top) })
	if err != nil {
		t.Fatal(err)
	}
	terminal, err := virtual.OpenTerminal()
	if err != nil {
		t.Fatal(err)
	}
	wire := &fragileWire{terminal, bytesUntilUnplugged, sync.OnceValue(terminal.Close)}
	var serving sync.WaitGroup
	serving.Go(func() { board.Serve(t.Context(), wire) })
	t.Cleanup(func() {
		serving.Wait()
		wire.pull()
		board.Close()
	})
	return terminal.Name()
}

func TestBoardsShareASplitAndOutliveOneThatFails(t *testing.T) {
	cities := succeed(t, "", "random", "400").stdout
	want := succeed(t, cities, onSmallCore("solve", "-", "--effort", "fast", "--tour", "-")...).stdout
	absent := filepath.Join(t.TempDir(), "absent")
	o := succeed(t, cities, "solve", "-", "--effort", "fast", "--tour", "-", "--backend", "serial", "--timeout", "30s",
		"--port", plugIn(t, 200), "--port", absent, "--port", plugIn(t, 1<<30))
	if o.stdout != want {
		t.Error("the boards' tour is not golden's")
	}
	for _, news := range []string{"going on without a device", "its jobs go to the others", "split", "matches golden"} {
		if !strings.Contains(o.stderr, news) {
			t.Errorf("no %q in\n%s", news, o.stderr)
		}
	}
}
