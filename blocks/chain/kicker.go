package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// newKicker adds the block that draws a window's kicks, each while the one before is being repaired. A kick makes three
// segments A B C into C B A, in four flips. It returns those, and whether it has no more. Last must hold still.
func newKicker(parent *hdl.Module, task hdl.Flow[Task]) (kicks hdl.Stream[order], isSpent hdl.Signal) {
	m := parent.Child("kicker", "chain_kicker")
	task = hdl.In(m, "task", task)
	last := task.Data.Last
	var state struct{ Spent, Counting, Drawing, Wrapping, Laying, Offering *hdl.State }
	hdl.States(m, "state", &state)
	m.Assert(parts.HoldsStill(m, "last", state.Spent.Active().Not(), last), "the window's size holds still")

	m.Section("Multiply rounds by cities, by adding, while the window is surveyed")
	rounds := hdl.Hold(m, "rounds", task.Valid, task.Data.Rounds)
	cities := parts.NewCountdown(m, "cities_left", last.Type())
	credit := m.Reg("credit", hdl.S(rounds.Width()+hdl.BitsFor(chainrule.RoundsPerKick-1)+1))
	m.If(cities.Running(), func() {
		cities.Step()
		credit.Set(credit.Add(rounds.Extend(credit.Width()).AsSigned()))
	})
	state.Counting.Do(func() { m.If(cities.Empty(), state.Drawing.Go) })

	m.Section("The start walks round the window by steps of less than its length")
	isUsed := parts.Pulse(m, "word_is_used")
	random := lfsr.Fields{Word: lfsr.New(m, "random", lfsr.In{Seed: parts.When(task.Valid, task.Data.Seed), Step: isUsed})}
	reach := hdl.Next(m, "reach", bitsBelowHighest(last))
	start := m.Reg("start", hdl.U(last.Width()+1))
	stride := random.Take(chainrule.StrideBits).Resize(last.Width()).And(reach)
	state.Drawing.Do(func() {
		credit.Set(credit.Minus(chainrule.RoundsPerKick))
		start.Set(start.Add(stride.Extend(start.Width())))
		state.Wrapping.Go()
	})
	state.Wrapping.Do(func() {
		wrapped := start.Add(last.Extend(start.Width()).Not())
		m.If(wrapped.MSB().Not(), func() { start.Set(wrapped) })
		m.If(credit.MSB(), state.Spent.Go).Else(state.Laying.Go)
	})

	m.Section("Lay three segments from there, and pass over a kick that does not fit")
	cuts := []hdl.Signal{start}
	for i := range 3 {
		length := random.Take(chainrule.SegmentBits).Extend(last.Width()).And(reach.Shr(1))
		cuts = append(cuts, hdl.Next(m, fmt.Sprint("cut_", i+1), cuts[i].Sub(length.Extend(start.Width()).Not())))
	}
	fits := hdl.Next(m, "fits", start.Any().And(cuts[3].Le(last.Extend(start.Width()))))
	next := func() {
		isUsed.Set(hdl.True)
		state.Drawing.Go()
	}
	m.If(parts.Later(m, "is_laid", state.Wrapping.Active().AndNot(credit.MSB()), len(cuts)+1), func() { m.If(fits, state.Offering.Go).Else(next) })

	m.Section("Reverse each segment, then all three together")
	between := func(from, to int) flip { return flip{cuts[from].Low(last.Width()), cuts[to].Low(last.Width())} }
	turn := m.RegInit("turn", hdl.U(2), 0)
	reversed := hdl.Select(turn, between(0, 1), between(1, 2), between(2, 3), between(0, 3))
	kicks = hdl.StreamOf(m, "order", state.Offering.Active(), order{Flip: reversed, IsLast: turn.All()})
	m.If(kicks.Fire(), func() {
		turn.Set(turn.Plus(1))
		m.If(kicks.Data.IsLast, next)
	})

	m.If(task.Valid, func() {
		cities.LoadLast(last)
		credit.SetTo(0)
		start.SetTo(0)
		state.Counting.Go()
	})
	return hdl.StreamOut(m, "order", kicks), hdl.Out(m, "is_spent", state.Spent.Active())
}

// bitsBelowHighest returns the mask of all bits below the highest that is set.
func bitsBelowHighest(value hdl.Signal) hdl.Signal {
	mask := make([]hdl.Signal, value.Width())
	for i := range mask {
		mask[i] = value.Shr(i + 1).Any()
	}
	return hdl.Pack(mask)
}
