package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/blocks/recursion"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// recurse visits each cluster of the table after a start, and pulses at the end. While splitting, it builds the next
// level of the table. Otherwise it solves each cluster's subtree. A cycle of planting makes the whole job the table.
func (c *core) recurse(start, planting, splitting hdl.Signal) hdl.Signal {
	m, t := c.m, c.table
	report := hdl.WireLike(m, "report", t.Data)
	stops, visiting := c.visit(start, parts.When(report.Valid, report.Data.Centroid))
	cluster := stops.Data.Cluster

	isRoot := m.Reg("at_root", hdl.Bit)
	isLarge := func(name string, count hdl.Signal) hdl.Signal {
		return hdl.Next(m, name, count.AtLeast(golden.SubtreeSize+1).Or(count.AtLeast(golden.Ways+1).And(isRoot.Or(c.job.refines))))
	}
	// A stop is offered from its second cycle on, when the registers that judge its size have caught up.
	offered := m.Flag("stop_is_judged", stops.Valid.AndNot(stops.Ready))
	splits := isLarge("stop_is_large", cluster.Count)
	task := recursion.Task{Cluster: cluster, Anchors: stops.Data.Anchors, IsRoot: isRoot, Split: splitting.And(splits), Keep: splitting.AndNot(splits)}

	// The top unit works in the pool itself. It makes the levels, and takes any subtree that no engine can.
	needsTop, poolIsFree, byEngines, enginesBusy := hdl.True, hdl.True, hdl.False, hdl.False
	topIsWanted := m.Wire("top_is_wanted", hdl.Bit)
	if c.Engines > 0 {
		needsTop = hdl.Next(m, "needs_top", splitting.Or(cluster.Count.AtLeast(golden.SubtreeSize+1)))
		byEngines, poolIsFree, enginesBusy = c.farmOut(parts.When(offered.AndNot(needsTop), task), topIsWanted)
	}
	topIsWanted.Set(offered.And(needsTop))
	working := m.Wire("top_is_working", hdl.Bit)
	begins := topIsWanted.And(poolIsFree).AndNot(working)
	top := recursion.New(m, "top", c.recursion(c.Capacity), recursion.In{
		Task: parts.When(begins, task), Settings: c.job.Settings, Given: c.job.centroid, City: c.pool.Data,
	})
	working.Set(parts.Sticky(m, "top_has_task", begins, top.Done))
	stops.Ready.Set(top.Done.Or(byEngines))
	parts.Forward(m, c.pool.Read, top.Access.Read)
	parts.Forward(m, c.pool.Write, top.Access.Write)
	hdl.Set(report, top.Report)

	// What the top unit reports is the next level.
	whole := grid.Cluster{Start: cluster.Start.Like(0), Count: c.job.cities, Centroid: hdl.Zero(cluster.Centroid)}
	entry := parts.Register(m, "entry", parts.Either(parts.When(planting, whole), report))
	written := m.RegInit("entries_written", t.length.Type(), 0)
	m.If(entry.Valid, func() {
		t.write(written, entry.Data)
		written.Set(written.Plus(1))
	})
	m.If(start.Or(planting), func() { t.hasLarge.Set(hdl.False) })
	m.If(m.Flag("entry_is_judged", entry.Valid).And(isLarge("entry_is_large", entry.Data.Count)), func() { t.hasLarge.Set(hdl.True) })
	m.If(planting, func() { isRoot.Set(hdl.True) }).ElseIf(report.Valid, func() { isRoot.Set(hdl.False) })

	busy := hdl.Name(m, "visit_is_under_way", visiting.Or(enginesBusy))
	ends := m.Flag("visit_ends", m.Flag("visit_was_under_way", busy).AndNot(busy))
	turns := m.Flag("level_is_written", m.Flag("planted", planting).Or(ends.And(splitting)))
	m.If(turns, func() {
		t.turn()
		t.length.Set(written)
		written.SetTo(0)
	})
	t.isSettled.Set(parts.Sticky(m, "table_has_turned", m.Flag("turned", turns), start.Or(planting)))
	return parts.Later(m, "visited", ends, 2)
}

func (c *core) recursion(capacity int) recursion.Config {
	return recursion.Config{Capacity: capacity, Lanes: c.Lanes, Distance: c.distance(), Memory: c.pool.Timing}
}

// farmOut copies each subtree that it is offered to a free engine, and each solved one back to the pool.
// It returns a pulse when it has taken the offer, whether it is leaving the pool alone, and whether it has any work.
// It starts nothing while paused.
func (c *core) farmOut(offer hdl.Flow[recursion.Task], paused hdl.Signal) (taken, isResting, busy hdl.Signal) {
	m, words := c.m, min(c.Capacity, golden.SubtreeSize)
	task := offer.Data
	task.Cluster.Count, task.Split, task.Keep = task.Cluster.Count.Resize(parts.Count(words).Width()), hdl.False, hdl.False
	settings := hdl.Next(m, "engine_settings", c.job.Settings)
	engines := newFarm(c, "subtree", c.Engines, words, task,
		func(name string, access pool.Access[grid.Point], task hdl.Flow[recursion.Task]) (hdl.Flow[grid.Point], int, hdl.Signal) {
			out, latency := recursion.Engine(m, name, c.recursion(words), recursion.EngineIn{Access: access, Task: task, Settings: settings})
			return out.City, latency, out.Done
		})

	fsm := m.FSM("subtrees")
	polling, feeding, collecting := fsm.State("polling"), fsm.State("feeding"), fsm.State("collecting")
	engine := m.RegInit("polled_engine", engines.chosen.Type(), 0)
	engines.chosen.Set(engine)

	// An engine holds each city at the low bits of its place in the pool, so one address serves both ends of a copy.
	wanted := grid.Range{Start: task.Cluster.Start, Count: task.Cluster.Count}
	held := parts.NewRAM(m, "held_ranges", wanted, 1<<engine.Width(), hdl.LUTRAM)
	held.Write(parts.When(engines.task.Valid, parts.Store[grid.Range]{Address: hdl.Next(m, "fed_engine", engine), Word: wanted}))
	copied := hdl.Mux(feeding.Active(), wanted, held.Read("held_range", engine))
	begins := parts.Strobe(m, "copy_begins")
	source, scanned := parts.Scan{Start: begins, From: copied.Start, Count: copied.Count, Stride: hdl.True,
		Tick: feeding.Active().Or(c.mayWrite)}.Run(m, "copy")
	target := m.Reg("copy_target", copied.Start.Type())
	m.If(begins, func() { target.Set(copied.Start) })
	ends := parts.Later(m, "copy_ends", scanned, max(c.pool.Latency, engines.latency)-1)

	polling.Do(func() {
		m.If(paused.Not(), func() {
			m.If(hdl.Select(engine, engines.finished...), func() {
				begins.Set(hdl.True)
				collecting.Go()
			}).ElseIf(offer.Valid.AndNot(hdl.Select(engine, engines.occupied...)), func() {
				begins.Set(hdl.True)
				feeding.Go()
			}).ElseIf(offer.Valid.Or(hdl.AnyOf(engines.occupied...)), func() {
				engine.Set(engines.following(engine))
			})
		})
	})
	feeding.Do(func() {
		m.If(source.Valid, func() { c.pool.read(source.Data) })
		m.If(c.pool.Data.Valid, func() {
			engines.write(target, c.pool.Data.Data)
			target.Set(target.Plus(1))
		})
		m.If(ends, engines.start)
	})
	collecting.Do(func() {
		m.If(source.Valid, func() { engines.read(source.Data) })
		m.If(engines.answer.Valid, func() {
			c.pool.write(target, engines.answer.Data)
			target.Set(target.Plus(1))
		})
		engines.release.Set(ends)
	})
	m.If(ends, polling.Go)
	return engines.task.Valid, polling.Active(), hdl.AnyOf(engines.occupied...)
}
