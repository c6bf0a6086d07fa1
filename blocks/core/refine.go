package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/chain"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/blocks/refine"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// A pass of refinement is a row of windows along the tour, each starting at the item with which the last one ended.
// The items are cities, or the centroids of the table. Windows go to the engines in turn, and come back in the same turn.
//
// An open path starts at one anchor and ends at the other. A closed tour starts and ends at one of its own items.

// pass is what the two cursors of a pass have in common.
type pass struct {
	begins     hdl.Signal
	ofClusters hdl.Signal
	edges      hdl.Signal // one for each item, and one more to the last anchor
	seams
}

// cursor is the place of the next window to be fed, or of the next to be collected.
type cursor struct {
	items   hdl.Stream[hdl.Signal]
	engine  hdl.Signal
	hasMore hdl.Signal
	edges   hdl.Signal // in the window
	atEnd   hdl.Signal // its last item is the anchor after
	advance func()     // the fields above follow within cursorCycles
}

const cursorCycles = 4

type refiners = farm[refine.Task, grid.Tagged]

func (c *core) newCursor(name string, p pass, engines refiners) cursor {
	m := c.m
	k := cursor{items: c.walk(name, p.begins, p.ofClusters), engine: m.RegInit(name+"_engine", engines.chosen.Type(), 0)}
	left, most := m.Reg(name+"_edges_left", p.edges.Type()), m.Reg(name+"_most_edges", p.shift.Type())
	isFinal := hdl.Next(m, name+"_is_final", left.Le(most.Extend(left.Width())))
	k.edges = hdl.Next(m, name+"_edges", hdl.Mux(isFinal, left.Low(most.Width()), most))
	k.hasMore, k.atEnd = hdl.Next(m, name+"_has_more", left.Any()), isFinal.AndNot(c.job.Closed)
	k.advance = func() {
		left.Set(left.Sub(k.edges.Extend(left.Width())))
		most.Set(p.most)
		k.engine.Set(engines.following(k.engine))
	}
	m.If(p.begins, func() {
		left.Set(p.edges)
		most.Set(hdl.Mux(c.job.Closed.Or(p.shift.Is(0)), p.most, p.shift))
	})
	return k
}

// refine runs the passes over the table or over the cities after a start, and pulses at the end.
func (c *core) refine(start, ofClusters hdl.Signal) hdl.Signal {
	m, t, slotType := c.m, c.table, parts.Index(c.Window)
	fsm := m.FSM("windows")
	idle, preparing, choosing, resting := fsm.State("idle"), fsm.State("preparing"), fsm.State("choosing"), fsm.State("resting")
	feeding, starting, collecting := fsm.State("feeding"), fsm.State("starting"), fsm.State("collecting")

	number := m.Reg("pass", c.job.passes.Type())
	itemBits := max(c.job.cities.Width(), slotType.Width()) + 1
	items := hdl.Mux(ofClusters, t.length.Extend(itemBits), c.job.cities.Extend(itemBits))
	p := pass{
		begins:     parts.Strobe(m, "pass_begins"),
		ofClusters: ofClusters,
		edges:      hdl.Next(m, "pass_edges", items.Add(c.job.Closed.Not().Extend(itemBits))),
	}
	p.seams = c.newSeams(parts.Later(m, "edges_are_known", start, 2), p.edges, number)
	levelPasses := hdl.Mux(t.length.AtLeast(c.Window), number.Like(2), number.Like(1))
	isOver := hdl.Next(m, "passes_are_over", number.Eq(hdl.Next(m, "passes_wanted", hdl.Mux(ofClusters, levelPasses, c.job.passes))))

	windows := m.Reg("windows_fed", hdl.U(lfsr.Word.Width()-8))
	m.If(c.job.begins, func() { windows.SetTo(0) })
	task := refine.Task{
		Last:   m.Wire("window_last", slotType),
		Rounds: hdl.Mux(ofClusters, c.levelRounds(), c.job.rounds),
		Seed:   c.job.Seed.Xor(windows.Extend(lfsr.Word.Width()).Shl(8)),
	}
	engines := newFarm(c, "refiner", c.Refiners, c.Window, task, c.refiner)
	feed, collect := c.newCursor("feed", p, engines), c.newCursor("collect", p, engines)
	task.Last.Set(feed.edges)
	engines.chosen.Set(hdl.Mux(collecting.Active(), collect.engine, feed.engine))

	// Both cursors of a closed tour first skip to its starting item: they go through the motions, but keep nothing.
	skipsFeed, skipsCollect := m.Reg("feed_skips", hdl.Bit), m.Reg("collect_skips", hdl.Bit)
	todo := parts.NewCountdown(m, "items_to_move", slotType)
	slot := m.Reg("slot", slotType)
	feed.items.Ready.Set(feeding.Active().And(todo.Running()))
	collect.items.Ready.Set(hdl.AllOf(collecting.Active(), todo.Running(), c.mayWrite))
	m.If(feed.items.Fire().Or(collect.items.Fire()), todo.Step)

	// Nothing moves for a while after a copy, so that what is under way arrives and the cursors settle.
	lull := m.RegInit("lull", parts.Count(engines.latency+c.pool.Latency+t.Latency+max(cursorCycles, seamCycles)+2), 0)
	isQuiet := m.Flag("is_quiet", lull.Is(1))
	m.If(lull.Any(), func() { lull.Set(lull.Minus(1)) })
	wait := func() { lull.Set(hdl.Ones(lull.Type())) }
	rest := func() {
		wait()
		resting.Go()
	}
	m.If(todo.Running().Or(p.isKnown.Not()), wait)

	shared := c.feedWindow(feed, ofClusters, feeding.Active(), slot, engines)
	c.collectWindow(parts.When(collect.items.Fire().AndNot(skipsCollect), collect.items.Data), ofClusters, slot, engines)

	done := parts.Strobe(m, "refined")
	idle.Do(func() {
		number.SetTo(0)
		m.If(start, func() {
			wait()
			preparing.Go()
		})
	})
	preparing.Do(func() {
		m.If(isQuiet.And(isOver), func() {
			done.Set(hdl.True)
			idle.Go()
		}).ElseIf(isQuiet, func() {
			p.begins.Set(hdl.True)
			hdl.Set(shared, c.job.anchors.Before)
			skipsFeed.Set(c.job.Closed)
			skipsCollect.Set(c.job.Closed)
			rest()
		})
	})
	resting.Do(func() { m.If(isQuiet, choosing.Go) })

	canFeed := hdl.Next(m, "can_feed", feed.hasMore.AndNot(hdl.Select(feed.engine, engines.occupied...)))
	canCollect := hdl.Next(m, "can_collect", hdl.Select(collect.engine, engines.finished...))
	// The anchor after is not an item. A window's first item was the last of the one before.
	toCollect := hdl.Next(m, "items_to_collect", collect.edges.Sub(collect.atEnd.Extend(slotType.Width())))
	choosing.Do(func() {
		slot.SetTo(1)
		wait()
		m.If(skipsFeed.Or(skipsCollect), func() {
			todo.LoadLast(p.shift)
			m.If(skipsFeed, feeding.Go).Else(collecting.Go)
		}).ElseIf(canFeed, func() {
			engines.write(slot.Like(0), shared)
			todo.Load(feed.edges)
			feeding.Go()
		}).ElseIf(canCollect, func() {
			todo.Load(toCollect)
			collecting.Go()
		}).ElseIf(collect.hasMore.Not(), func() {
			m.If(ofClusters, t.turn)
			number.Set(number.Plus(1))
			preparing.Go()
		})
	})
	m.If(isQuiet, func() {
		feeding.Do(func() {
			skipsFeed.Set(hdl.False)
			m.If(skipsFeed, rest).Else(starting.Go)
			m.If(feed.atEnd, func() { engines.write(feed.edges, c.job.anchors.After) })
		})
		collecting.Do(func() {
			skipsCollect.Set(hdl.False)
			m.If(skipsCollect.Not(), func() {
				engines.release.Set(hdl.True)
				collect.advance()
			})
			rest()
		})
	})
	starting.Do(func() {
		engines.start()
		feed.advance()
		windows.Set(windows.Plus(1))
		rest()
	})
	return done
}

// refiner builds one engine, of the kind that the core is configured with.
func (c *core) refiner(name string, access pool.Access[grid.Point], task hdl.Flow[refine.Task]) (hdl.Flow[grid.Tagged], int, hdl.Signal) {
	if c.Refiner == golden.Anneal {
		out := refine.New(c.m, name, c.distance(), refine.In{Access: access, Task: task})
		return out.City, refine.ReadLatency, out.Done
	}
	out := chain.New(c.m, name, c.distance(), chain.In{Access: access, Task: parts.When(task.Valid, chain.Task(task.Data))})
	return out.City, chain.ReadLatency, out.Done
}

// levelRounds returns the rounds for a level of clusters: half of the job's, or of those that the chain refiner leaves.
func (c *core) levelRounds() hdl.Signal {
	rounds := c.job.rounds
	if c.Refiner == golden.Chain {
		rounds = hdl.Next(c.m, "rounds_for_levels", parts.Gate(rounds.AtLeast(chainrule.LevelRounds), rounds.Minus(chainrule.LevelRounds)))
	}
	return rounds.Sub(rounds.Shr(1))
}

// feedWindow copies the cursor's items to the chosen engine, from the given slot on. It returns a register with the last.
func (c *core) feedWindow(from cursor, ofClusters, feeding, slot hdl.Signal, engines refiners) grid.Point {
	m, t := c.m, c.table
	next := parts.Register(m, "fed", parts.When(from.items.Fire(), from.items.Data))
	m.If(next.Valid, func() {
		m.If(ofClusters, func() { t.read(next.Data.Resize(t.length.Width())) }).Else(func() { c.pool.read(next.Data) })
	})
	item := hdl.Mux(ofClusters, parts.When(t.Data.Valid, t.Data.Data.Centroid), c.pool.Data)
	last := hdl.RegLike(m, "shared_item", item.Data)
	m.If(item.Valid.And(feeding), func() {
		engines.write(slot, item.Data)
		slot.Set(slot.Plus(1))
		hdl.Set(last, item.Data)
	})
	return last
}

// collectWindow reads the chosen engine's path, from the given slot on, into each of the given places.
// An engine holds only a cluster's centroid, so the whole entry is fetched from where it stood on the old page.
func (c *core) collectWindow(place hdl.Flow[hdl.Signal], ofClusters, slot hdl.Signal, engines refiners) {
	m, t, p := c.m, c.table, c.m.Pipeline("collected")
	m.If(place.Valid, func() {
		engines.read(slot)
		slot.Set(slot.Plus(1))
	})
	answer := hdl.Enter(p, engines.latency, engines.answer)
	m.If(answer.Valid.AndNot(ofClusters), func() { c.pool.write(hdl.At(p, engines.latency, place.Data), answer.Data.Point) })

	indexBits := t.length.Width()
	second := p.Static(hdl.Hold(m, "second_entry", place.Valid.And(slot.Is(1)), place.Data.Resize(indexBits)))
	unwrapped := p.Stage("unwrapped", second.AddWide(p.Stage("after_second", answer.Data.Index.Minus(1)).Resize(indexBits)))
	wrapped := unwrapped.SubWide(p.Static(t.length))
	source := p.Stage("source", hdl.Mux(wrapped.MSB(), unwrapped.Low(indexBits), wrapped.Low(indexBits)))

	asked, isCluster := p.Latency(source), p.Valid(answer.Valid).And(p.Static(ofClusters))
	m.If(hdl.At(p, asked, isCluster), func() { t.read(source) })
	m.If(hdl.At(p, asked+t.Latency, isCluster), func() {
		t.write(hdl.At(p, asked+t.Latency, place.Data).Resize(indexBits), t.Data.Data)
	})
}
