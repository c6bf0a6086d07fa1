package hdl_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// polynomial computes (x² + x) * gain + cubes[x] + x, and passes x along.
func polynomial() *hdl.Module {
	m := hdl.NewModule("top")
	x := m.Input("in_data", hdl.U(3))
	p := m.Pipeline("")
	valid, gain := p.Valid(m.Input("in_valid", hdl.Bit)), p.Static(m.Input("gain", hdl.U(4)))
	square := p.Stage("square", x.Mul(x))
	sum := p.Stage("sum", hdl.Name(m, "raw", square.AddWide(x)))
	cubes := m.Memory("cubes", hdl.U(9), 8, hdl.BlockRAM).Init([]uint64{0, 1, 8, 27, 64, 125, 216, 343})
	cube := hdl.Enter(p, 2, cubes.Read("cube", hdl.At(p, 1, x)))
	scaled := p.Stage("scaled", sum.Mul(gain))
	result := hdl.Stage(p, "result", []hdl.Signal{scaled.AddWide(cube).AddWide(x), x})
	hdl.Output(m, "out", hdl.Flow[[]hdl.Signal]{Valid: hdl.At(p, hdl.Latency(p, result), valid), Data: result})
	return m
}

func TestPipelineBalancesItsOperands(t *testing.T) {
	b := simtest.New(t, polynomial())
	b.Set("gain", 9)
	inputs := []int{3, 7, 0, 1, 6, 2, 2, 5, 4}
	var want [][2]int
	for _, x := range inputs {
		want = append(want, [2]int{(x*x+x)*9 + x*x*x + x, x})
	}
	if diff := cmp.Diff(want, simtest.Transfer[[2]int](b, "in", inputs, "out", len(inputs))); diff != "" {
		t.Error(diff)
	}
}

func TestPipelineSharesAndNamesItsDelays(t *testing.T) {
	var got []string
	for _, n := range simtest.Elaborate(t, polynomial()).Netlist().Signals {
		if n.Op == netlist.Reg {
			got = append(got, n.Name)
		}
	}
	slices.Sort(got)
	want := []string{
		"cube", "cube_d1", "in_data_d1", "in_data_d2", "in_data_d3", "in_valid_d1", "in_valid_d2", "in_valid_d3", "in_valid_d4",
		"result_0", "result_1", "scaled", "square", "sum",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestResetEmptiesAPipeline(t *testing.T) {
	b := simtest.New(t, polynomial())
	b.Record("rst", "in_valid", "out_valid")
	b.Set("in_valid", 1)
	b.Step(5)
	b.Set("in_valid", 0)
	b.Reset()
	b.Step(3)
	b.ExpectWaveform(`
		cycle      1 2 3 4 5 6 7 8 9
		rst        __________‾‾______
		in_valid   ‾‾‾‾‾‾‾‾‾‾________
		out_valid  ________‾‾‾‾______`)
}

func TestAValidBitMayBeMarkedLate(t *testing.T) {
	m := hdl.NewModule("top")
	v, p := m.Input("v", hdl.Bit), m.Pipeline("")
	m.Output("o", hdl.At(p, 3, p.Stage("both", p.Stage("v1", v).And(m.Input("w", hdl.Bit)))))
	p.Valid(v)
	for wait := range 3 {
		b := simtest.New(t, m)
		b.Set("w", 1)
		b.Pulse("v")
		b.Step(wait)
		b.Reset()
		for range 3 {
			b.Expect("o", 0)
			b.Step(1)
		}
	}
}

func TestAPipelineStallsAndFlushes(t *testing.T) {
	m := hdl.NewModule("top")
	p := m.ControlledPipeline("", hdl.Control{Stall: m.Input("stall", hdl.Bit), Flush: m.Input("flush", hdl.Bit)})
	count := m.RegInit("count", hdl.U(4), 1)
	count.Set(count.Plus(1))
	valid := hdl.Name(m, "running", m.Reset().Not())
	m.Output("valid", hdl.At(p, 2, valid))
	m.Output("data", hdl.At(p, 2, p.Stage("first", count)))
	p.Valid(valid)

	b := simtest.New(t, m)
	b.Record("stall", "flush", "valid", "data")
	b.Step(3)
	b.Pulse("stall")
	b.Step(1)
	b.Set("stall", 1)
	b.Pulse("flush")
	b.Set("stall", 0)
	b.Step(3)
	b.ExpectWaveform(`
		cycle  1 2 3 4 5 6 7 8 9
		stall  ______‾‾__‾‾______
		flush  __________‾‾______
		valid  ____‾‾‾‾‾‾‾‾____‾‾
		data   0 1   2   3   5 7`)
}
