package metropolis_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/metropolis"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestLogEqualsGolden(t *testing.T) {
	const bits = 33
	m := hdl.NewModule("rig")
	p, in := m.Pipeline(""), blocktest.InputFlow(m, "cost", hdl.Shape(hdl.U(bits)))
	hdl.Output(m, "log", hdl.Stage(p, "out", parts.When(p.Valid(in.Valid), metropolis.Log(p, "unit", in.Data))))

	var costs []golden.Cost
	for shift := range bits - 4 {
		for top := range golden.Cost(32) {
			costs = append(costs, top<<shift, (top+1)<<shift-1)
		}
	}
	for i, got := range simtest.Transfer[golden.Log](simtest.New(t, m), "cost", costs, "log", len(costs)) {
		if want := golden.LogOf(costs[i]); got != want {
			t.Fatalf("log of %d: got %d, want %d", costs[i], got, want)
		}
	}
}

func TestAllowanceEqualsGoldenEverywhere(t *testing.T) {
	const bits = 20
	m := hdl.NewModule("rig")
	shape := metropolis.Draw{Temperature: hdl.Shape(hdl.S(10)), Chance: hdl.Shape(hdl.U(golden.ChanceBits))}
	p, in := m.Pipeline(""), blocktest.InputFlow(m, "draw", shape)
	hdl.Output(m, "allowance", hdl.Stage(p, "out", parts.When(p.Valid(in.Valid), metropolis.Allowance(p, "unit", in.Data, bits))))

	type draw struct {
		Temperature golden.Log
		Chance      int
	}
	var draws []draw
	for temperature := golden.Log(-200); temperature < 8*bits-18; temperature++ {
		for chance := range 1 << golden.ChanceBits {
			draws = append(draws, draw{temperature, chance})
		}
	}
	for i, got := range simtest.Transfer[golden.Cost](simtest.New(t, m), "draw", draws, "allowance", len(draws)) {
		if want := golden.Allowance(draws[i].Temperature, draws[i].Chance); got != want {
			t.Fatalf("%+v: got %d, want %d", draws[i], got, want)
		}
	}
}
