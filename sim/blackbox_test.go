package sim_test

import (
	"math/big"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

const accumulator = `module ACC(input C, input [69:0] D, output [69:0] Q);
  reg [69:0] total = 5;
  always @(posedge C) total <= Q;
  assign Q = total + D;
endmodule
`

func accumulatorModel(pins hdl.Pins) {
	d, q, total := pins.Pin("D"), pins.Pin("Q"), big.NewInt(5)
	pins.OnRise("C", func() { total = q.GetBig() })
	pins.OnChange(func() { q.SetBig(new(big.Int).Add(total, d.GetBig())) })
}

func TestABlackBoxBringsItsBehaviour(t *testing.T) {
	m := hdl.NewModule("top")
	d := hdl.Next(m, "d", m.Input("a", hdl.U(8))).Extend(70).Shl(62)
	q := m.BlackBox("acc", "ACC").Verilog(accumulator).Model(accumulatorModel).Clock("C", m.Clock()).Input("D", d).Output("Q", hdl.U(70))
	m.Output("high", hdl.Next(m, "high", q.High(8)))
	m.Output("low", q.Low(8))
	simtest.Each(t, m, func(t *testing.T, b *simtest.Bench) {
		b.Expect("low", 5)
		b.Set("a", 100)
		for _, want := range []int{0, 100, 200, 44} {
			b.Step(1)
			b.Expect("high", want)
		}
	})
}

func TestAFaultyModelIsAnError(t *testing.T) {
	for want, model := range map[string]hdl.Model{
		`the port "X", which is not connected`: func(pins hdl.Pins) { pins.Pin("X").Set(1) },
		`the port "K", which is not connected`: func(pins hdl.Pins) { pins.OnRise("K", func() {}) },
		"sets I, which is an input":            func(pins hdl.Pins) { pins.OnChange(func() { pins.Pin("I").Set(1) }) },
		"an edge of I, which has 2 bits":       func(pins hdl.Pins) { pins.OnFall("I", func() {}) },
		"oscillates":                           func(pins hdl.Pins) { pins.OnChange(func() { pins.Pin("O").Set(^pins.Pin("I").Get()) }) },
	} {
		m := hdl.NewModule("top")
		box := m.BlackBox("box", "BOX").Model(model)
		out := box.Output("O", hdl.U(2))
		box.Input("I", out)
		m.Output("o", out)
		_, err := sim.New(simtest.Elaborate(t, m))
		expectError(t, err, want)
	}
}
