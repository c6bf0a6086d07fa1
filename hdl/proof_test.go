package hdl_test

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// watched puts a queue beside a model of it: a shift register, whose first word is the oldest item.
func watched(t *testing.T, depth int, queue func(*hdl.Module, hdl.Stream[hdl.Signal]) hdl.Stream[hdl.Signal]) *hdl.Design {
	m := hdl.NewModule("top")
	in := hdl.StreamInput(m, "in", hdl.Shape(hdl.U(2)))
	out := queue(m, in)
	hdl.StreamOutput(m, "out", out)

	held := m.RegInit("held", parts.Count(depth+1), 0)
	kept := held.Sub(out.Fire().Extend(held.Width()))
	held.Set(kept.Add(in.Fire().Extend(held.Width())))
	model := hdl.Const(in.Data.Type(), 0)
	for i := depth - 1; i >= 0; i-- {
		behind, word := model, m.Reg(fmt.Sprint("model_", i), in.Data.Type())
		m.If(kept.Is(i), func() { word.Set(in.Data) }).ElseIf(out.Fire(), func() { word.Set(behind) })
		model = word
	}
	m.Assert(held.Below(depth+1), "it never overflows")
	m.If(out.Valid, func() { m.Assert(held.Any().And(out.Data.Eq(model)), "items leave in order") })
	m.Assert(parts.KeepsOffer(m, "out", out), "it keeps its offer")
	m.Cover(held.Is(depth), "it fills")
	return simtest.Elaborate(t, m)
}

func TestProveTheFIFO(t *testing.T) {
	fifo := func(depth int) *hdl.Design {
		return watched(t, depth, func(m *hdl.Module, s hdl.Stream[hdl.Signal]) hdl.Stream[hdl.Signal] {
			return hdl.FIFO(m, "q", s, depth)
		})
	}
	order, bounds := formal.Options{Depth: 14}, formal.Options{Depth: 2, Induction: true, Only: "the FIFO"}
	for _, depth := range []int{1, 3, 4} {
		simtest.Prove(t, fifo(depth), order)
	}
	for _, depth := range []int{1, 4, 100} {
		simtest.Prove(t, fifo(depth), bounds)
	}
	simtest.Disprove(t, fifo(4), order, formal.Fault{Old: "items[head]", New: "items[head ^ 2'd1]"}, "in order")
	simtest.Disprove(t, fifo(4), bounds, formal.Fault{Old: "room <= count < 3'd3", New: "room <= count < 3'd4"}, "has room")
}

func TestProveTheBuffer(t *testing.T) {
	design := watched(t, 2, func(m *hdl.Module, s hdl.Stream[hdl.Signal]) hdl.Stream[hdl.Signal] { return hdl.Buffer(m, "q", s) })
	simtest.Prove(t, design, formal.Options{Depth: 10})
	simtest.Disprove(t, design, formal.Options{Depth: 10}, formal.Fault{Old: "if (spare_empty) spare", New: "spare"}, "in order")
}
