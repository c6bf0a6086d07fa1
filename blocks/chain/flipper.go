package chain

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// flip reverses the cities from one place up to, but not with, another. Neither end of the window is among them.
type flip struct{ From, To hdl.Signal }

// order is one of a batch of flips: a move, a kick, or the undoing of both.
type order struct {
	Flip   flip
	IsLast hdl.Signal
}

type flipperIn struct {
	Restart hdl.Signal // the change counts from here
	Stretch stretch    // pathLatency cycles after Read
}

type flipperOut struct {
	Read  hdl.Signal
	Write [2]placing
	Made  hdl.Flow[flip]       // each flip of two cities or more; a shorter one has no effect
	Ends  hdl.Flow[hdl.Signal] // the four cities at its cuts

	Done               hdl.Signal // a pulse, when the batch has had all its effects
	IsLonger, IsAsLong hdl.Signal // than at the restart
}

// restCycles follow a flip's last read, so that the next finds its writes, and the queue has time for its ends.
const restCycles = 4

// newFlipper adds the block that reverses parts of the path, two cities a cycle, and measures what that changes.
func newFlipper(parent *hdl.Module, unit distance.Unit, orders hdl.Stream[order], in flipperIn) flipperOut {
	m := parent.Child("flipper", "chain_flipper")
	orders, in = hdl.StreamIn(m, "order", orders), hdl.In(m, "in", in)
	var out flipperOut
	fsm := m.FSM("state")
	idle, sizing, checking := fsm.State("idle"), fsm.State("sizing"), fsm.State("checking")
	atLow, atHigh, resting := fsm.State("at_low"), fsm.State("at_high"), fsm.State("resting")

	m.Section("Work inwards from both ends, a pair of cities at a time")
	taken := hdl.Hold(m, "taken", idle.Active(), orders.Data.Flip)
	source, target := m.Reg("source", taken.From.Type()), m.Reg("target", taken.From.Type())
	left := m.Reg("left", hdl.S(source.Width()+1)) // the cities from the low end to the high, less two
	orders.Ready.Set(idle.Active())
	m.If(orders.Fire(), sizing.Go)
	sizing.Do(func() {
		source.Set(taken.From)
		target.Set(taken.To.Minus(1))
		left.Set(taken.To.SubWide(taken.From))
		checking.Go()
	})
	checking.Do(func() {
		left.Set(left.Minus(2))
		m.If(left.Shr(1).Any(), atLow.Go).Else(idle.Go)
	})
	atLow.Do(func() {
		source.Set(target)
		target.Set(source)
		left.Set(left.Minus(4))
		atHigh.Go()
	})
	atHigh.Do(func() {
		source.Set(target.Plus(2))
		target.Set(source.Minus(2))
		m.If(left.MSB(), resting.Go).Else(atLow.Go)
	})
	m.If(parts.Later(m, "has_rested", atHigh.Active().And(left.MSB()), restCycles), idle.Go)
	begins := hdl.Name(m, "begins", atLow.Active().And(m.Flag("was_checking", checking.Active())))
	out.Made = parts.When(begins, taken)

	m.Section("Each pair that is read goes to the places of the other; both are read before either is written")
	p := m.Pipeline("")
	isHigh, got := atHigh.Active(), hdl.Enter(p, pathLatency, in.Stretch)
	out.Read = source
	isRead := p.Stage("is_read", p.Valid(atLow.Active().Or(isHigh)))
	inner := p.Stage("inner_target", target.Add(hdl.Mux(isHigh, target.Like(1), hdl.Ones(target.Type()))))
	out.Write = hdl.At(p, pathLatency, [2]placing{
		parts.When(isRead, parts.Store[grid.Tagged]{Address: target, Word: got.Here}),
		parts.When(isRead, parts.Store[grid.Tagged]{Address: inner, Word: hdl.Mux(isHigh, got.Beside[behind], got.Beside[ahead])}),
	})

	m.Section("The first two reads show the cuts a|b and c|d, which go round a ring as a, b, d, c")
	after := func(cycles int) hdl.Signal { return hdl.At(p, pathLatency+cycles, p.Valid(begins)) }
	ring := hdl.RegLike(m, "ring", [4]grid.Tagged{got.Here, got.Here, got.Here, got.Here})
	out.Ends = parts.When(m.Flag("has_end", hdl.AnyOf(after(0), after(1), after(2), after(3))), ring[0].Index)
	m.If(out.Ends.Valid, func() { hdl.Set(ring, [4]grid.Tagged{ring[1], ring[2], ring[3], ring[0]}) })
	m.If(after(0), func() { hdl.Set(ring[:2], []grid.Tagged{in.Stretch.Beside[behind], in.Stretch.Here}) })
	m.If(after(1), func() { hdl.Set(ring[1:3], []grid.Tagged{in.Stretch.Beside[ahead], in.Stretch.Here}) })

	m.Section("Neighbours in the ring are the edges that go and come, in turn")
	q := m.Pipeline("measure")
	edge := unit.Between(q, "edge", ring[0].Point, ring[1].Point)
	term := q.Stage("term", hdl.Mux(m.Flag("edge_goes", after(0).Or(after(2))), edge.Like(0).SubWide(edge), edge.SubWide(edge.Like(0))))
	change := m.Reg("change", hdl.S(term.Width()+source.Width()))
	m.If(hdl.At(q, q.Latency(term), q.Valid(out.Ends.Valid)), func() { change.Set(change.Add(term.Extend(change.Width()))) })
	m.If(in.Restart, func() { change.SetTo(0) })
	out.IsAsLong = hdl.Next(m, "is_as_long", change.Is(0))
	out.IsLonger = change.MSB().Or(out.IsAsLong).Not()

	m.Section("A batch is done when its last flip is written and measured")
	isMeasuring := lasting(m, "is_measuring", begins, pathLatency+len(ring)+q.Latency(term))
	out.Done = parts.Strobe(m, "done")
	isFinishing := parts.Sticky(m, "is_finishing", orders.Fire().And(orders.Data.IsLast), out.Done)
	out.Done.Set(isFinishing.And(idle.Active()).AndNot(isMeasuring.Or(out.Done)))
	return hdl.Out(m, "out", out)
}
