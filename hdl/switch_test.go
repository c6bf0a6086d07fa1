package hdl_test

import (
	"math/big"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestPatternsApplyInOrderAndNeedNoDefaultWhenComplete(t *testing.T) {
	m := hdl.NewModule("top")
	y := m.Wire("y", hdl.U(2))
	to := func(value int) func() { return func() { y.SetTo(value) } }
	m.Switch(m.Input("x", hdl.U(3))).Pattern("1_??", to(3)).Pattern("?1-", to(2)).Case(1, to(1)).Pattern("??0", to(0))
	m.Output("y", y)
	b := simtest.New(t, m)
	for x, want := range []int{0, 1, 2, 2, 3, 3, 3, 3} {
		b.Set("x", x)
		b.Expect("y", want)
	}
}

func TestSettingASliceLeavesTheOtherBits(t *testing.T) {
	m := hdl.NewModule("top")
	x, when := m.Input("x", hdl.U(4)), m.Input("when", hdl.Bit)
	r, w := m.RegInit("r", hdl.U(12), 0xabc), m.Wire("w", hdl.U(8))
	w.High(4).Set(x)
	w.Low(4).SetTo(0)
	m.If(when, func() {
		r.High(8).Low(4).Set(x)
		w.Slice(3, 2).SetTo(3)
	})
	hdl.Output(m, "out", [...]hdl.Signal{r, w})
	expectLines(t, m, "if (when) r[7:4] <= x;")
	b := simtest.New(t, m)
	b.Set("x", 4)
	b.Expect("out_1", 0x40)
	b.Set("when", 1)
	b.Step(1)
	b.Expect("out_0", 0xa4c)
	b.Expect("out_1", 0x58)
}

func TestParametersKeepAllTheirBits(t *testing.T) {
	m := hdl.NewModule("top")
	wide := new(big.Int).Lsh(big.NewInt(0xabc), 244)
	box := m.BlackBox("b", "ip").BitsBig("WIDE", 256, wide).Int("LONG", -5<<40).
		Verilog("module ip #(parameter WIDE = 0, LONG = 0) (output [19:0] O);\n" +
			"assign O = {WIDE[255:244], LONG[47:40]}; endmodule\n").
		Model(func(pins hdl.Pins) { pins.Pin("O").Set(0xabcfb) })
	m.Output("y", box.Output("O", hdl.U(20)))
	simtest.Lint(t, m)
	simtest.Each(t, m, func(t *testing.T, b *simtest.Bench) { b.Expect("y", 0xabcfb) })
}
