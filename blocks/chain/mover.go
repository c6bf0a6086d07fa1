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
	fsm := m.FSM("state")
	idle, loading, fetching, deciding := fsm.State("idle"), fsm.State("loading"), fsm.State("fetching"), fsm.State("deciding")
	placing, comparing, offering := fsm.State("placing"), fsm.State("comparing"), fsm.State("offering")

	m.Section("Remember all steps, and the best move of each search")
	told := in.Step.Data
	steps := parts.NewRAM(m, "steps", told.Step, searches*beamSlots<<lengthType.Width(), hdl.LUTRAM)
	steps.Write(parts.When(in.Step.Valid, parts.Store[step]{Address: hdl.Cat(told.Search, told.Length, told.Slot), Word: told.Step}))
	moves := parts.NewRAM(m, "moves", in.Best.Data.Word, searches, hdl.LUTRAM)
	moves.Write(in.Best)
	search := hdl.Hold(m, "search", idle.Active(), in.Found.Data)
	best := moves.ReadWhen("best", parts.When(idle.Active(), in.Found.Data))
	length, slots := m.Reg("length", lengthType), hdl.RegLike(m, "slots", best.Lineage[:])
	s := steps.Read("step", hdl.Cat(search, length, slots[0]))

	m.Section("The frame lays the indices on the path: the cut at index i is that at origin + i, or at origin - i")
	index := told.Step.Cut.Type()
	origin, isBackward := m.Reg("origin", index), m.Reg("is_backward", hdl.Bit)
	from, to, loop := m.Reg("from", index), m.Reg("to", index), m.Reg("loop", index)
	onPath := func(name string, i hdl.Signal) hdl.Signal {
		return hdl.Hold(m, name, placing.Active(), hdl.Mux(isBackward, origin.Sub(i), origin.Add(i)))
	}
	a, b := onPath("from_on_path", from), onPath("to_on_path", to)
	isDescending, sum := hdl.Next(m, "is_descending", a.Gt(b)), hdl.Next(m, "sum", a.Add(b))

	m.Section("A step mirrors up to its cut; from there to the end of a loop; and, if it is far, the whole loop")
	wantsRest, wantsWhole := m.Reg("wants_rest", hdl.Bit), m.Reg("wants_whole", hdl.Bit)
	isLast := hdl.Next(m, "is_last", length.Eq(best.Length).AndNot(wantsRest.Or(wantsWhole)))
	orders := hdl.StreamOf(m, "order", offering.Active(), order{hdl.Mux(isDescending, flip{b, a}, flip{a, b}), isLast})
	nextStep := func() {
		length.Set(length.Plus(1))
		fetching.Go()
	}
	m.If(in.Found.Valid, loading.Go)
	loading.Do(func() {
		length.SetTo(1)
		hdl.Set(slots, best.Lineage[:])
		origin.Set(best.Origin.Add(best.Side.Not().Extend(index.Width())))
		isBackward.Set(best.Side)
		fetching.Go()
	})
	fetching.Do(func() {
		hdl.Set(slots[:len(slots)-1], slots[1:])
		deciding.Go()
	})
	deciding.Do(func() {
		from.SetTo(0)
		to.Set(s.Cut)
		wantsRest.Set(s.ClosesLoop)
		wantsWhole.Set(s.IsFar)
		m.If(s.leavesLoop(), func() {
			loop.Set(s.Cut)
			nextStep()
		}).Else(placing.Go)
	})
	placing.Do(comparing.Go)
	comparing.Do(offering.Go)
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
		m.If(isLast, idle.Go).ElseIf(wantsRest.Or(wantsWhole), placing.Go).Else(nextStep)
	})
	return hdl.StreamOut(m, "order", orders)
}
