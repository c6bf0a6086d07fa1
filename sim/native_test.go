package sim_test

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestTheGoSimulatorAllocatesNothingAsItRuns(t *testing.T) {
	s := simtest.New(t, randomDesign(0, 2), sim.Output(io.Discard)).Sim
	ports, value := s.Ports(), uint64(1)
	last := ports[len(ports)-1]
	until := []sim.Condition{sim.Changes(last)}
	allocations := testing.AllocsPerRun(50, func() {
		for _, p := range ports {
			if value *= 0x9e3779b97f4a7c15; !p.IsOutput && !strings.HasSuffix(p.Name, ".drive") {
				s.Set(p, value>>7)
			}
		}
		s.Step()
		s.Get(last)
		s.RunUntil(5, until...)
	})
	if allocations != 0 || s.Err() != nil {
		t.Errorf("%v allocations, and the error %v", allocations, s.Err())
	}
}

func TestInnerSignalsCanBeProbed(t *testing.T) {
	m := hdl.NewModule("top")
	c := m.Child("inner", "accumulator")
	x, total := hdl.In(c, "x", m.Input("x", hdl.S(8))), c.Reg("total", hdl.S(8))
	total.Set(hdl.Name(c, "sum", total.Add(x)))
	c.Keep(hdl.Name(c, "doubled", total.Shl(1)))
	hdl.Name(c, "dead", x.Not())

	b := simtest.New(t, m)
	b.Set("x", -3)
	b.Expect("inner.sum", -3)
	b.Step(2)
	b.Expect("inner.total", -6)
	b.Expect("inner.sum", -9)
	b.Expect("inner.doubled", -12)
	_, err := b.Sim.Port("inner.dead")
	expectError(t, err, "swept away")
}

func TestMisuseIsAnErrorThatSticks(t *testing.T) {
	design := simtest.Elaborate(t, sleeper())
	for want, misuse := range map[string]func(s sim.Simulator, output sim.Port){
		"it is not an input":      func(s sim.Simulator, output sim.Port) { s.Set(output, 1) },
		"not from this simulator": func(s sim.Simulator, _ sim.Port) { s.Get(sim.Port{}) },
		"used after Close":        func(s sim.Simulator, _ sim.Port) { s.Close() },
	} {
		s, err := sim.New(design)
		if err != nil {
			t.Fatal(err)
		}
		output, _ := s.Port("out_valid")
		misuse(s, output)
		expectError(t, s.Step(), want)
		expectError(t, s.Close(), want)
	}
	_, err := sim.New(design, sim.VCD(filepath.Join(t.TempDir(), "missing", "x.vcd")))
	expectError(t, err, "cannot write")
}

func TestWhatCannotBeSimulatedIsRefused(t *testing.T) {
	clockedBy := func(m *hdl.Module, clock hdl.Signal) hdl.Signal {
		c := m.Child("c", "child")
		c.ClockedBy(clock, hdl.False)
		return hdl.Out(c, "q", hdl.Next(c, "q", hdl.True))
	}
	for want, build := range map[string]func(m *hdl.Module) hdl.Signal{
		"black box PLL":  func(m *hdl.Module) hdl.Signal { return m.BlackBox("pll", "PLL").Output("O", hdl.Bit) },
		"several clocks": func(m *hdl.Module) hdl.Signal { return clockedBy(m, m.Input("other", hdl.Bit)) },
		"clk as data":    func(m *hdl.Module) hdl.Signal { return m.Clock() },
	} {
		m := hdl.NewModule("top")
		m.Output("q", hdl.Next(m, "q", build(m)))
		design := simtest.Elaborate(t, m)
		_, err := sim.New(design)
		expectError(t, err, want)
		_, err = sim.Icarus(t.Context(), design)
		expectError(t, err, want)
	}
}
