package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/blocks/recursion"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// engines is the farm of subtree engines. Each gets a copy of a cluster, and either solves it or splits it once.
type engines struct {
	children hdl.Flow[grid.Cluster] // of the splits, in order
	isIdle   hdl.Signal             // all that was taken is back in the pool
}

// An engine holds each city at the low bits of its place in the job. A read with one more bit set is of a child, and
// is answered with its count of cities in place of an index; that is zero past the last child.
type engineFarm = farm[grid.Range, grid.Point, grid.Tagged]

// newEngines takes tasks whose clusters fit an engine. Whether they are splits may change only while it is idle.
func (c *core) newEngines(tasks hdl.Stream[recursion.Task], areSplits hdl.Signal) engines {
	m, words := c.m, min(c.Capacity, golden.SubtreeSize)
	task := tasks.Data
	task.IsRoot, task.Cluster.Count = hdl.False, task.Cluster.Count.Resize(parts.Count(words).Width())
	cluster := grid.Range{Start: task.Cluster.Start, Count: task.Cluster.Count}
	orders := parts.Map(tasks, func(recursion.Task) order[recursion.Task, grid.Range] {
		return order[recursion.Task, grid.Range]{task, cluster}
	})
	settings := hdl.Next(m, "engine_settings", c.job.Settings)

	plan := farmPlan[recursion.Task, grid.Point, grid.Tagged]{name: "subtree", workers: c.Engines, inOrder: areSplits}
	plan.shape.Write.Data = pool.Store[grid.Point]{Address: hdl.Shape(parts.Index(words)), Word: c.pool.word}
	plan.shape.Read.Data = hdl.Shape(hdl.U(parts.Index(words).Width() + 1))
	plan.worker = func(name string, e errand[recursion.Task, grid.Point]) outcome[grid.Tagged] {
		return c.newEngine(name, words, settings, e)
	}
	f := newFarm(m, plan, orders)
	c.fillEngine(f, parts.When(tasks.Fire(), cluster))
	return engines{c.emptyEngine(f, areSplits), f.isIdle}
}

// splitsSideBySide reports whether the engines can be given the splits of a level.
func (c *core) splitsSideBySide() bool { return c.Refiners > 0 && c.kind.SplitsSideBySide }

func (c *core) newEngine(
	name string, words int, settings recursion.Settings, e errand[recursion.Task, grid.Point],
) outcome[grid.Tagged] {
	m, address := c.m, e.Read.Data.Low(e.Read.Data.Width()-1)
	isOfChild := e.Read.Data.MSB()
	access := pool.Access[grid.Point]{Read: parts.When(e.Read.Valid.AndNot(isOfChild), address), Write: e.Write}
	in := recursion.EngineIn{Access: access, Task: e.Task, Settings: settings}
	out, latency := recursion.Engine(m, name, c.recursion(words), in)
	city := parts.When(out.City.Valid, grid.Tagged{Index: e.Task.Data.Cluster.Count.Like(0), Point: out.City.Data})
	if !c.splitsSideBySide() {
		return outcome[grid.Tagged]{city, latency, out.Done}
	}

	reported := m.Reg(name+"_children", parts.Count(golden.Ways))
	child := grid.Tagged{Index: out.Report.Data.Count, Point: out.Report.Data.Centroid}
	children := parts.NewRAM(m, name+"_child", child, 1<<reported.Width(), hdl.LUTRAM)
	children.Write(parts.When(out.Report.Valid, parts.Store[grid.Tagged]{Address: reported, Word: child}))
	m.If(e.Task.Valid, func() { reported.SetTo(0) }).ElseIf(out.Report.Valid, func() { reported.Set(reported.Plus(1)) })

	which := address.Low(reported.Width())
	isChild := parts.Later(m, name+"_shows_child", hdl.AllOf(e.Read.Valid, isOfChild, which.Lt(reported)), latency)
	found := parts.When(isChild, children.Peek(name+"_read_child", hdl.Delay(m, name+"_asked_child", which, latency)))
	return outcome[grid.Tagged]{parts.Either(found, city), latency, out.Done}
}

// fillEngine copies each cluster that the farm takes from the pool to its engine, and launches that.
func (c *core) fillEngine(f engineFarm, taken hdl.Flow[grid.Range]) {
	m := c.m
	place, target := m.Reg("fill_place", taken.Data.Start.Type()), m.Reg("fill_target", f.writes.Data.Address.Type())
	unread := parts.NewCountdown(m, "fill_left", taken.Data.Count.Type())
	cities := c.pool.read("fill", parts.When(unread.Running(), place))
	m.If(unread.Running(), func() {
		place.Set(place.Plus(1))
		unread.Step()
	})
	m.If(cities.Valid, func() {
		f.write(target, cities.Data)
		target.Set(target.Plus(1))
	})
	m.If(taken.Valid, func() {
		place.Set(c.origin().Add(taken.Data.Start))
		target.Set(taken.Data.Start.Resize(target.Width()))
		unread.Load(taken.Data.Count)
	})
	f.launches.Set(m.Flag("fill_ends", m.Flag("fill_was_due", cities.AreDue).AndNot(cities.AreDue)))
}

// emptyEngine copies each cluster that is reported back to the pool, and returns the children of a split.
func (c *core) emptyEngine(f engineFarm, areSplits hdl.Signal) hdl.Flow[grid.Cluster] {
	m, cluster := c.m, f.reports.Data
	var state struct{ Idle, Copying, Listing, Ending *hdl.State }
	hdl.States(m, "emptier", &state)
	place, target := m.Reg("emptied_place", f.writes.Data.Address.Type()), m.Reg("emptied_target", cluster.Start.Type())
	childStart := m.Reg("child_start", cluster.Start.Type())
	unread := parts.NewCountdown(m, "emptied_left", cluster.Count.Type())

	isReading := state.Copying.Active().Or(state.Listing.Active())
	reads := hdl.Name(m, "emptier_reads", hdl.AllOf(isReading, unread.Running(), c.mayWrite))
	m.If(reads, func() {
		parts.Send(f.reads, hdl.Cat(state.Listing.Active(), place))
		place.Set(place.Plus(1))
		unread.Step()
	})
	answer := f.answers.Data
	m.If(parts.Later(m, "emptied_city", reads.And(state.Copying.Active()), f.latency), func() {
		c.pool.write(target, answer.Point)
		target.Set(target.Plus(1))
	})
	isChild := f.answers.Valid.And(answer.Index.Any())
	m.If(f.answers.Valid, func() { childStart.Set(childStart.Add(answer.Index.Resize(childStart.Width()))) })

	m.If(state.Idle.Active().And(f.reports.Valid), func() {
		place.Set(cluster.Start.Resize(place.Width()))
		target.Set(c.origin().Add(cluster.Start))
		childStart.Set(cluster.Start)
		unread.Load(cluster.Count)
		state.Copying.Go()
	})
	m.If(unread.Empty(), func() {
		state.Copying.Do(func() {
			m.If(areSplits, func() {
				place.SetTo(0)
				unread.Load(cluster.Count.Like(golden.Ways))
				state.Listing.Go()
			}).Else(state.Ending.Go)
		})
		state.Listing.Do(state.Ending.Go)
	})
	f.reports.Ready.Set(state.Ending.Active().AndNot(f.answers.AreDue))
	m.If(f.reports.Ready, state.Idle.Go)
	count := answer.Index.Resize(c.job.Cities.Width())
	return parts.When(isChild, grid.Cluster{Start: childStart, Count: count, Centroid: answer.Point})
}
