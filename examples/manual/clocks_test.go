package manual

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func Example_crossing() {
	m := hdl.NewModule("top")
	count := m.Reg("count", hdl.U(8))
	count.Set(count.Plus(1))
	c := m.ChildIn(m.DomainInput("slow"), "display", "display")
	m.Output("shown", hdl.Out(c, "shown", hdl.Next(c, "copy", hdl.In(c, "count", count))))
	printWarnings(m)
	// Output:
	// clocks_test.go:18: top.display: copy, on the clock slow_clk, takes top.count (clocks_test.go:15), on the clock clk, without a synchroniser; see package cdc (hdl.Crossing)
}

func TestTwoClocks(t *testing.T) {
	m := hdl.NewModule("top")
	in := hdl.StreamInput(m, "in", hdl.Shape(hdl.U(8)))
	hdl.StreamOutput(m, "out", cdc.FIFO(m, "bridge", m.Domain(), m.DomainInput("slow"), in, 8))

	clocks := sim.Clocks(
		sim.Clock{Port: "clk", Period: 8 * sim.Nanosecond},
		sim.Clock{Port: "slow_clk", Period: 40_001 * sim.Picosecond, Phase: 3 * sim.Nanosecond},
	)
	simtest.EachWith(t, m, []sim.Option{clocks}, func(t *testing.T, b *simtest.Bench) {
		items := []int{3, 1, 4, 1, 5}
		if got := simtest.Transfer[int](b, "in", items, "out", len(items)); !slices.Equal(got, items) {
			t.Errorf("got %v", got)
		}
	})
}
