package core

import (
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// seams is where a pass cuts the tour into windows.
type seams struct {
	most    hdl.Signal // edges in a window
	shift   hdl.Signal // how far the seams lie from those of the first pass
	isKnown hdl.Signal // clear from the cycle after a start; then both follow the pass's number within seamCycles
}

const seamCycles = 3

// newSeams lays out passes over so many edges, which must hold still from the start on.
func (c *core) newSeams(start, edges, number hdl.Signal) seams {
	m, slotType := c.m, parts.Index(c.Window)
	// Each pass cuts in the middle of the earlier cuts, up to eight.
	eighths := hdl.Cat(number.Bit(0), number.Bit(1), number.Bit(2))
	if c.Refiner == golden.Anneal {
		return seams{hdl.Const(slotType, c.Window-1), eighths.Extend(slotType.Width()).Shl(slotType.Width() - 3), hdl.True}
	}

	// The chain refiner's windows are as few, but of one size. Subtracting divides in less than a cycle for each item.
	fsm := m.FSM("seams")
	known, counting, sizing := fsm.State("known"), fsm.State("counting"), fsm.State("sizing")
	left := parts.NewCountdown(m, "edges_to_share", edges.Type())
	windows, most := m.Reg("windows_in_pass", parts.Count((c.Capacity+1)/(c.Window-1)+1)), m.Reg("edges_in_window", slotType)
	m.Assert(parts.HoldsStill(m, "edges_to_lay_out", known.Active().Not(), edges), "the edges hold still while the seams are laid out")
	m.If(start, func() {
		left.Load(edges)
		windows.SetTo(0)
		most.SetTo(0)
		counting.Go()
	})
	counting.Do(func() {
		m.If(left.Running(), func() {
			left.StepBy(hdl.Const(slotType, c.Window-1))
			windows.Set(windows.Plus(1))
		}).Else(func() {
			left.Load(edges)
			sizing.Go()
		})
	})
	sizing.Do(func() {
		m.If(left.Running(), func() {
			left.StepBy(windows)
			most.Set(most.Plus(1))
		}).Else(known.Go)
	})

	// An open path in one window has no seam to move.
	eighth := hdl.Next(m, "eighth_of_window", parts.Gate(c.job.Closed.Or(windows.IsNot(1)), most.Shr(3)))
	part := func(bit int) hdl.Signal { return parts.Gate(eighths.Bit(bit), eighth.Shl(bit)) }
	shift := hdl.Next(m, "seam_shift", hdl.Next(m, "seam_shift_low", part(0).Add(part(1))).Add(part(2)))
	return seams{most, shift, known.Active()}
}
