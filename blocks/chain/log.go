package chain

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

type logIn struct {
	Last     hdl.Signal // the window's last place
	Begin    hdl.Signal // a window's first descent begins
	Kick     hdl.Signal // a kick begins
	Made     hdl.Flow[flip]
	Undo     hdl.Signal // a pulse; only after a kick
	IsUndone hdl.Signal // the flips that are made now are the log's own
}

// newLog adds the log of a descent's flips. It returns the flips that undo them, and whether the descent has had its
// share of flips.
func newLog(parent *hdl.Module, in logIn) (undoing hdl.Stream[order], isSpent hdl.Signal) {
	m := parent.Child("log", "chain_log")
	in = hdl.In(m, "in", in)
	counts := in.Made.Valid.AndNot(in.IsUndone)

	m.Section("Bound the descent")
	share := parts.NewCountdown(m, "share", hdl.U(in.Last.Width()+hdl.BitsFor(chainrule.FlipsPerEdge-1)))
	m.If(counts.And(share.Running()), share.Step)
	m.If(in.Begin, func() { share.Load(hdl.Cat(in.Last, hdl.Const(parts.Index(chainrule.FlipsPerEdge), 0))) })
	m.If(in.Kick, func() { share.Load(hdl.Const(parts.Count(chainrule.RepairFlips), chainrule.RepairFlips)) })

	m.Section("Stack the flips; the first descent overruns the stack, but is never undone")
	free := m.Reg("free", parts.Index(chainrule.LogFlips))
	newest := m.Reg("newest", free.Type())
	flips := parts.NewRAM(m, "flips", in.Made.Data, chainrule.LogFlips, hdl.LUTRAM)
	flips.Write(storing(counts, free, in.Made.Data))
	m.If(counts, func() {
		newest.Set(free)
		free.Set(free.Plus(1))
	})
	m.If(in.Kick, func() { free.SetTo(0) })

	m.Section("Give them back, newest first")
	var state struct{ Idle, Reading, Offering *hdl.State }
	hdl.States(m, "state", &state)
	logged := order{Flip: flips.Read("logged", newest), IsLast: hdl.Next(m, "is_oldest", newest.Is(0))}
	undoing = hdl.StreamOf(m, "order", state.Offering.Active(), logged)
	m.Assert(parts.Implies(in.Undo, parts.Sticky(m, "has_kicked", in.Kick, in.Begin)), "only a kick is undone")
	m.If(in.Undo, state.Reading.Go)
	state.Reading.Do(state.Offering.Go)
	m.If(undoing.Fire(), func() {
		newest.Set(newest.Minus(1))
		m.If(undoing.Data.IsLast, state.Idle.Go).Else(state.Reading.Go)
	})
	return hdl.StreamOut(m, "order", undoing), hdl.Out(m, "is_spent", share.Empty())
}
