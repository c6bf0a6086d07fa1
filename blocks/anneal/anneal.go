// Package anneal orders up to five points by simulated annealing. One engine runs both the paper's SA of a closed tour
// (Algorithm A2) and its constrained TSP between two anchors (Algorithm A3).
//
//	points → distance unit ─┬→ matrix ─────────────────────────┐
//	                        └→ selector → route → proposal → cost → Metropolis → (route)
package anneal

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/metropolis"
	"github.com/tourmaline-hdl/tourmaline/blocks/selector"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Mode says which problem to solve, and how.
type Mode struct {
	Closed  hdl.Signal // a tour, and not a path between the anchors
	PinEnds hdl.Signal // the selector's entry and exit stay
	Paper   hdl.Signal // the published moves and schedules
}

// In drives an engine. Anchors and Mode must hold still from Start until the first Stop.
type In struct {
	Load    hdl.Flow[grid.Tagged] // one to five points, each with a tag of the caller's
	Start   hdl.Signal            // with the last point, or later
	Anchors grid.Anchors
	Mode    Mode
	Random  hdl.Signal
	Tick    hdl.Signal // paces the Stops
}

// Stop is a point of the solved route.
type Stop struct {
	grid.Tagged
	IsFirst, IsLast hdl.Signal // on the route
}

// Out is what an engine does.
type Out struct {
	Stop       hdl.Flow[Stop] // the route, backwards
	UsesRandom hdl.Signal
}

// slot is the type of a point's index, and of the codes for the two anchors.
var slot = hdl.U(3)

// New adds an engine that measures with the given unit.
func New(parent *hdl.Module, name string, unit distance.Unit, in In) Out {
	return parts.Block(parent, name, "annealer", in, func(m *hdl.Module, in In) Out { return build(m, unit, in) })
}

func build(m *hdl.Module, unit distance.Unit, in In) Out {
	fsm := m.FSM("state")
	loading, tabulating, measuring := fsm.State("loading"), fsm.State("tabulating"), fsm.State("measuring")
	heating, proposing, judging := fsm.State("heating"), fsm.State("proposing"), fsm.State("judging")
	deciding, answering := fsm.State("deciding"), fsm.State("answering")

	m.Section("Take the points, measure between them, and choose the first route")
	count := m.RegInit("count", slot, 0)
	points := parts.NewRAM(m, "points", in.Load.Data, golden.Ways, hdl.LUTRAM)
	points.Write(parts.When(in.Load.Valid, parts.Store[grid.Tagged]{Address: count, Word: in.Load.Data}))
	m.If(in.Load.Valid, func() { count.Set(count.Plus(1)) })
	wanted := m.Wire("wanted", slot)
	point := points.Read("point", wanted)

	table := tabulate(m, unit, in, count, point.Point)
	start := selector.New(m, "selector", selector.In{Points: count, Reach: table.reach})
	plan := newSchedule(m, in.Mode, count)

	m.Section("Propose and judge")
	// A trial is a whole route, so it can be judged against whichever route is current when it leaves the pipeline.
	p := m.Pipeline("")
	current, base, best := hdl.RegLike(m, "current", start), hdl.RegLike(m, "base", start), hdl.RegLike(m, "best", start)
	random := lfsr.Fields{Word: in.Random}
	chance := random.Take(golden.ChanceBits)
	measure := parts.Strobe(m, "measure")
	trial := propose(p, plan, hdl.Static(p, base), measure, &random)
	trialCost := table.cost(p, trial)
	costBits := trialCost.Width()
	draw := metropolis.Draw{Temperature: hdl.Enter(p, p.Latency(trialCost)-metropolis.Latency, plan.temperature()), Chance: chance}
	hurdle := p.Stage("hurdle", trialCost.SubWide(metropolis.Allowance(p, "metropolis", draw, costBits+hottestOctaves)))

	stage := p.Latency(hurdle)
	arrived, measured := hdl.At(p, stage, p.Valid(proposing.Active())), hdl.At(p, stage, p.Valid(measure))
	trial, trialCost = hdl.At(p, stage, trial), hdl.At(p, stage, trialCost)
	cost, bestCost := m.Reg("cost", trialCost.Type()), m.Reg("best_cost", trialCost.Type())
	m.If(measured.Or(arrived.And(hurdle.Lt(cost.Extend(hurdle.Width()).AsSigned()))), func() {
		hdl.Set(current, trial)
		cost.Set(trialCost)
	})
	isRecord := hdl.Name(m, "is_record", arrived.And(trialCost.Lt(bestCost)))
	m.If(measured.Or(isRecord), func() {
		hdl.Set(best, trial)
		bestCost.Set(trialCost)
	})

	m.Section("The temperature starts from the cost of the first route")
	warmth := m.Pipeline("")
	heat := metropolis.Log(warmth, "heat", cost)
	heated := parts.Later(m, "measured", measured, 1+warmth.Latency(heat))
	plan.run(parts.When(heated, heat), proposing.Active(), deciding.Active(), m.Flag("set_record", isRecord))

	m.Section("Batches of proposals, until the schedule is over")
	loading.Do(func() { m.If(in.Start, tabulating.Go) })
	tabulating.Do(func() {
		hdl.Set(base, start)
		hdl.Set(best, start)
		m.If(table.done, func() {
			measure.Set(plan.canMove)
			m.If(plan.canMove, measuring.Go).Else(answering.Go)
		})
	})
	measuring.Do(func() { m.If(measured, heating.Go) })
	heating.Do(func() { m.If(heated, proposing.Go) })
	proposing.Do(func() { m.If(plan.endsBatch, judging.Go) })
	judging.Do(func() { m.If(hdl.At(p, stage, p.Valid(proposing.Active().And(plan.endsBatch))), deciding.Go) })
	deciding.Do(func() {
		hdl.Set(base, current)
		m.If(plan.isOver, answering.Go).Else(proposing.Go)
	})

	works := loading.Active().Or(answering.Active()).Not()
	m.Assert(parts.HoldsStill(m, "anchors", works, in.Anchors), "the anchors hold still")
	m.Assert(parts.HoldsStill(m, "mode", works, in.Mode), "the mode holds still")
	m.Assert(parts.Implies(in.Load.Valid, loading.Active().And(count.Below(golden.Ways))), "at most five points come, and none after the start")

	m.Section("The count of points runs down as they leave")
	leaving := answering.Active().And(in.Tick)
	isLast := parts.Sticky(m, "none_left_yet", loading.Active(), leaving)
	m.If(leaving, func() {
		count.Set(count.Minus(1))
		m.If(count.Is(1), loading.Go)
	})
	next := parts.Register(m, "leaving", parts.When(leaving, hdl.Select(count.Minus(1), best[:]...)))
	wanted.Set(hdl.Mux(next.Valid, next.Data, table.wanted))
	stop := Stop{point, hdl.Delay(m, "is_first", count.Is(1), 2), hdl.Delay(m, "is_last", isLast, 2)}
	return Out{Stop: parts.When(m.Flag("stop_valid", next.Valid), stop), UsesRandom: proposing.Active()}
}
