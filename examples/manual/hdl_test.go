package manual

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func Example_warning() {
	m := hdl.NewModule("top")
	n := m.RegInit("n", hdl.U(8), 0)
	m.If(m.Input("clear", hdl.Bit), func() { n.SetTo(0) })
	n.Set(n.Plus(1))
	m.Output("n", n)
	printWarnings(m)
	// Output:
	// hdl_test.go:15: top: this Set of n is always overridden by the one at hdl_test.go:16 (hdl.DeadStatement)
}

func TestSwitch(t *testing.T) {
	m := hdl.NewModule("top")
	op, x, total := m.Input("op", hdl.U(2)), m.Input("x", hdl.U(8)), m.Reg("total", hdl.U(8))
	m.Section("Add, subtract or clear")
	m.Switch(op).
		Case(0, func() { total.Set(total.Add(x)) }).
		Case(1, func() { total.Set(total.Sub(x)) }).
		Default(func() { total.SetTo(0) })
	m.Output("total", total)

	b := simtest.New(t, m)
	for _, step := range []struct{ op, x, want int }{{0, 9, 9}, {1, 2, 7}, {3, 1, 0}} {
		b.Set("op", step.op)
		b.Set("x", step.x)
		b.Step(1)
		b.Expect("total", step.want)
	}
}

func TestStreams(t *testing.T) {
	m := hdl.NewModule("top")
	copies := parts.Fork(m, "copy", hdl.StreamInput(m, "in", hdl.Shape(hdl.U(8))), 2)
	cubes := parts.Through(m, "cube", copies[0], func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal {
		return p.Stage("xxx", p.Stage("xx", x.Mul(x)).Mul(x))
	})
	hdl.StreamOutput(m, "out", parts.Join(m, "both", hdl.FIFO(m, "waiting", copies[1], 4), cubes))

	got := simtest.Transfer[parts.Joined[int, int]](simtest.New(t, m), "in", []int{2, 3}, "out", 2)
	if want := []parts.Joined[int, int]{{A: 2, B: 8}, {A: 3, B: 27}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBlackBox(t *testing.T) {
	m := hdl.NewModule("top")
	q := m.BlackBox("flop", "FLOP").Clock("C", m.Clock()).Input("D", m.Input("d", hdl.Bit)).
		Verilog("module FLOP(input C, D, output reg Q = 0); always @(posedge C) Q <= D; endmodule\n").
		Model(func(pins hdl.Pins) {
			d, q := pins.Pin("D"), pins.Pin("Q")
			pins.OnRise("C", func() { q.Set(d.Get()) })
		}).Output("Q", hdl.Bit)
	m.Output("q", q)

	simtest.Each(t, m, func(t *testing.T, b *simtest.Bench) {
		b.Set("d", 1)
		b.Expect("q", 0)
		b.Step(1)
		b.Expect("q", 1)
	})
}

func TestOpenDrain(t *testing.T) {
	m := hdl.NewModule("top")
	sda := m.InOut("sda", hdl.Bit)
	sda.OpenDrain(m.Input("sends_zero", hdl.Bit))
	m.Output("heard", sda.Read())

	b := simtest.New(t, m)
	b.Expect("heard", 1)
	b.Set("sda.drive", 1)
	b.Expect("heard", 0)
}
