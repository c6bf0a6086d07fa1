package selector_test

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/selector"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestOrderEqualsGolden(t *testing.T) {
	m, index := hdl.NewModule("rig"), hdl.Shape(hdl.U(3))
	reach := selector.Reach{Point: index, Distance: hdl.Shape(hdl.U(17)), FromAfter: hdl.Shape(hdl.Bit)}
	in := selector.In{Points: m.Input("points", index.Type()), Reach: blocktest.InputFlow(m, "reach", reach)}
	hdl.Output(m, "order", selector.New(m, "selector", in))
	b, random := simtest.New(t, m), blocktest.Random(1)

	for trial := range 500 {
		coordBits := 2 + 14*(trial%2) // two bits make ties
		points, ends := blocktest.Cities(random, 1+random.IntN(golden.Ways), coordBits), blocktest.Cities(random, 2, coordBits)
		b.Set("points", len(points))
		for side, anchor := range ends {
			for i, point := range points {
				simtest.Set(b, "reach_data", struct{ Point, Distance, FromAfter int }{i, int(golden.Octile.Distance(point, anchor)), side})
				b.Pulse("reach_valid")
			}
			b.Step(1 + random.IntN(3))
		}

		want := golden.Octile.SelectEnds(points, golden.Anchors{Before: ends[0], After: ends[1]})
		want = append(want, slices.Repeat([]int{selector.Beyond}, golden.Ways-len(want))...)
		if got := simtest.Get[[]int](b, "order"); !slices.Equal(got, want) {
			t.Fatalf("%v between %v: got %v, want %v", points, ends, got, want)
		}
	}
}
