package chain

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

type moverIn struct {
	Step  hdl.Flow[lastStep]          // every step that the search announces
	Best  hdl.Flow[parts.Store[move]] // every move that it finds, by search
	Found hdl.Flow[hdl.Signal]        // the search whose best move is to be made
}

// newMover adds the block that turns a chain's steps into flips. It does to the path what trace does to an index.
func newMover(parent *hdl.Module, in moverIn) hdl.Stream[order] {
	m := parent.Child("mover", "chain_mover")
	in = hdl.In(m, "in", in)
	var state struct{ Idle, Loading, Fetching, Deciding, Placing, Comparing, Offering *hdl.State }
	hdl.States(m, "state", &state)

	m.Section("Remember all steps, and the best move of each search")
	told := in.Step.Data
	steps := parts.NewRAM(m, "steps", told.Step, searches*beamSlots<<lengthType.Width(), hdl.LUTRAM)
	steps.Write(storing(in.Step.Valid, hdl.Cat(told.Search, told.Length, told.Slot), told.Step))
	moves := parts.NewRAM(m, "moves", in.Best.Data.Word, searches, hdl.LUTRAM)
	moves.Write(in.Best)
	search := hdl.Hold(m, "search", state.Idle.Active(), in.Found.Data)
	best := moves.ReadWhen("best", parts.When(state.Idle.Active(), in.Found.Data))
	length, slots := m.Reg("length", lengthType), hdl.RegLike(m, "slots", best.Lineage[:])
	s := steps.Read("step", hdl.Cat(search, length, slots[0]))

	m.Section("The frame lays the indices on the path: the cut at index i is that at origin + i, or at origin - i")
	index := told.Step.Cut.Type()
	origin, isBackward := m.Reg("origin", index), m.Reg("is_backward", hdl.Bit)
	from, to, loop := m.Reg("from", index), m.Reg("to", index), m.Reg("loop", index)
	onPath := func(name string, i hdl.Signal) hdl.Signal {
		return hdl.Hold(m, name, state.Placing.Active(), hdl.Mux(isBackward, origin.Sub(i), origin.Add(i)))
	}
	a, b := onPath("from_on_path", from), onPath("to_on_path", to)
	isDescending, sum := hdl.Next(m, "is_descending", a.Gt(b)), hdl.Next(m, "sum", a.Add(b))

	m.Section("A step mirrors up to its cut; from there to the end of a loop; and, if it is far, the whole loop")
	wantsRest, wantsWhole := m.Reg("wants_rest", hdl.Bit), m.Reg("wants_whole", hdl.Bit)
	isLast := hdl.Next(m, "is_last", length.Eq(best.Length).AndNot(wantsRest.Or(wantsWhole)))
	ascending := hdl.Mux(isDescending, flip{From: b, To: a}, flip{From: a, To: b})
	orders := hdl.StreamOf(m, "order", state.Offering.Active(), order{Flip: ascending, IsLast: isLast})
	nextStep := func() {
		length.Set(length.Plus(1))
		state.Fetching.Go()
	}
	m.If(in.Found.Valid, state.Loading.Go)
	state.Loading.Do(func() {
		length.SetTo(1)
		hdl.Set(slots, best.Lineage[:])
		origin.Set(best.Origin.Add(best.Side.Not().Extend(index.Width())))
		isBackward.Set(best.Side)
		state.Fetching.Go()
	})
	state.Fetching.Do(func() {
		hdl.Set(slots[:len(slots)-1], slots[1:])
		state.Deciding.Go()
	})
	state.Deciding.Do(func() {
		from.SetTo(0)
		to.Set(s.Cut)
		wantsRest.Set(s.ClosesLoop)
		wantsWhole.Set(s.IsFar)
		m.If(s.leavesLoop(), func() {
			loop.Set(s.Cut)
			nextStep()
		}).Else(state.Placing.Go)
	})
	state.Placing.Do(state.Comparing.Go)
	state.Comparing.Do(state.Offering.Go)
	m.If(orders.Fire(), func() {
		// If the window's ends lie between the cuts, all the other cities are reversed, and the frame turns with them.
		m.If(isDescending.Xor(isBackward), func() {
			origin.Set(sum.Sub(origin))
			isBackward.Set(isBackward.Not())
		})
		from.Set(parts.Gate(wantsRest, to))
		to.Set(loop)
		wantsRest.Set(hdl.False)
		wantsWhole.Set(wantsWhole.And(wantsRest))
		m.If(isLast, state.Idle.Go).ElseIf(wantsRest.Or(wantsWhole), state.Placing.Go).Else(nextStep)
	})
	return hdl.StreamOut(m, "order", orders)
}
