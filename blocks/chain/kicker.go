package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

type kickerIn struct {
	Task     hdl.Flow[Task] // its data holds still
	Budget   budgetOut
	IsWanted hdl.Signal                   // a kick may begin: the path rests, and all that was done has been paid for
	Fixed    hdl.Timed[[sides]hdl.Signal] // the answer to Read, while a kick is wanted
}

type kickerOut struct {
	Draws   hdl.Signal // a kick is drawn
	Read    hdl.Signal // a place of the path
	IsSpent hdl.Signal // there are no more kicks
}

// newKicker adds the block that draws a window's kicks, each while the one before is being repaired. A kick makes three
// segments A B C into C B A, in four flips.
func newKicker(parent *hdl.Module, in kickerIn) (hdl.Stream[order], kickerOut) {
	m := parent.Child("kicker", "chain_kicker")
	in = hdl.In(m, "in", in)
	last := in.Task.Data.Last
	var state struct{ Spent, Counting, Drawing, Wrapping, Laying, Waiting, Reading, Judging, Offering *hdl.State }
	hdl.States(m, "state", &state)
	m.Assert(parts.HoldsStill(m, "last", state.Spent.Active().Not(), last), "the window's size holds still")
	state.Counting.Do(func() { m.If(in.Budget.IsOpen, state.Drawing.Go) })

	m.Section("The start walks round the window by steps of less than its length")
	isUsed := parts.Pulse(m, "word_is_used")
	seed := parts.When(in.Task.Valid, in.Task.Data.Seed)
	random := lfsr.Fields{Word: lfsr.New(m, "random", lfsr.In{Seed: seed, Step: isUsed})}
	reach := hdl.Next(m, "reach", bitsBelowHighest(last))
	start := m.Reg("start", hdl.U(last.Width()+1))
	stride := random.Take(chainrule.StrideBits).Resize(last.Width()).And(reach)
	state.Drawing.Do(func() {
		start.Set(start.Add(stride.Extend(start.Width())))
		state.Wrapping.Go()
	})
	state.Wrapping.Do(func() {
		wrapped := start.Add(last.Extend(start.Width()).Not())
		m.If(wrapped.MSB().Not(), func() { start.Set(wrapped) })
		state.Laying.Go()
	})
	drawAgain := func() {
		isUsed.Set(hdl.True)
		state.Drawing.Go()
	}

	m.Section("Lay three segments from there, and pass over a kick that does not fit")
	cuts := []hdl.Signal{start}
	for i := range 3 {
		length := random.Take(chainrule.SegmentBits).Extend(last.Width()).And(reach.Shr(1))
		cuts = append(cuts, hdl.Next(m, fmt.Sprint("cut_", i+1), cuts[i].Sub(length.Extend(start.Width()).Not())))
	}
	fits := hdl.Next(m, "fits", start.Any().And(cuts[3].Le(last.Extend(start.Width()))))
	isLaid := parts.Later(m, "is_laid", state.Wrapping.Active(), max(len(cuts)+1, budgetCycles))
	m.If(isLaid, func() { m.If(in.Budget.IsInDebt, state.Spent.Go).ElseIf(fits, state.Waiting.Go).Else(drawAgain) })
	state.Waiting.Do(func() {
		m.If(in.IsWanted, func() { m.If(in.Budget.IsInDebt, state.Spent.Go).Else(state.Reading.Go) })
	})

	m.Section("Each turn names a flip: of each segment, then of all three together")
	turn := m.RegInit("turn", hdl.U(2), 0)
	between := func(from, to int) flip {
		return flip{From: cuts[from].Low(last.Width()), To: cuts[to].Low(last.Width())}
	}
	reversed := hdl.Select(turn, between(0, 1), between(1, 2), between(2, 3), between(0, 3))
	kicks := hdl.StreamOf(m, "order", state.Offering.Active(), order{Flip: reversed, IsLast: turn.All()})
	m.If(state.Reading.Active().Or(kicks.Fire()), func() { turn.Set(turn.Plus(1)) })
	m.If(kicks.Fire().And(kicks.Data.IsLast), drawAgain)

	m.Section("Pass over a kick that would cut a fixed edge")
	p := m.Pipeline("")
	cut := p.Stage("cut", hdl.Select(turn, cuts...).Low(last.Width()))
	isRead := p.Valid(state.Reading.Active())
	meetsFixed := hdl.Align(p, isRead.And(in.Fixed.After(p, cut)[behind]))
	isBarred := parts.Sticky(m, "is_barred", meetsFixed, state.Waiting.Active())
	state.Reading.Do(func() { m.If(turn.All(), state.Judging.Go) })
	isJudged := p.Stage("is_judged", hdl.With(p, meetsFixed, isRead.And(turn.All())))
	m.If(isJudged, func() { m.If(isBarred, drawAgain).Else(state.Offering.Go) })

	m.If(in.Task.Valid, func() {
		start.SetTo(0)
		state.Counting.Go()
	})
	out := kickerOut{Draws: state.Drawing.Active(), Read: cut, IsSpent: state.Spent.Active()}
	return hdl.StreamOut(m, "order", kicks), hdl.Out(m, "out", out)
}

// bitsBelowHighest returns the mask of all bits below the highest that is set.
func bitsBelowHighest(value hdl.Signal) hdl.Signal {
	mask := make([]hdl.Signal, value.Width())
	for i := range mask {
		mask[i] = value.Shr(i + 1).Any()
	}
	return hdl.Pack(mask)
}
