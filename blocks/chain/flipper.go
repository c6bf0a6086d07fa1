package chain

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// flip reverses the cities from one place up to, but not with, another. Neither end of the window is among them.
type flip struct {
	From, To hdl.Signal `hdl:"city"`
}

// order is one of a batch of flips: a move, a kick, or the undoing of both.
type order struct {
	Flip   flip
	IsLast hdl.Signal
}

type flipperIn struct {
	Restart hdl.Signal         // the change counts from here
	Stretch hdl.Timed[stretch] // the answer to Read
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
	var state struct{ Idle, Sizing, Checking, AtLow, AtHigh, Resting *hdl.State }
	hdl.States(m, "state", &state)

	m.Section("Work inwards from both ends, a pair of cities at a time")
	taken := hdl.Hold(m, "taken", state.Idle.Active(), orders.Data.Flip)
	source, target := m.Reg("source", taken.From.Type()), m.Reg("target", taken.From.Type())
	left := m.Reg("left", hdl.S(source.Width()+1)) // the cities from the low end to the high, less two
	orders.Ready.Set(state.Idle.Active())
	m.If(orders.Fire(), state.Sizing.Go)
	state.Sizing.Do(func() {
		source.Set(taken.From)
		target.Set(taken.To.Minus(1))
		left.Set(taken.To.SubWide(taken.From))
		state.Checking.Go()
	})
	state.Checking.Do(func() {
		left.Set(left.Minus(2))
		m.If(left.Shr(1).Any(), state.AtLow.Go).Else(state.Idle.Go)
	})
	state.AtLow.Do(func() {
		source.Set(target)
		target.Set(source)
		left.Set(left.Minus(4))
		state.AtHigh.Go()
	})
	state.AtHigh.Do(func() {
		source.Set(target.Plus(2))
		target.Set(source.Minus(2))
		m.If(left.MSB(), state.Resting.Go).Else(state.AtLow.Go)
	})
	m.If(parts.Later(m, "has_rested", state.AtHigh.Active().And(left.MSB()), restCycles), state.Idle.Go)
	begins := hdl.Name(m, "begins", state.AtLow.Active().And(m.Flag("was_checking", state.Checking.Active())))
	out.Made = parts.When(begins, taken)

	m.Section("Each pair that is read goes to the places of the other; both are read before either is written")
	p := m.Pipeline("")
	out.Read = source
	isHigh, got := state.AtHigh.Active(), in.Stretch.After(p, source)
	isRead := p.Stage("is_read", p.Valid(state.AtLow.Active().Or(isHigh)))
	inwards := hdl.Mux(isHigh, target.Like(1), hdl.Ones(target.Type()))
	inner := p.Stage("inner_target", target.Add(inwards))
	out.Write = hdl.Align(p, [2]placing{
		storing(isRead, target, got.Here),
		storing(isRead, inner, hdl.Mux(isHigh, got.Beside[behind], got.Beside[ahead])),
	})

	m.Section("The first two reads show the cuts a|b and c|d, which go round a ring as a, b, d, c")
	var turns [4]hdl.Signal // a pulse for each city of the ring; the first is with the low end's stretch
	for i := range turns {
		turns[i] = hdl.At(p, hdl.Latency(p, got)+i, p.Valid(begins))
	}
	shown := in.Stretch.Value
	here, before, after := shown.Here.tagged(), shown.Beside[behind].tagged(), shown.Beside[ahead].tagged()
	ring := hdl.RegLike(m, "ring", [4]grid.Tagged{here, here, here, here})
	out.Ends = parts.When(m.Flag("has_end", hdl.AnyOf(turns[:]...)), ring[0].Index)
	m.If(out.Ends.Valid, func() { hdl.Set(ring, [4]grid.Tagged{ring[1], ring[2], ring[3], ring[0]}) })
	m.If(turns[0], func() { hdl.Set(ring[:2], []grid.Tagged{before, here}) })
	m.If(turns[1], func() { hdl.Set(ring[1:3], []grid.Tagged{after, here}) })

	m.Section("Neighbours in the ring are the edges that go and come, in turn")
	q := m.Pipeline("measure")
	edge := unit.Between(q, "edge", ring[0].Point, ring[1].Point)
	goes := m.Flag("edge_goes", turns[0].Or(turns[2]))
	term := q.Stage("term", hdl.Mux(goes, edge.Like(0).SubWide(edge), edge.SubWide(edge.Like(0))))
	change := m.Reg("change", hdl.S(term.Width()+source.Width()))
	m.If(hdl.With(q, term, q.Valid(out.Ends.Valid)), func() { change.Set(change.Add(term.Extend(change.Width()))) })
	m.If(in.Restart, func() { change.SetTo(0) })
	out.IsAsLong = hdl.Next(m, "is_as_long", change.Is(0))
	out.IsLonger = change.MSB().Or(out.IsAsLong).Not()

	m.Section("A batch is done when its last flip is written and measured")
	isMeasuring := lasting(m, "is_measuring", begins, in.Stretch.Latency+len(ring)+q.Latency(term))
	out.Done = parts.Strobe(m, "done")
	isFinishing := parts.Sticky(m, "is_finishing", orders.Fire().And(orders.Data.IsLast), out.Done)
	out.Done.Set(isFinishing.And(state.Idle.Active()).AndNot(isMeasuring.Or(out.Done)))
	return hdl.Out(m, "out", out)
}
