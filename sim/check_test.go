package sim_test

import (
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

const awkwardMessage = `100% of "it" \ counts`

// guarded counts, and returns the line of its assertion, if it is to have checks.
func guarded(checked bool) (top *hdl.Module, line int) {
	top = hdl.NewModule("top")
	m := top.Child("inner", "guarded")
	armed, count := hdl.In(m, "armed", top.Input("armed", hdl.Bit)), m.RegInit("count", hdl.U(8), 0)
	count.Set(count.Plus(1))
	top.Output("count", hdl.Out(m, "count", count))
	if checked {
		before := hdl.Next(m, "before", count)
		m.Assume(before.IsNot(200), "it is reset in time")
		m.Cover(count.Is(3), "it counts")
		_, _, line, _ = runtime.Caller(0)
		m.If(armed, func() { m.Assert(count.Below(5), awkwardMessage) })
	}
	return top, line + 1
}

func TestAFailedCheckStopsEverySimulator(t *testing.T) {
	m, line := guarded(true)
	design := simtest.Elaborate(t, m)
	_, file, _, _ := runtime.Caller(0)
	assertion := sim.CheckError{File: file, Line: line, Module: "top.inner", Message: awkwardMessage, Time: 55 * sim.Nanosecond}
	assumption := sim.CheckError{File: file, Line: line - 3, Module: "top.inner", Kind: netlist.Assume, Message: "it is reset in time", Time: 2015 * sim.Nanosecond}
	steps := func(s sim.Simulator, armed uint64, n int) {
		p, _ := s.Port("armed")
		s.Set(p, armed)
		for range n {
			s.Step()
		}
	}
	for _, simulator := range simtest.Simulators() {
		for name, c := range map[string]struct {
			run  func(sim.Simulator) error
			want *sim.CheckError
		}{
			"at Err":     {func(s sim.Simulator) error { steps(s, 1, 6); return s.Err() }, &assertion},
			"at Close":   {func(s sim.Simulator) error { steps(s, 1, 9); return s.Close() }, &assertion},
			"not before": {func(s sim.Simulator) error { steps(s, 1, 5); return s.Close() }, nil},
			"in a run":   {func(s sim.Simulator) error { _, err := s.RunUntil(1 << 62); return err }, &assumption},
			"in reset": {func(s sim.Simulator) error {
				steps(s, 1, 5)
				sim.Reset(s)
				return s.Close()
			}, nil},
		} {
			t.Run(simulator.Name+"/"+name, func(t *testing.T) {
				s := simulator.Start(t, design)
				defer s.Close()
				err := c.run(s)
				var got *sim.CheckError
				if c.want == nil && err != nil || c.want != nil && (!errors.As(err, &got) || *got != *c.want) {
					t.Errorf("got %v, want %v", err, c.want)
				}
			})
		}
	}
}

func TestChecksLeaveNoTraceInTheVerilog(t *testing.T) {
	with, _ := guarded(true)
	without, _ := guarded(false)
	if got, want := simtest.Elaborate(t, with).Verilog(), simtest.Elaborate(t, without).Verilog(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPureLogicCanHaveChecks(t *testing.T) {
	m := hdl.NewModule("top")
	a := m.Input("a", hdl.Bit)
	m.Assert(a, "a is set")
	design := simtest.Elaborate(t, m)
	for _, simulator := range simtest.Simulators()[:2] {
		s := simulator.Start(t, design)
		s.Step()
		expectError(t, s.Close(), "top: assertion failed at 5 ns: a is set")
	}
}
