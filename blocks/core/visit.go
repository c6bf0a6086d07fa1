package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// stop is a cluster of the table, with the centroids on either side of it or the job's anchors.
type stop struct {
	Cluster grid.Cluster
	Anchors grid.Anchors
}

// visit returns each cluster of the table once after a start, and whether any are still to come.
// A replacement that comes while a cluster is on offer stands in for its centroid, as the next one's anchor before.
func (c *core) visit(start hdl.Signal, replacement hdl.Flow[grid.Point]) (stops hdl.Stream[stop], isBusy hdl.Signal) {
	m, t, anchors := c.m, c.table, c.job.anchors
	var state struct{ Idle, Asking, Waiting, Judging, Offering *hdl.State }
	hdl.States(m, "visitor", &state)

	// The entries pass through three registers, from the last round to the first again.
	entry, primed := m.Reg("visited_entry", t.length.Type()), m.Reg("visitor_primed", hdl.U(2))
	found := t.read("visitor", parts.When(state.Asking.Active(), entry))
	following, current := hdl.RegLike(m, "following", found.Data), hdl.RegLike(m, "visited", found.Data)
	before := hdl.RegLike(m, "preceding", current.Centroid)
	remaining := parts.NewCountdown(m, "entries_to_follow", t.length.Type())
	isOpen := c.job.Closed.Not()

	m.If(replacement.Valid, func() { hdl.Set(current.Centroid, replacement.Data) })
	state.Idle.Do(func() {
		entry.Set(t.last)
		remaining.Load(t.last)
		primed.SetTo(0)
		m.If(start, state.Asking.Go)
	})
	state.Asking.Do(func() {
		entry.Set(parts.Following(entry, t.last))
		state.Waiting.Go()
	})
	m.If(found.Valid, func() {
		hdl.Set(following, found.Data)
		hdl.Set(current, following)
		hdl.Set(before, current.Centroid)
		primed.Set(hdl.Cat(primed.Bit(0), hdl.True))
		m.If(isOpen.AndNot(primed.Bit(0)), func() { hdl.Set(following.Centroid, anchors.Before) })
		m.If(hdl.AllOf(isOpen, primed.MSB(), remaining.Empty()), func() { hdl.Set(following.Centroid, anchors.After) })
		m.If(primed.MSB(), state.Judging.Go).Else(state.Asking.Go)
	})
	// A stop shows a cycle before it is offered, so that registers can judge its size.
	state.Judging.Do(state.Offering.Go)
	around := grid.Anchors{Before: before, After: following.Centroid}
	stops = hdl.StreamOf(m, "stop", state.Offering.Active(), stop{current, around})
	m.If(stops.Fire(), func() {
		remaining.Step()
		m.If(remaining.Empty(), state.Idle.Go).Else(state.Asking.Go)
	})
	return stops, state.Idle.Active().Not()
}
