// Package kmeans splits a range of cities into up to five clusters.
//
//	memory → classifier ─┬→ seeder ───────┬→ centroids → (classifier)
//	                     └→ tally → mean ─┘
//
// It makes a pass over a sample for each seed and for each round, and a last pass over all the cities to size the clusters.
package kmeans

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Config holds the parameters of a k-means unit.
type Config struct {
	Capacity      int // most cities in a range
	Lanes         int // distance units, and pairs of dividers
	NoDSP         bool
	MemoryLatency int
}

// Beats returns the cycles that the lanes take over a city.
func (c Config) Beats() int { return (golden.Ways + c.Lanes - 1) / c.Lanes }

// In drives a k-means unit. What is not a pulse or a flow must hold still from Start until Done,
// and Range and Paper also in the cycle before.
type In struct {
	Start    hdl.Signal
	Range    grid.Range
	Clusters hdl.Signal            // how many to seed
	Paper    hdl.Signal            // see golden.Settings
	Given    hdl.Flow[grid.Tagged] // first centroids from outside, while idle
	UseGiven hdl.Signal            // start from all five of those, without seeding
	City     hdl.Flow[grid.Point]  // the memory's data
	Random   hdl.Signal
	Ask      hdl.Signal // a cluster whose size is wanted, after Done
}

// Out is what a k-means unit does. After Done it goes on assigning the cities that arrive.
type Out struct {
	Read       hdl.Flow[hdl.Signal]
	UsesRandom hdl.Signal
	Centroid   hdl.Flow[grid.Tagged] // of each cluster that has cities, in order
	Done       hdl.Signal            // with the last of those, or later
	Size       hdl.Signal            // of the cluster that was asked for in the cycle before
	Assignment hdl.Flow[Assignment]
}

const (
	sampleSize  = 256
	tunedRounds = 8
	paperRounds = 32
)

// New adds a k-means unit.
func New(parent *hdl.Module, name string, c Config, in In) Out {
	return parts.Block(parent, name, "kmeans", in, c.build)
}

func (c Config) build(m *hdl.Module, in In) Out {
	fsm := m.FSM("state")
	idle, seeding, summing := fsm.State("idle"), fsm.State("seeding"), fsm.State("summing")
	dividing, deciding, sizing := fsm.State("dividing"), fsm.State("deciding"), fsm.State("sizing")
	launch, finish := parts.Strobe(m, "launch"), parts.Strobe(m, "finish")
	pass := func(state *hdl.State) {
		launch.Set(hdl.True)
		state.Go()
	}

	m.Section("The centroids")
	var centroids [golden.Ways]Centroid
	var points [golden.Ways]grid.Point
	inUse := m.Reg("in_use", hdl.U(golden.Ways))
	for i := range centroids {
		points[i] = hdl.RegLike(m, fmt.Sprint("centroid_", i), in.City.Data)
		centroids[i] = Centroid{points[i], inUse.Bit(i)}
	}

	m.Section("A pass: each city goes to its nearest centroid, and on to the seeder or the tally")
	stride := hdl.Next(m, "stride", sampleStride(in.Range.Count, in.Paper.Or(sizing.Active())))
	read, scanned := parts.Scan{Start: launch, From: in.Range.Start, Count: in.Range.Count, Stride: stride,
		Tick: parts.Every(m, "pace", c.Beats())}.Run(m, "scan")
	assignment, latency := Classify(m, "classifier", c, ClassifierIn{centroids, in.City})
	passed := parts.Later(m, "scanned", scanned, c.MemoryLatency+latency+1)

	seeder := Seeder(m, "seeder", SeederIn{Clear: launch, First: inUse.Bit(0).Not(), ByChance: in.Paper,
		Assignment: parts.When(assignment.Valid.And(seeding.Active()), assignment.Data), Random: in.Random})

	m.Section("Division, the final list and the caller take turns to look at one cluster's sum and centroid")
	ask := m.Wire("ask", in.Ask.Type())
	sum := Tally(m, "tally", c, TallyIn{launch, parts.When(assignment.Valid.AndNot(idle.Active()), assignment.Data), ask})
	division := c.divide(m, m.Flag("summed", summing.Active().And(passed)), sum)
	listing, listed := eachCluster(m, "listing", finish)
	m.Assert(parts.AtMostOne(dividing.Active(), listing.Valid), "division and the final list take turns")
	ask.Set(hdl.Mux(dividing.Active(), division.asks, hdl.Mux(listing.Valid, listing.Data, in.Ask)))
	cluster := hdl.Mux(listing.Valid, listing.Data, division.answers)
	centroid := hdl.Next(m, "looked_up", grid.Tagged{Index: cluster, Point: hdl.Select(cluster, points[:]...)})

	m.Section("A centroid moves to its mean, to a given point or to a seed")
	mean := parts.When(division.mean.Valid.And(division.mean.Data.Exists), grid.Tagged{Index: centroid.Index, Point: division.mean.Data.Point})
	moved := parts.Sticky(m, "moved", mean.Valid.And(hdl.Pack(mean.Data.Point).Ne(hdl.Pack(centroid.Point))), summing.Active())
	seeds := m.Reg("seeds", parts.Index(golden.Ways))
	placed := parts.Either(mean, parts.Either(in.Given, parts.When(seeding.Active().And(passed), grid.Tagged{Index: seeds, Point: seeder.Seed})))
	for i, point := range points {
		m.If(placed.Valid.And(placed.Data.Index.Is(i)), func() { hdl.Set(point, placed.Data.Point) })
	}

	m.Section("Seed, then sum and divide until nothing moves, then size the clusters")
	rounds := parts.NewCountdown(m, "rounds", parts.Count(paperRounds))
	idle.Do(func() {
		seeds.SetTo(0)
		rounds.Load(hdl.Mux(in.Paper, hdl.Const(parts.Count(paperRounds), paperRounds), hdl.Const(parts.Count(paperRounds), tunedRounds)))
		m.If(in.Start, func() {
			inUse.Set(in.UseGiven.Repeat(golden.Ways))
			m.If(in.UseGiven, func() { pass(summing) }).Else(func() { pass(seeding) })
		})
	})
	isLastSeed := hdl.Next(m, "is_last_seed", seeds.Plus(1).Eq(in.Clusters))
	m.If(passed, func() {
		seeding.Do(func() {
			inUse.Set(hdl.Cat(inUse.Low(golden.Ways-1), hdl.True))
			seeds.Set(seeds.Plus(1))
			m.If(isLastSeed, func() { pass(summing) }).Else(func() { pass(seeding) })
		})
		summing.Do(func() {
			rounds.Step()
			dividing.Go()
		})
		sizing.Do(func() {
			finish.Set(hdl.True)
			idle.Go()
		})
	})
	dividing.Do(func() { m.If(division.done, deciding.Go) })
	deciding.Do(func() {
		m.If(moved.And(rounds.Running()), func() {
			pass(summing)
		}).ElseIf(moved.Or(stride.Bit(0).Not()), func() {
			pass(sizing)
		}).Else(func() { // the last round saw every city, and its sums still hold
			finish.Set(hdl.True)
			idle.Go()
		})
	})

	busy := parts.Sticky(m, "busy", in.Start, listed)
	m.Assert(parts.HoldsStill(m, "range", busy.Or(in.Start), []hdl.Signal{in.Range.Start, in.Range.Count, in.Paper}), "the range holds still")
	m.Assert(parts.HoldsStill(m, "seeding", busy, []hdl.Signal{in.Clusters, in.UseGiven}), "the way of seeding holds still")
	m.Assert(parts.Implies(in.Start.Or(in.Given.Valid), idle.Active()), "a start or a given centroid comes only while idle")

	filled := parts.When(m.Flag("looking", listing.Valid).And(sum.Count.Any()), centroid)
	return Out{Read: read, UsesRandom: seeder.UsesRandom, Centroid: filled, Done: listed, Size: sum.Count, Assignment: assignment}
}

// sampleStride returns the least power of two that thins so many cities to a sample, or one if all are wanted.
func sampleStride(count, all hdl.Signal) hdl.Signal {
	stride, reached := []hdl.Signal{}, hdl.True
	for most := sampleSize; len(stride) == 0 || most/2 < 1<<count.Width(); most *= 2 {
		exceeds := count.AtLeast(most + 1).AndNot(all)
		stride, reached = append([]hdl.Signal{reached.AndNot(exceeds)}, stride...), exceeds
	}
	return hdl.Cat(stride...)
}

// division finds the mean of each cluster in turn.
type division struct {
	asks    hdl.Signal // the cluster whose sum is needed in the next cycle
	answers hdl.Signal // the cluster whose mean may come in the next cycle
	mean    hdl.Flow[Quotient]
	done    hdl.Signal // with the last mean
}

// divide starts a divider in each cycle until every lane is at work, and goes on when they have finished.
func (c Config) divide(m *hdl.Module, start hdl.Signal, sum Sum) (d division) {
	index := parts.Index(golden.Ways)
	last := hdl.Const(index, golden.Ways-1)
	endsBeat := func(cluster hdl.Signal) hdl.Signal {
		ends := cluster.Eq(last)
		for i := c.Lanes - 1; i < golden.Ways; i += c.Lanes {
			ends = ends.Or(cluster.Is(i))
		}
		return ends
	}

	d.asks, d.answers = m.RegInit("dividend", index, 0), m.RegInit("quotient", index, 0)
	resumes := m.Wire("division_resumes", hdl.Bit)
	asking := parts.Sticky(m, "asking", start.Or(resumes), endsBeat(d.asks))
	m.If(asking, func() { d.asks.Set(parts.Following(d.asks, last)) })

	var finished []hdl.Signal
	var means []Quotient
	for lane := range c.Lanes {
		isOwn := hdl.False
		for i := lane; i < golden.Ways; i += c.Lanes {
			isOwn = isOwn.Or(d.asks.Is(i))
		}
		mean := Mean(m, fmt.Sprint("mean_", lane), parts.When(m.Flag(fmt.Sprint("dividing_", lane), asking.And(isOwn)), sum))
		finished, means = append(finished, mean.Valid), append(means, mean.Data)
	}
	answering := hdl.Name(m, "answering", hdl.AnyOf(finished...))
	m.If(answering, func() { d.answers.Set(parts.Following(d.answers, last)) })
	resumes.Set(hdl.AllOf(answering, endsBeat(d.answers), d.answers.Ne(last)))

	// A lone divider keeps its result until it starts again, which saves a register.
	d.mean = parts.When(m.Flag("mean_valid", answering), means[0])
	if c.Lanes > 1 {
		d.mean.Data = hdl.Next(m, "mean", hdl.OneHot(finished, means))
	}
	d.done = m.Flag("divided", answering.And(d.answers.Eq(last)))
	return d
}
