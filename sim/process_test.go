package sim_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// handWritten wraps a module body that has the clock tick, the input d and the output q.
func handWritten(body string) sim.Sources {
	return sim.Sources{
		Top:   "given",
		Files: []hdl.File{{Name: "-given.v", Text: "module given(input tick, input [3:0] d, output reg [3:0] q);\n" + body + "\nendmodule\n"}},
		Ports: []hdl.Port{{Name: "tick", Type: hdl.Bit}, {Name: "d", Type: hdl.U(4)}, {Name: "q", Type: hdl.U(4), IsOutput: true}},
		Clock: "tick",
	}
}

const inverter = `always @(posedge tick) begin q <= ~d; $display("chatter"); end`

func TestGivenVerilogRuns(t *testing.T) {
	testenv.Tools(t, "iverilog", "verilator")
	for _, start := range []func(context.Context, sim.Sources, ...sim.Option) (sim.Simulator, error){sim.IcarusSources, sim.VerilatorSources} {
		s, err := start(t.Context(), handWritten(inverter))
		if err != nil {
			t.Fatal(err)
		}
		b := simtest.On(t, s)
		b.Set("d", 5)
		b.Step(1)
		b.Expect("q", 10)

		_, err = start(t.Context(), handWritten("not Verilog"))
		expectError(t, err, "given.v:")
	}
}

func startIcarus(ctx context.Context, t *testing.T, body string, options ...sim.Option) sim.Simulator {
	t.Helper()
	testenv.Tools(t, "iverilog")
	s, err := sim.IcarusSources(ctx, handWritten(body), options...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func TestUnknownBitsAreAnError(t *testing.T) {
	s := startIcarus(t.Context(), t, inverter)
	q, _ := s.Port("q")
	s.Get(q)
	expectError(t, s.Err(), "q has unknown bits")
}

func TestAChildThatEndsEarlyIsReported(t *testing.T) {
	_, err := startIcarus(t.Context(), t, `always @(posedge tick) begin $display("last words"); $finish; end`).RunUntil(10)
	expectError(t, err, "last words")
}

const spinner = `always @(posedge tick) while (1) q = 0;`

func TestASilentChildIsKilled(t *testing.T) {
	s := startIcarus(t.Context(), t, spinner, sim.Patience(time.Second))
	if _, err := s.RunUntil(10); !errors.Is(err, sim.ErrHung) {
		t.Errorf("got %v, want ErrHung", err)
	}
}

func TestCancellationKillsTheChildAndLeavesNoWaveform(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	dir := t.TempDir()
	s := startIcarus(ctx, t, spinner, sim.VCD(filepath.Join(dir, "x.vcd")))
	time.AfterFunc(20*time.Millisecond, cancel)
	if _, err := s.RunUntil(10); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
	s.Close()
	if files, _ := os.ReadDir(dir); len(files) > 0 {
		t.Errorf("left behind: %v", files)
	}
}

func TestAMissingToolSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := sim.IcarusSources(t.Context(), handWritten(""))
	expectError(t, err, "apt install iverilog")
	_, err = sim.VerilatorSources(t.Context(), handWritten(""))
	expectError(t, err, "apt install verilator")
}

func TestBuildsAreCachedByContent(t *testing.T) {
	testenv.Tools(t, "iverilog")
	t.Setenv("TOURMALINE_CACHE", filepath.Join(t.TempDir(), "with blanks"))
	var builds atomic.Int32
	for _, round := range []struct {
		body string
		want int32
	}{{inverter, 1}, {inverter, 1}, {inverter + " ", 2}} {
		var group errgroup.Group
		for range 4 {
			group.Go(func() error {
				s, err := sim.IcarusSources(t.Context(), handWritten(round.body), sim.OnBuild(func() { builds.Add(1) }))
				if err != nil {
					return err
				}
				return s.Close()
			})
		}
		if err := group.Wait(); err != nil || builds.Load() != round.want {
			t.Fatalf("%d builds and the error %v, want %d builds", builds.Load(), err, round.want)
		}
	}
}

func TestSourceNamesStayNames(t *testing.T) {
	testenv.Tools(t, "iverilog")
	for want, spoil := range map[string]func(*sim.Sources){
		"cannot name a top module": func(s *sim.Sources) { s.Top = "a; b" },
		"cannot be a port":         func(s *sim.Sources) { s.Ports[1].Name = "d)" },
		"not among the ports":      func(s *sim.Sources) { s.Clock = "clk" },
		"without a folder":         func(s *sim.Sources) { s.Files[0].Name = "sub/given.v" },
	} {
		sources := handWritten("")
		spoil(&sources)
		_, err := sim.IcarusSources(t.Context(), sources)
		expectError(t, err, want)
	}
}
