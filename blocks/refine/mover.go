package refine

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// move rearranges a span of the path. Its offsets count from the cut towards the segment, which is the far end.
type move struct {
	Origin     hdl.Signal // the place at offset zero
	Downwards  hdl.Signal // offsets lead to lower places
	LastOffset hdl.Signal
	Length     hdl.Signal // of the segment that comes to the cut; with zero the span is reversed instead
	Flips      hdl.Signal // the segment is turned round
}

// move carries out a move at a city a cycle. It returns a pulse one cycle before the last city is written.
//
// A city is written three cycles after it was read. No city moves more than three places ahead of the reads,
// or in a reversal more than one read ahead, so none is overwritten before its turn and no buffer is needed.
func (e *engine) move(start hdl.Flow[move], moving hdl.Signal) hdl.Signal {
	m, p := e.m, e.m.Pipeline("mover")
	mv := hdl.Static(p, hdl.Hold(m, "moving", start.Valid, start.Data))
	index := mv.Origin.Type()

	// near counts up from the cut, and far down from the other end. A reversal takes a city from each in turn.
	near, far, isFarsTurn := m.Reg("near_offset", index), m.Reg("far_offset", index), m.Reg("is_fars_turn", hdl.Bit)
	left := parts.NewCountdown(m, "cities_to_move", index)
	reverses := mv.Length.Is(0)
	m.If(start.Valid, func() {
		near.SetTo(0)
		far.Set(start.Data.LastOffset)
		left.LoadLast(start.Data.LastOffset)
		isFarsTurn.Set(hdl.False)
	}).ElseIf(left.Running(), func() {
		left.Step()
		isFarsTurn.Set(reverses.AndNot(isFarsTurn))
		m.If(isFarsTurn.Or(reverses.Not()), func() {
			near.Set(near.Plus(1))
			far.Set(far.Minus(1))
		})
	})

	placeAt := func(name string, offset hdl.Signal) hdl.Signal {
		signed := offset.Xor(mv.Downwards.Repeat(offset.Width()))
		return p.Stage(name, mv.Origin.Add(signed).Add(mv.Downwards.Extend(offset.Width())))
	}
	city := e.store.pathB.read(p, moving, placeAt("from", hdl.Mux(isFarsTurn, far, near)))

	length := mv.Length.Extend(index.Width())
	isInSegment := p.Stage("is_in_segment", far.Lt(length))
	shifted := p.Stage("shifted", near.Add(length))
	unflipped := mv.Length.Add(far.Low(2).Not()).Extend(index.Width())
	offset := hdl.Mux(isInSegment.AndNot(mv.Flips), unflipped, hdl.Mux(isInSegment.Or(reverses.AndNot(isFarsTurn)), far, shifted))
	to := placeAt("to", p.Stage("offset", offset))

	stage, running := p.Latency(city), p.Valid(hdl.Name(m, "mover_running", left.Running()))
	parts.Forward(m, e.store.placed, hdl.At(p, stage, parts.When(running, placing{city, to})))
	return hdl.At(p, stage, running).AndNot(hdl.At(p, stage-1, running))
}
