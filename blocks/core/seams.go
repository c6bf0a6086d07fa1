package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// seams is where a pass cuts the tour into windows.
type seams struct {
	most     hdl.Signal // edges in a window
	shift    hdl.Signal // how far the seams lie from those of the first pass
	areKnown hdl.Signal // a pulse
}

// newSeams lays out a pass over so many edges. They and its number must hold still from the start on.
func (c *core) newSeams(start, edges, number hdl.Signal) seams {
	m, slotType := c.m, parts.Index(c.Window)
	// Each pass cuts in the middle of the earlier cuts, up to eight.
	eighths := hdl.Cat(number.Bit(0), number.Bit(1), number.Bit(2))
	if !c.kind.EvenWindows {
		return seams{hdl.Const(slotType, c.Window-1), eighths.Extend(slotType.Width()).Shl(slotType.Width() - 3), start}
	}

	// Use the fewest windows that hold the items, and make them equal, so that they finish together.
	// Both divisions are by repeated subtraction, which takes less than a cycle for each item.
	var state struct{ Idle, Counting, Sizing *hdl.State }
	hdl.States(m, "seams", &state)
	left := parts.NewCountdown(m, "edges_to_share", edges.Type())
	windows := m.Reg("windows_in_pass", parts.Count((c.Capacity+1)/(c.Window-1)+1))
	most := m.Reg("edges_in_window", slotType)
	holdStill := parts.HoldsStill(m, "edges_to_lay_out", state.Idle.Active().Not(), edges)
	m.Assert(holdStill, "the edges hold still while the seams are laid out")
	isSized := parts.Strobe(m, "windows_are_sized")
	finish := func() {
		isSized.Set(hdl.True)
		state.Idle.Go()
	}
	m.If(start, func() {
		left.Load(edges)
		windows.SetTo(0)
		most.SetTo(0)
		state.Counting.Go()
	})
	state.Counting.Do(func() {
		m.If(left.Running(), func() {
			left.StepBy(hdl.Const(slotType, c.Window-1))
			windows.Set(windows.Plus(1))
		}).ElseIf(windows.Is(1), func() {
			most.Set(edges.Low(most.Width()))
			finish()
		}).Else(func() {
			left.Load(edges)
			state.Sizing.Go()
		})
	})
	state.Sizing.Do(func() {
		m.If(left.Running(), func() {
			left.StepBy(windows)
			most.Set(most.Plus(1))
		}).Else(finish)
	})

	// An open path in one window has no seam to move.
	p := m.Pipeline("seam")
	eighth := p.Stage("eighth", parts.Gate(p.Static(c.job.Closed.Or(windows.IsNot(1))), most.Shr(3)))
	part := func(bit int) hdl.Signal { return parts.Gate(p.Static(eighths).Bit(bit), eighth.Shl(bit)) }
	shift := p.Stage("shift", p.Stage("low_shift", part(0).Add(part(1))).Add(part(2)))
	return seams{most, shift, hdl.With(p, shift, p.Valid(isSized))}
}
