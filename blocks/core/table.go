package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// table lists the top-level clusters in visiting order. The tour is the pool as read through it, so clusters can be
// reordered without moving their cities. It has two pages: a level is read from one while the next is written to the other.
type table struct {
	memory[grid.Cluster]
	page   hdl.Signal
	length hdl.Signal
	last   hdl.Signal // length - 1, a cycle later

	hasLarge  hdl.Signal // some cluster is worth another split
	isSettled hdl.Signal // hasLarge and last are up to date
}

func (c *core) newTable() table {
	m, entries := c.m, min(c.Clusters, 1<<parts.Index(c.Capacity).Width())
	shape := grid.Cluster{
		Start: hdl.Shape(parts.Index(c.Capacity)), Count: hdl.Shape(parts.Count(c.Capacity)), Centroid: grid.PointShape(c.CoordBits),
	}
	t := table{
		memory:    newMemory(m, "table", 2*entries, shape, pool.Banked[grid.Cluster]),
		page:      m.Reg("table_page", hdl.Bit),
		length:    m.Reg("table_length", parts.Index(entries)),
		hasLarge:  m.Reg("table_has_large", hdl.Bit),
		isSettled: m.Wire("table_is_settled", hdl.Bit),
	}
	t.last = hdl.Next(m, "table_last", t.length.Minus(1))
	return t
}

func (t table) read(index hdl.Signal) { t.memory.read(hdl.Cat(t.page, index)) }

// write goes to the page that turn shows next.
func (t table) write(index hdl.Signal, cluster grid.Cluster) {
	t.memory.write(hdl.Cat(t.page.Not(), index), cluster)
}

func (t table) turn() { t.page.Set(t.page.Not()) }

// walk returns the pool addresses of the tour's cities, round and round from a restart; or, while ofClusters is set,
// the indices of the table. It uses the table only while its stream is ready, and not in the cycle of a restart.
func (c *core) walk(name string, restart, ofClusters hdl.Signal) hdl.Stream[hdl.Signal] {
	m, t := c.m, c.table
	entry, address := m.Reg(name+"_entry", t.length.Type()), m.Reg(name+"_address", t.Data.Data.Start.Type())
	left := parts.NewCountdown(m, name+"_left_in_cluster", t.Data.Data.Count.Type())
	fetching := m.RegInit(name+"_fetching", hdl.Bit, 0)
	out := hdl.StreamOf(m, name+"_walk", left.Running(), address)

	asks := parts.Strobe(m, name+"_asks")
	m.If(asks, func() {
		t.read(entry)
		entry.Set(parts.Following(entry, t.last))
	})
	m.If(restart, func() {
		entry.SetTo(0)
		left.Clear()
	}).ElseIf(out.Fire(), func() {
		address.Set(address.Plus(1))
		left.Step()
	}).ElseIf(fetching, func() {
		m.If(t.Data.Valid, func() {
			address.Set(t.Data.Data.Start)
			left.Load(t.Data.Data.Count)
			fetching.Set(hdl.False)
		})
	}).ElseIf(out.Ready.And(ofClusters), func() {
		address.SetTo(0)
		left.LoadLast(t.last)
	}).ElseIf(out.Ready, func() {
		asks.Set(hdl.True)
		fetching.Set(hdl.True)
	})
	return out
}

// stop is a cluster of the table, with the centroids on either side of it or the job's anchors.
type stop struct {
	Cluster grid.Cluster
	Anchors grid.Anchors
}

// visit returns each cluster of the table once after a start, and whether any are still to come.
// A replacement that comes while a cluster is on offer stands in for its centroid, as the next one's anchor before.
func (c *core) visit(start hdl.Signal, replacement hdl.Flow[grid.Point]) (stops hdl.Stream[stop], busy hdl.Signal) {
	m, t := c.m, c.table
	fsm := m.FSM("visitor")
	idle, asking, waiting, offering := fsm.State("idle"), fsm.State("asking"), fsm.State("waiting"), fsm.State("offering")

	// The entries pass through three registers, from the last round to the first again.
	entry, primed := m.Reg("visited_entry", t.length.Type()), m.Reg("visitor_primed", hdl.U(2))
	following, current := hdl.RegLike(m, "following", t.Data.Data), hdl.RegLike(m, "visited", t.Data.Data)
	before := hdl.RegLike(m, "preceding", current.Centroid)
	remaining := parts.NewCountdown(m, "entries_to_follow", t.length.Type())
	isOpen := c.job.Closed.Not()

	m.If(replacement.Valid, func() { hdl.Set(current.Centroid, replacement.Data) })
	idle.Do(func() {
		entry.Set(t.last)
		remaining.Load(t.last)
		primed.SetTo(0)
		m.If(start, asking.Go)
	})
	asking.Do(func() {
		t.read(entry)
		entry.Set(parts.Following(entry, t.last))
		waiting.Go()
	})
	waiting.Do(func() {
		m.If(t.Data.Valid, func() {
			hdl.Set(following, t.Data.Data)
			hdl.Set(current, following)
			hdl.Set(before, current.Centroid)
			primed.Set(hdl.Cat(primed.Bit(0), hdl.True))
			m.If(isOpen.AndNot(primed.Bit(0)), func() { hdl.Set(following.Centroid, c.job.anchors.Before) })
			m.If(hdl.AllOf(isOpen, primed.MSB(), remaining.Empty()), func() { hdl.Set(following.Centroid, c.job.anchors.After) })
			m.If(primed.MSB(), offering.Go).Else(asking.Go)
		})
	})
	stops = hdl.StreamOf(m, "stop", offering.Active(), stop{current, grid.Anchors{Before: before, After: following.Centroid}})
	m.If(stops.Fire(), func() {
		remaining.Step()
		m.If(remaining.Empty(), idle.Go).Else(asking.Go)
	})
	return stops, idle.Active().Not()
}
