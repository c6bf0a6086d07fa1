// Package refine anneals one window of a tour with 2-opt and Or-opt moves, at a proposal a cycle.
//
//	cities → survey (six distance units) → neighbours
//	                                           ↓
//	path, places → proposal pipeline (the same six units) → Metropolis → mover → (path, places)
//
// Cities stay where they were loaded, and are known by that index. The path lists them in order, and places is its
// inverse. Proposals are evaluated on the guess that those ahead of them will be rejected, as most are. An accepted one
// empties the pipeline and winds the LFSR back, so the result is that of making them one by one.
package refine

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Task describes a window whose cities have been written.
type Task struct {
	Last   hdl.Signal // the index of its last city, at least one
	Rounds hdl.Signal // at least one
	Seed   hdl.Signal // of its LFSR
}

// In drives an engine, while it is idle. The width of an address sets the size of its window.
type In struct {
	Access pool.Access[grid.Point] // writes a city at its index, or reads the one at a place of the refined path
	Task   hdl.Flow[Task]
}

// Out is what an engine does.
type Out struct {
	City hdl.Flow[grid.Tagged] // ReadLatency cycles after a read, with the index at which it was written
	Done hdl.Signal
}

// ReadLatency is the cycles from a read to its answer.
const ReadLatency = 2*portLatency + 1

// New adds an engine that measures with the given unit.
func New(parent *hdl.Module, name string, unit distance.Unit, in In) Out {
	return parts.Block(parent, name, "refiner", in, func(m *hdl.Module, in In) Out { return build(m, unit, in) })
}

// engine is what the parts of a refinement engine share.
type engine struct {
	m      *hdl.Module
	last   hdl.Signal
	store  store
	gauges gauges
}

func build(m *hdl.Module, unit distance.Unit, in In) Out {
	city, index := in.Access.Write.Data.Word, in.Access.Read.Data.Type()
	e := &engine{m: m, last: hdl.Hold(m, "last", in.Task.Valid, in.Task.Data.Last), gauges: newGauges(m, unit, city)}
	e.store = newStore(m, in.Access.Write, e.gauges.logType())

	fsm := m.FSM("state")
	idle, surveying, cooling := fsm.State("idle"), fsm.State("surveying"), fsm.State("cooling")
	resuming, sweeping, moving := fsm.State("resuming"), fsm.State("sweeping"), fsm.State("moving")

	m.Assert(parts.Implies(hdl.AnyOf(in.Task.Valid, in.Access.Read.Valid, in.Access.Write.Valid), idle.Active()), "an engine is used only while idle")

	m.Section("Rounds and their temperatures")
	// Odd rounds run from the other end. They see each place inverted, which is the cheapest way to mirror it.
	mirrored := m.Reg("mirrored", hdl.Bit)
	endsRound := parts.Pulse(m, "ends_round")
	plan := newSchedule(m, parts.When(in.Task.Valid, in.Task.Data.Rounds), endsRound)

	m.Section("Where the proposals come from")
	// The tail is the place and the random word after the last proposal to be judged. The head runs ahead from there.
	retires := m.Wire("retires", hdl.Bit)
	tail := m.Reg("tail", index)
	tailRandom := lfsr.New(m, "tail_random", lfsr.In{Seed: parts.When(in.Task.Valid, in.Task.Data.Seed), Step: retires})
	head, headRandom := m.Reg("head", index), m.Reg("head_random", lfsr.Word)
	proposes := hdl.Name(m, "proposes", sweeping.Active().AndNot(m.Flag("priming", resuming.Active())))
	sweeping.Do(func() { head.Set(head.Plus(1)) })
	m.If(proposes, func() { headRandom.Set(lfsr.Successor(m, headRandom)) })
	m.If(retires, func() { tail.Set(tail.Plus(1)) })

	m.Section("Judge them; an accepted one, or the last, flushes those behind it")
	verdict, depth := e.evaluate(proposal{sweeping.Active(), head, mirrored, headRandom, plan})
	accepts := hdl.Name(m, "accepts", retires.And(verdict.accept))
	stops := hdl.Name(m, "stops", retires.And(verdict.accept.Or(verdict.isLast)))
	inFlight := m.ControlledPipeline("", hdl.Control{Flush: stops})
	retires.Set(hdl.At(inFlight, depth, inFlight.Valid(proposes)))

	m.Section("Make a move")
	moved := e.move(parts.When(accepts, verdict.move), moving.Active())
	change := m.Reg("total_change", hdl.S(verdict.change.Width()+index.Width()))
	m.If(accepts, func() { change.Set(change.Add(verdict.change.Extend(change.Width()))) })

	m.Section("Find the neighbours")
	surveyed := e.survey(in.Task.Valid, surveying.Active())

	m.Section("Survey, then sweep and move in each round")
	done := parts.Strobe(m, "done")
	nextRound := func() {
		endsRound.Set(hdl.True)
		mirrored.Set(mirrored.Not())
		cooling.Go()
	}
	m.If(in.Task.Valid, func() {
		mirrored.Set(hdl.False)
		change.SetTo(0)
		surveying.Go()
	})
	m.If(surveyed, cooling.Go)
	cooling.Do(func() {
		tail.Set(parts.Gate(mirrored, e.last.Not()))
		m.If(plan.isOver, func() {
			done.Set(hdl.True)
			idle.Go()
		}).ElseIf(plan.isReady, resuming.Go)
	})
	resuming.Do(func() {
		head.Set(tail)
		headRandom.Set(tailRandom)
		sweeping.Go()
	})
	m.If(accepts, moving.Go).ElseIf(stops, nextRound)
	wasLast := hdl.Hold(m, "was_last", retires, verdict.isLast)
	m.If(moved, func() { m.If(wasLast, nextRound).Else(resuming.Go) })

	m.Section("Answer reads")
	// The cities are still in their first order, so a window that did not get shorter is read without the path.
	p := m.Pipeline("answer")
	asked := in.Access.Read
	tag := p.Stage("index", hdl.Mux(p.Static(change.MSB()), e.store.pathB.read(p, idle.Active(), asked.Data), asked.Data))
	answer := parts.When(p.Valid(asked.Valid), grid.Tagged{Index: tag, Point: e.store.citiesC.read(p, idle.Active(), tag)})
	return Out{City: hdl.At(p, ReadLatency, answer), Done: done}
}

// gaugeCount is the number of edges that an Or-opt move adds and removes.
const gaugeCount = 6

// gauges are the distance units, which the survey and the proposals use in turn by setting their operand registers.
type gauges struct {
	from, to [gaugeCount]grid.Point
	bearings [gaugeCount]distance.Bearing
	latency  int // from setting the operands
}

func newGauges(m *hdl.Module, unit distance.Unit, shape grid.Point) (g gauges) {
	p := m.Pipeline("")
	for i := range g.bearings {
		g.from[i], g.to[i] = hdl.RegLike(m, fmt.Sprint("from_", i), shape), hdl.RegLike(m, fmt.Sprint("to_", i), shape)
		g.bearings[i] = unit.Bearing(p, fmt.Sprint("gauge_", i), g.from[i], g.to[i])
	}
	g.latency = 1 + hdl.Latency(p, g.bearings)
	return g
}
