package formal_test

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// decades returns two equal counters from 0 to 9, of which the second has claims.
func decades(t *testing.T, claim func(m *hdl.Module, count, enable hdl.Signal)) *hdl.Design {
	testenv.Tools(t, "yosys", "yosys-smtbmc", "z3")
	top := hdl.NewModule("top")
	for _, name := range []string{"first", "second"} {
		m := top.Child(name, "decade")
		count, enable := m.RegInit("count", hdl.U(4), 0), hdl.In(m, "enable", top.Input(name+"_enable", hdl.Bit))
		m.If(enable, func() { count.Set(hdl.Mux(count.Is(9), count.Like(0), count.Plus(1))) })
		m.Assert(count.AtLeast(0), "it is unsigned")
		if name == "second" {
			claim(m, count, enable)
		}
	}
	return simtest.Elaborate(t, top)
}

func TestVerdicts(t *testing.T) {
	_, file, line, _ := runtime.Caller(0)
	belowTen := func(m *hdl.Module, count, _ hdl.Signal) { m.Assert(count.Below(10), "claim") }
	notTwelve := func(m *hdl.Module, count, _ hdl.Signal) { m.Assert(count.IsNot(12), "claim") }
	notFive := func(m *hdl.Module, count, _ hdl.Signal) { m.Assert(count.IsNot(5), "claim") }
	reachesFive := func(m *hdl.Module, count, _ hdl.Signal) { m.Cover(count.Is(5), "claim") }
	heldBack := func(m *hdl.Module, count, enable hdl.Signal) {
		m.Assume(enable.And(count.Is(4)).Not(), "it is held back")
		notFive(m, count, enable)
	}
	for name, c := range map[string]struct {
		claim   func(m *hdl.Module, count, enable hdl.Signal)
		options formal.Options
		line    int // after the first; zero for a success
		verdict formal.Verdict
	}{
		"by induction":  {claim: belowTen, options: formal.Options{Depth: 1, Induction: true}},
		"not inductive": {notTwelve, formal.Options{Depth: 4, Induction: true}, 2, formal.NotInductive},
		"too shallow":   {claim: notFive, options: formal.Options{Depth: 5}},
		"violated":      {notFive, formal.Options{Depth: 6}, 3, formal.Violated},
		"left out":      {claim: notFive, options: formal.Options{Depth: 6, Only: "unsigned"}},
		"assumed away":  {claim: heldBack, options: formal.Options{Depth: 8, Induction: true}},
		"reached":       {claim: reachesFive, options: formal.Options{Depth: 6}},
		"unreached":     {reachesFive, formal.Options{Depth: 5}, 4, formal.Unreached},
		"planted":       {belowTen, formal.Options{Depth: 12, Plant: formal.Fault{Old: "4'd9", New: "4'd11"}}, 1, formal.Violated},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.VCD = filepath.Join(t.TempDir(), "trace.vcd")
			err := formal.Prove(t.Context(), decades(t, c.claim), c.options)
			want := formal.Failure{Verdict: c.verdict, File: file, Line: line + c.line, Module: "top.second", Message: "claim"}
			if c.line > 0 && c.verdict != formal.Unreached {
				want.VCD = c.options.VCD
				if trace, err := os.ReadFile(want.VCD); !strings.Contains(string(trace), "count") {
					t.Errorf("the waveform lacks the counter (%v)", err)
				}
			}
			var got *formal.Failure
			if c.line == 0 && err != nil || c.line > 0 && (!errors.As(err, &got) || *got != want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestContradictoryAssumptionsProveNothing(t *testing.T) {
	design := decades(t, func(m *hdl.Module, count, enable hdl.Signal) {
		m.Assume(enable, "it runs")
		m.Assume(count.Below(3), "and it gets nowhere")
		m.Assert(count.Below(4), "so it stays low")
	})
	if err := formal.Prove(t.Context(), design, formal.Options{Depth: 6}); !errors.Is(err, formal.ErrVacuous) {
		t.Errorf("got %v", err)
	}
}

func TestWhatCannotBeProvedIsRefused(t *testing.T) {
	refused := func(want string, o formal.Options, add func(m *hdl.Module)) {
		design := decades(t, func(m *hdl.Module, _, _ hdl.Signal) { add(m) })
		if err := formal.Prove(t.Context(), design, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	nothing, shallow := func(*hdl.Module) {}, formal.Options{Depth: 1}
	refused("at least 1", formal.Options{}, nothing)
	refused("no assertion or cover", formal.Options{Depth: 1, Only: "absent"}, nothing)
	refused("does not contain", formal.Options{Depth: 1, Plant: formal.Fault{Old: "absent"}}, nothing)
	refused("the black box PLL", shallow, func(m *hdl.Module) { m.BlackBox("pll", "PLL") })
	refused("rising edges", shallow, func(m *hdl.Module) {
		m.ChildIn(hdl.Domain{Clock: m.Clock().Not(), Reset: hdl.False}, "c", "c").Assert(hdl.True, "")
	})
}
