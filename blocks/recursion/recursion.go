// Package recursion runs the paper's Algorithm A1 on a range of a memory, in place and depth first.
//
//	stack → k-means → annealer (centroids) → partition → (stack)
//	      └─────────→ annealer (the cities of a leaf)  → memory
package recursion

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Config holds the parameters of a unit.
type Config struct {
	Capacity int // words in its memory; a place in the pool is used modulo the next power of two
	Lanes    int
	Distance distance.Unit
	Memory   pool.Timing
}

// Settings are those of a job. They must hold still while a unit works.
type Settings struct {
	Seed           hdl.Signal
	Paper, PinEnds hdl.Signal
	Closed         hdl.Signal // the job has no anchors
	UseGiven       hdl.Signal // its top split starts from given centroids
}

// Task is a cluster to work on. Without Split or Keep, its cities are put in visiting order.
type Task struct {
	Cluster grid.Cluster
	Anchors grid.Anchors
	IsRoot  hdl.Signal // it is the whole job
	Split   hdl.Signal // split it once, and report the children
	Keep    hdl.Signal // report it as it is
}

// In drives a unit.
type In struct {
	Task     hdl.Flow[Task] // only while idle
	Settings Settings
	Given    hdl.Flow[grid.Tagged] // first centroids, while idle
	City     hdl.Flow[grid.Point]  // the memory's data
}

// Out is what a unit does.
type Out struct {
	Access pool.Access[grid.Point]
	Report hdl.Flow[grid.Cluster] // in visiting order
	Done   hdl.Signal
}

// New adds a unit.
func New(parent *hdl.Module, name string, c Config, in In) Out {
	return parts.Block(parent, name, "recursion", in, c.build)
}

// node is a cluster that is known to start where the one before it ended.
type node struct {
	Count    hdl.Signal
	Centroid grid.Point
}

// unit is the state that the steps of the recursion share.
type unit struct {
	Config
	m  *hdl.Module
	in In

	start   hdl.Signal // of the current cluster, in the pool
	current node
	anchors grid.Anchors
	isRoot  hdl.Signal
	isLeaf  hdl.Signal
	stack   stack

	// The controller's orders.
	seed, cluster, readLeaf, partition hdl.Signal
}

func (c Config) build(m *hdl.Module, in In) Out {
	task := in.Task.Data
	u := &unit{
		Config: c, m: m, in: in,
		start:   m.Reg("start", task.Cluster.Start.Type()),
		current: hdl.RegLike(m, "current", node{hdl.Shape(parts.Count(c.Capacity)), task.Cluster.Centroid}),
		anchors: hdl.RegLike(m, "anchor", task.Anchors),
		isRoot:  m.Reg("is_root", hdl.Bit),
		seed:    parts.Pulse(m, "reseed"), cluster: parts.Pulse(m, "cluster"),
		readLeaf: parts.Pulse(m, "read_leaf"), partition: parts.Pulse(m, "partition"),
	}
	u.isLeaf = hdl.Next(m, "is_leaf", u.current.Count.Below(golden.Ways+1))
	u.stack = newStack(m, u.current)

	fsm := m.FSM("state")
	idle, opening, choosing := fsm.State("idle"), fsm.State("opening"), fsm.State("choosing")
	routing, halving, partitioning := fsm.State("routing"), fsm.State("halving"), fsm.State("partitioning")
	pausing, popping := fsm.State("pausing"), fsm.State("popping")

	m.Assert(parts.HoldsStill(m, "settings", idle.Active().Not(), in.Settings), "the settings hold still while a unit works")
	m.Assert(parts.Implies(in.Task.Valid.Or(in.Given.Valid), idle.Active()), "a task or a given centroid comes only while idle")

	m.Section("The datapath")
	work := u.datapath(idle.Active().Not())

	m.Section("Open a cluster: report it, route its cities, or split it")
	lastAnchor := hdl.Hold(m, "last_anchor", in.Task.Valid, task.Anchors.After)
	splitsOnce, reports := hdl.Hold(m, "splits_once", in.Task.Valid, task.Split), m.Reg("reports", hdl.Bit)
	done := parts.Strobe(m, "done")
	advance := func() { u.start.Set(u.start.Add(u.current.Count.Resize(u.start.Width()))) }

	m.If(in.Task.Valid, func() {
		u.start.Set(task.Cluster.Start)
		hdl.Set(u.current, node{task.Cluster.Count.Resize(u.current.Count.Width()), task.Cluster.Centroid})
		hdl.Set(u.anchors.Before, task.Anchors.Before)
		u.isRoot.Set(task.IsRoot)
		reports.Set(task.Keep)
		opening.Go()
	})
	opening.Do(func() {
		u.seed.Set(hdl.True)
		choosing.Go()
	})
	choosing.Do(func() {
		hdl.Set(u.anchors.After, hdl.Mux(u.stack.isEmpty(), lastAnchor, u.stack.top.Centroid))
		m.If(reports, func() {
			advance()
			popping.Go()
		}).Else(func() {
			u.readLeaf.Set(u.isLeaf)
			u.cluster.Set(u.isLeaf.Not())
			routing.Go()
		})
	})

	m.Section("The route comes backwards, which is the order in which children are pushed")
	stop, isWhole := work.stop, work.stop.Data.IsFirst.And(work.stop.Data.IsLast)
	half := u.current.Count.Shr(1)
	m.If(stop.Valid.And(u.isLeaf), func() {
		m.If(stop.Data.IsLast, func() { hdl.Set(u.anchors.Before, hdl.Mux(in.Settings.Paper, u.current.Centroid, stop.Data.Point)) })
		m.If(stop.Data.IsFirst, func() {
			advance()
			popping.Go()
		})
	}).ElseIf(stop.Valid, func() {
		u.stack.push(node{hdl.Mux(isWhole, half, work.size), stop.Data.Point})
		reports.Set(splitsOnce)
		m.If(isWhole, halving.Go).ElseIf(stop.Data.IsFirst, func() {
			u.partition.Set(hdl.True)
			partitioning.Go()
		})
	})
	largerHalf := hdl.Next(m, "larger_half", u.current.Count.Sub(half))
	halving.Do(func() {
		u.stack.push(node{largerHalf, stop.Data.Point})
		pausing.Go()
	})
	pausing.Do(popping.Go) // until the top of the stack shows
	partitioning.Do(func() { m.If(work.partitioned, popping.Go) })
	popping.Do(func() {
		u.isRoot.Set(hdl.False)
		m.If(u.stack.isEmpty(), func() {
			done.Set(hdl.True)
			idle.Go()
		}).Else(func() {
			hdl.Set(u.current, u.stack.pop())
			opening.Go()
		})
	})

	report := parts.When(choosing.Active().And(reports), grid.Cluster{Start: u.start, Count: u.current.Count, Centroid: u.current.Centroid})
	return Out{Access: work.access, Report: report, Done: done}
}
