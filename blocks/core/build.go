package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/blocks/recursion"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// newBuilder returns the step that gives the job in hand its first tour. It splits the large clusters of the table level
// by level, has each level refined if the job asks for that, and then solves the subtree below each cluster.
func (c *core) newBuilder(refinement refinementUnit) step {
	m, t, j := c.m, c.table, c.job
	m.Section("Split the levels, and solve the subtrees")
	var state struct{ Idle, Turning, Refining, Deciding, Splitting, Solving *hdl.State }
	hdl.States(m, "builder", &state)
	building, visit := newStep(m, "building"), newStep(m, "visit")
	isRoot := m.Reg("at_root", hdl.Bit)
	isLarge := func(name string, count hdl.Signal) hdl.Signal {
		isSplittable := count.AtLeast(golden.Ways + 1).And(isRoot.Or(j.refinesLevels))
		return hdl.Next(m, name, count.AtLeast(golden.SubtreeSize+1).Or(isSplittable))
	}
	children := c.visitClusters(visit, state.Splitting.Active(), isRoot, isLarge)

	m.Section("The children that are reported are the next level; the first is the whole job")
	whole := hdl.Zero(children.Data)
	whole.Count = j.Cities
	entry := parts.Register(m, "entry", parts.Either(parts.When(building.starts, whole), children))
	written, hasLarge := m.RegInit("entries_written", t.length.Type(), 0), m.Reg("table_has_large", hdl.Bit)
	m.If(entry.Valid, func() {
		t.write(written, entry.Data)
		written.Set(written.Plus(1))
	})
	m.If(visit.starts.Or(building.starts), func() { hasLarge.Set(hdl.False) })
	isEntryLarge := m.Flag("entry_is_judged", entry.Valid).And(isLarge("entry_is_large", entry.Data.Count))
	m.If(isEntryLarge, func() { hasLarge.Set(hdl.True) })
	m.If(building.starts, func() { isRoot.Set(hdl.True) }).ElseIf(children.Valid, func() { isRoot.Set(hdl.False) })

	levelEnds := building.starts.Or(visit.isDone.And(state.Splitting.Active()))
	turns := parts.Later(m, "level_is_written", levelEnds, 2)
	m.If(turns, func() {
		t.turn()
		t.length.Set(written)
		written.SetTo(0)
	})

	m.Section("The order of levels and subtrees")
	splitsOn := hdl.Next(m, "splits_on", hasLarge.And(t.length.Below(c.Clusters/golden.Ways+1)))
	m.If(levelEnds, state.Turning.Go)
	m.If(m.Flag("table_has_turned", turns), func() {
		m.If(j.refinesLevels.AndNot(isRoot), refinement.level.from(state.Refining)).Else(state.Deciding.Go)
	})
	m.If(refinement.level.isDone, state.Deciding.Go)
	state.Deciding.Do(func() { m.If(splitsOn, visit.from(state.Splitting)).Else(visit.from(state.Solving)) })
	m.If(state.Solving.Active().And(visit.isDone), building.finish(state.Idle))

	c.phases[packet.SplitLevels] = state.Splitting.Active()
	if c.Refiners > 0 {
		c.phases[packet.RefineLevels] = state.Refining.Active()
	}
	c.phases[packet.SolveSubtrees] = state.Solving.Active()
	return building
}

// visitClusters gives each cluster of the table to an engine or to the top unit, and returns the children of the splits.
func (c *core) visitClusters(
	visit step, isSplitting, isRoot hdl.Signal, isLarge func(string, hdl.Signal) hdl.Signal,
) hdl.Flow[grid.Cluster] {
	m := c.m
	// Splits that are apart do not wait for each other. Otherwise each takes its anchor from the one before.
	areApart := hdl.False
	if c.splitsSideBySide() {
		areApart = c.job.refinesLevels
	}
	fromTop := hdl.WireLike(m, "top_report", parts.When(hdl.Shape(hdl.Bit), c.table.pages.word))
	stops, isVisiting := c.visit(visit.starts, parts.When(fromTop.Valid.AndNot(areApart), fromTop.Data.Centroid))
	cluster := stops.Data.Cluster
	splits := isLarge("stop_is_large", cluster.Count)
	task := recursion.Task{
		Cluster: cluster, Anchors: stops.Data.Anchors, IsRoot: isRoot,
		Split: isSplitting.And(splits), Keep: isSplitting.AndNot(splits),
	}

	isWorking := m.Wire("top_is_working", hdl.Bit)
	needsTop, byEngines := hdl.True, hdl.False
	farmed := engines{children: hdl.Zero(fromTop), isIdle: hdl.True}
	if c.Engines > 0 {
		isTooLarge := cluster.Count.AtLeast(golden.SubtreeSize + 1)
		needsTop = hdl.Next(m, "needs_top", hdl.AnyOf(isTooLarge, isRoot, isSplitting.AndNot(areApart)))
		farmedTask, areSplits := task, isSplitting
		if !c.splitsSideBySide() {
			farmedTask.Split, farmedTask.Keep, areSplits = hdl.False, hdl.False, hdl.False
		}
		tasks := hdl.StreamOf(m, "engine_task", stops.Valid.AndNot(needsTop.Or(isWorking)), farmedTask)
		farmed, byEngines = c.newEngines(tasks, areSplits), tasks.Fire()
	}

	// The top unit works in the pool itself, so it waits for the engines' copies. That also keeps a level in order.
	begins := hdl.AllOf(stops.Valid, needsTop, farmed.isIdle).AndNot(isWorking)
	top := c.newTop(parts.When(m.Flag("top_begins", begins), task))
	isWorking.Set(parts.Sticky(m, "top_has_task", begins, top.Done))
	stops.Ready.Set(top.Done.Or(byEngines))
	hdl.Set(fromTop, top.Report)

	isBusy := hdl.Name(m, "visit_is_under_way", isVisiting.Or(farmed.isIdle.Not()))
	hasBegun := parts.Sticky(m, "visit_has_begun", visit.starts, isBusy.Not())
	visit.isDone.Set(hasBegun.AndNot(isBusy))
	return parts.Either(fromTop, farmed.children)
}

// newTop adds the recursion unit that has the pool for its memory.
func (c *core) newTop(task hdl.Flow[recursion.Task]) recursion.Out {
	m := c.m
	reads := hdl.WireLike(m, "top_asks", c.pool.access.Read)
	cities := c.pool.read("top", parts.When(reads.Valid, c.origin().Add(reads.Data)))
	top := recursion.New(m, "top", c.recursion(c.Capacity), recursion.In{
		Task: task, Settings: c.job.Settings, Given: c.job.centroid, City: cities.Flow,
	})
	hdl.Set(reads, top.Access.Read)
	write := top.Access.Write
	store := pool.Store[grid.Point]{Address: c.origin().Add(write.Data.Address), Word: write.Data.Word}
	parts.Forward(m, c.pool.access.Write, parts.Register(m, "top_write", parts.When(write.Valid, store)))
	return top
}

func (c *core) recursion(capacity int) recursion.Config {
	return recursion.Config{Capacity: capacity, Lanes: c.Lanes, Distance: c.distance(), Memory: c.pool.Timing}
}
