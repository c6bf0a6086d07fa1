package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// route is a sequence of places that goes round and round: one range, or the table's clusters within that range.
type route struct {
	grid.Range
	IsThroughTable hdl.Signal
}

// position is how far along its route a walker is.
type position struct {
	Place hdl.Signal
	Left  hdl.Signal // places in this range after that one; negative when the range is used up
	Entry hdl.Signal // of the table, for the next range
}

// walker returns the places of a route. It uses the table only while it has steps to make.
type walker struct {
	jumps hdl.Flow[position]   // a line; only while it rests
	steps hdl.Flow[hdl.Signal] // a line: how many places to return; only while it rests
	// pauseIf has it return no place in the cycle after each in which a condition holds.
	pauseIf func(hdl.Signal)

	at        position
	places    hdl.Flow[hdl.Signal]
	isWalking hdl.Signal // from the cycle after its steps are sent, up to that of the last place
}

// newWalker adds a walker. Its route must hold still from a jump on.
func (c *core) newWalker(name string, r route) walker {
	m, t := c.m, c.table
	at := hdl.RegLike(m, name+"_at", position{r.Start, hdl.Shape(hdl.S(r.Count.Width() + 1)), t.length})
	w := walker{
		jumps: parts.Line(m, name+"_jump", at), steps: parts.Line(m, name+"_steps", r.Count),
		at: at,
	}
	isPaused := parts.Strobe(m, name+"_is_paused")
	w.pauseIf = func(cond hdl.Signal) { m.If(cond, func() { isPaused.Set(hdl.True) }) }
	todo := parts.NewCountdown(m, name+"_steps_left", r.Count.Type())
	w.isWalking = todo.Running()
	// Without refiners the only walk is that of a whole tour from place 0, which never needs a second range.
	isUsedUp := hdl.False
	if c.Refiners > 0 {
		isUsedUp = at.Left.MSB()
	}
	moves := hdl.Name(m, name+"_moves", w.isWalking.AndNot(isUsedUp.Or(isPaused)))
	w.places = parts.When(moves, at.Place)

	next := parts.When(hdl.True, r.Range)
	usesNext := parts.Pulse(m, name+"_changes_range")
	if c.Refiners > 0 {
		next = c.fetchRange(name, r, w, usesNext)
	}
	m.If(w.steps.Valid, func() { todo.Load(w.steps.Data) }).ElseIf(moves, todo.Step)
	m.If(w.jumps.Valid, func() {
		hdl.Set(at, w.jumps.Data)
	}).ElseIf(moves, func() {
		at.Place.Set(at.Place.Plus(1))
		at.Left.Set(at.Left.Minus(1))
	}).ElseIf(hdl.AllOf(w.isWalking, isUsedUp, next.Valid), func() {
		usesNext.Set(hdl.True)
		left := next.Data.Count.Extend(at.Left.Width()).AsSigned().Minus(1)
		hdl.Set(at, position{next.Data.Start, left, parts.Following(at.Entry, t.last)})
	})
	return w
}

// fetchRange keeps the range that a walker needs next at hand, until it is used.
func (c *core) fetchRange(name string, r route, w walker, isUsed hdl.Signal) hdl.Flow[grid.Range] {
	m := c.m
	next := parts.When(m.Reg(name+"_has_next", hdl.Bit), hdl.RegLike(m, name+"_next", r.Range))
	asks := parts.Strobe(m, name+"_asks")
	found := c.table.read(name+"_entry", parts.When(asks.And(r.IsThroughTable), w.at.Entry))
	// An answer that is on its way during a jump is for the wrong entry.
	isAwaited := m.Reg(name+"_awaits_next", hdl.Bit)

	m.If(w.jumps.Valid.Or(isUsed), func() {
		next.Valid.Set(hdl.False)
		isAwaited.Set(hdl.False)
	}).ElseIf(isAwaited, func() {
		m.If(found.Valid.Or(r.IsThroughTable.Not()), func() { next.Valid.Set(hdl.True) })
	}).ElseIf(w.isWalking.AndNot(found.AreDue.Or(asks)), func() {
		asks.Set(hdl.True)
		isAwaited.Set(hdl.True)
	})
	m.If(next.Valid.Not(), func() {
		next.Data.Start.Set(r.Start.Add(parts.Gate(r.IsThroughTable, found.Data.Start)))
		next.Data.Count.Set(hdl.Mux(r.IsThroughTable, found.Data.Count, r.Count))
	})
	return next
}

// restart goes to the beginning of the route.
func (w walker) restart() {
	start := hdl.Zero(w.at)
	start.Left = hdl.Ones(start.Left.Type())
	parts.Send(w.jumps, start)
}

func (w walker) walk(steps hdl.Signal) { parts.Send(w.steps, steps.Resize(w.steps.Data.Width())) }
