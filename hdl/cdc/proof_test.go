//go:build long

package cdc_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// The FIFO never looks at its items, so it is enough to prove that it passes on a count.
func TestProveTheFIFOOnAnyClocks(t *testing.T) {
	const depth = 2
	m := hdl.NewModule("top")
	m.Allow(hdl.Crossing, func() {
		from := m.ChildIn(hdl.Domain{Clock: m.Clock(), Reset: hdl.False}, "from", "sender")
		to := hdl.In(from, "to", hdl.Domain{Clock: m.Input("to_clk", hdl.Bit), Reset: hdl.False})
		sent := from.Reg("sent", hdl.U(3))
		in := hdl.StreamOf(from, "in", hdl.In(from, "offers", m.Input("offers", hdl.Bit)), sent)
		from.If(in.Fire(), func() { sent.Set(sent.Plus(1)) })

		r := from.ChildIn(to, "to", "receiver")
		out := hdl.StreamIn(r, "out", cdc.FIFO(from, "fifo", from.Domain(), to, in, depth))
		out.Ready.Set(hdl.In(r, "takes", hdl.In(from, "takes", m.Input("takes", hdl.Bit))))
		received := r.Reg("received", sent.Type())
		r.If(out.Fire(), func() { received.Set(received.Plus(1)) })

		inside := hdl.In(r, "sent", sent).Sub(received)
		r.Assert(inside.Below(depth+2), "it never overflows")
		r.If(out.Valid, func() { r.Assert(inside.Any().And(out.Data.Eq(received)), "items leave in order") })
		r.Cover(inside.Is(depth+1), "it fills")
		r.Cover(received.Is(2*depth+1), "its pointers wrap")
	})
	design, o := simtest.Elaborate(t, m), formal.Options{Depth: 32}
	simtest.Prove(t, design, o)
	simtest.Disprove(t, design, o, formal.Fault{Old: "tail_when_full = ", New: "tail_when_full = 2'd1 ^ "}, "")
	simtest.Disprove(t, design, o, formal.Fault{Old: "items[tail[0]]", New: "items[0]"}, "in order")
}
