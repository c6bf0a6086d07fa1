package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// A pass of refinement is a row of windows along the tour, each starting at the item with which the last one ended.
// The items are cities, or the centroids of the table.
//
// An open path starts at one anchor and ends at the other. A closed tour starts and ends at one of its own items.

// refinementUnit hands windows to the refiners. It collects finished ones, of any job, whenever it has to wait.
type refinementUnit struct {
	level step // refines the table, and waits for that
	pass  step // hands out one pass over the cities of the job in hand
	drain step // waits until every window is back

	cityPass    hdl.Signal // a register for the number of that pass
	samplesWork hdl.Signal // whether one of the refiners, each in turn, is at work; absent without refiners
}

func noRefinement(m *hdl.Module) refinementUnit {
	return refinementUnit{level: step{parts.Strobe(m, "level_starts"), hdl.False}}
}

func (c *core) newRefinement() refinementUnit {
	m, t, j := c.m, c.table, c.job
	u := refinementUnit{
		level: newStep(m, "level"), pass: newStep(m, "pass"), drain: newStep(m, "drain"),
		cityPass: m.Reg("city_pass", j.passes.Type()),
	}
	var state struct{ Idle, Laying, Skipping, Sizing, Choosing, Feeding, Collecting *hdl.State }
	hdl.States(m, "windows", &state)
	ofClusters := parts.Sticky(m, "refines_level", u.level.starts, u.level.isDone)
	isDraining := parts.Sticky(m, "is_draining", u.drain.starts, u.drain.isDone)
	c.tour.ofClusters.Set(ofClusters)

	m.Section("Lay out the pass")
	isSecondOfLevel, repeats := m.Reg("is_second_of_level", hdl.Bit), parts.Strobe(m, "level_repeats")
	number := hdl.Next(m, "pass", hdl.Mux(ofClusters, isSecondOfLevel.Extend(u.cityPass.Width()), u.cityPass))
	edgeBits := max(j.Cities.Width(), parts.Index(c.Window).Width()) + 1
	items := hdl.Next(m, "pass_items", hdl.Mux(ofClusters, t.length.Extend(edgeBits), j.Cities.Extend(edgeBits)))
	edges := hdl.Next(m, "pass_edges", items.Add(j.Closed.Not().Extend(edgeBits)))
	begins := hdl.AnyOf(u.level.starts, u.pass.starts, repeats)
	cuts := c.newSeams(parts.Later(m, "edges_are_known", begins, 3), edges, number)
	next := c.newCursor(cuts, edges)

	m.Section("The refiners")
	task := windowTask{
		Last: next.edges, Rounds: hdl.Mux(ofClusters, c.levelRounds(), j.rounds), Seed: c.windowSeed(),
		Seam: parts.When(hdl.Next(m, "is_later_pass", number.Any()), hdl.Next(m, "first_seam", cuts.most.Sub(cuts.shift))),
	}
	route := c.tour.route
	ticket := windowTicket{route.Start, c.tour.at, next.items, route.IsThroughTable, ofClusters, j.isPath}
	orders := hdl.StreamOf(m, "window", state.Choosing.Active().And(next.hasMore), windowOrder{task, ticket})
	refiners := c.newRefiners(orders)
	sampled := m.Reg("sampled_refiner", parts.Index(c.Refiners))
	sampled.Set(parts.Following(sampled, sampled.Like(c.Refiners-1)))
	u.samplesWork = hdl.Next(m, "sampled_is_working", hdl.Select(sampled, refiners.working...))

	m.Section("Feed a window")
	skip, feed := newStep(m, "skip"), step{m.Flag("window_is_ordered", orders.Fire()), parts.Strobe(m, "feed_is_done")}
	c.feedWindows(refiners, feeding{cuts.areKnown, skip, feed, cuts.shift, ofClusters, next})
	m.Section("Collect a window")
	collect := c.newCollector(refiners)
	levelWindows := m.RegInit("level_windows", parts.Count(c.Refiners), 0)
	m.If(feed.starts.And(ofClusters), func() { levelWindows.Set(levelWindows.Plus(1)) })
	m.If(refiners.reports.Fire().And(refiners.reports.Data.OfClusters), func() { levelWindows.Set(levelWindows.Minus(1)) })

	m.Section("Feed where there is room, and otherwise collect")
	sizes := parts.Strobe(m, "window_sizing_starts")
	size := func() {
		sizes.Set(hdl.True)
		state.Sizing.Go()
	}
	m.If(begins, state.Laying.Go)
	m.If(u.level.starts, func() { isSecondOfLevel.Set(hdl.False) })
	m.If(cuts.areKnown, func() { m.If(j.Closed, skip.from(state.Skipping)).Else(size) })
	m.If(feed.isDone, func() {
		next.advance()
		j.Windows.Set(j.Windows.Plus(1))
	})
	m.If(u.drain.starts, next.clear)
	m.If(hdl.AnyOf(skip.isDone, feed.isDone, collect.isDone, u.drain.starts), size)
	m.If(parts.Later(m, "window_is_sized", sizes, cursorCycles), state.Choosing.Go)

	isBack := hdl.Next(m, "windows_are_back", hdl.Mux(isDraining, refiners.isIdle, levelWindows.Is(0)))
	needsSecond := hdl.Next(m, "level_needs_second", t.length.AtLeast(c.Window).AndNot(isSecondOfLevel))
	state.Choosing.Do(func() {
		m.If(orders.Fire(), state.Feeding.Go).ElseIf(isBack.AndNot(next.hasMore), func() {
			state.Idle.Go()
			u.drain.isDone.Set(isDraining)
			u.pass.isDone.Set(isDraining.Or(ofClusters).Not())
			m.If(ofClusters, func() {
				t.turn()
				isSecondOfLevel.Set(hdl.True)
				repeats.Set(needsSecond)
				u.level.isDone.Set(needsSecond.Not())
			})
		}).ElseIf(refiners.reports.Valid, collect.from(state.Collecting))
	})
	return u
}

// cursor is the next window of a pass. Its fields follow a change within cursorCycles.
type cursor struct {
	hasMore hdl.Signal
	edges   hdl.Signal
	isAtEnd hdl.Signal // its last point is the anchor after
	items   hdl.Signal // that are read from the tour: all but its first point, and that anchor
	words   hdl.Signal // of the pool that hold the items, and the marks of a path

	advance, clear func()
}

const cursorCycles = 4

// newCursor starts over whenever the seams become known.
func (c *core) newCursor(cuts seams, edges hdl.Signal) cursor {
	m, j := c.m, c.job
	left, most := m.Reg("edges_left", edges.Type()), m.Reg("most_edges", cuts.most.Type())
	m.If(cuts.areKnown, func() {
		left.Set(edges)
		most.Set(hdl.Mux(j.Closed.Or(cuts.shift.Is(0)), cuts.most, cuts.shift))
	})
	isFinal := hdl.Next(m, "window_is_final", left.Le(most.Extend(left.Width())))
	k := cursor{
		hasMore: hdl.Next(m, "pass_has_more", left.Any()),
		edges:   hdl.Next(m, "window_edges", hdl.Mux(isFinal, left.Low(most.Width()), most)),
		isAtEnd: hdl.Next(m, "window_is_at_end", isFinal.AndNot(j.Closed)),
		clear:   func() { left.SetTo(0) },
	}
	k.items = hdl.Next(m, "window_items", k.edges.Sub(k.isAtEnd.Extend(most.Width())))
	markShift := hdl.BitsFor(packet.MarkedCities) - 1
	roundedUp := hdl.Next(m, "window_marks", k.items.Extend(most.Width()+1).Plus(packet.MarkedCities-1)).Shr(markShift)
	k.words = hdl.Next(m, "window_words", parts.Gate(j.isPath, roundedUp).Add(k.items.Extend(roundedUp.Width())))
	k.advance = func() {
		left.Set(left.Sub(k.edges.Extend(left.Width())))
		most.Set(cuts.most)
	}
	return k
}
