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
)

// windowTask is a window for a refiner of any kind.
type windowTask struct {
	Last, Rounds, Seed hdl.Signal
	Seam               hdl.Flow[hdl.Signal] // see chain.Limits
}

// windowCity is a city of a window.
type windowCity struct {
	Point grid.Point
	Marks chain.Marks
}

// windowTicket says where a window's items go back to. Its first point is not among them, and nor is an anchor.
type windowTicket struct {
	Origin             hdl.Signal // of its route
	From               position
	Items              hdl.Signal
	IsThroughTable     hdl.Signal
	OfClusters, IsPath hdl.Signal
}

type (
	windowOrder = order[windowTask, windowTicket]
	refinerFarm = farm[windowTicket, windowCity, grid.Tagged]
)

func (c *core) newRefiners(orders hdl.Stream[windowOrder]) refinerFarm {
	plan := farmPlan[windowTask, windowCity, grid.Tagged]{
		name: "refiner", workers: c.Refiners, inOrder: hdl.False, worker: c.newRefiner,
	}
	slot := hdl.Shape(parts.Index(c.Window))
	plan.shape.Write.Data = pool.Store[windowCity]{Address: slot, Word: hdl.Shaped(windowCity{Point: c.pool.word})}
	plan.shape.Read.Data = slot
	return newFarm(c.m, plan, orders)
}

// newRefiner is the only place that knows the block of each kind. All else about a kind is in refinement.Kind.
func (c *core) newRefiner(name string, e errand[windowTask, windowCity]) outcome[grid.Tagged] {
	city, task := e.Write.Data.Word, e.Task.Data
	store := pool.Store[grid.Point]{Address: e.Write.Data.Address, Word: city.Point}
	access := pool.Access[grid.Point]{Read: e.Read, Write: parts.When(e.Write.Valid, store)}
	plain := chain.Task{Last: task.Last, Rounds: task.Rounds, Seed: task.Seed}
	if c.Refiner == golden.Anneal {
		in := refine.In{Access: access, Task: parts.When(e.Task.Valid, refine.Task(plain))}
		out := refine.New(c.m, name, c.distance(), in)
		return outcome[grid.Tagged]{out.City, refine.ReadLatency, out.Done}
	}
	in := chain.In{Access: access, Task: parts.When(e.Task.Valid, plain)}
	out := chain.NewRevised(c.m, name, c.distance(), in, chain.Limits{Marks: city.Marks, Seam: task.Seam})
	return outcome[grid.Tagged]{out.City, chain.ReadLatency, out.Done}
}

// windowSeed returns the seed of the next window of the job in hand.
func (c *core) windowSeed() hdl.Signal {
	return c.job.Seed.Xor(c.job.Windows.Extend(lfsr.Word.Width()).Shl(windowSeedShift))
}

// levelRounds returns the rounds for a level of clusters: half of those that the kind does not spare.
func (c *core) levelRounds() hdl.Signal {
	rounds := c.job.rounds
	if spared := c.kind.SparedRounds; spared > 0 {
		rounds = hdl.Next(c.m, "rounds_for_levels", parts.Gate(rounds.AtLeast(spared), rounds.Minus(spared)))
	}
	return hdl.Next(c.m, "level_rounds", rounds.Sub(rounds.Shr(1)))
}
