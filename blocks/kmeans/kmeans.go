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
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/logic"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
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

// In drives a k-means unit. What is not a pulse or a flow must hold still from the cycle before Start until Done.
type In struct {
	Start    hdl.Signal
	Range    grid.Range
	Clusters hdl.Signal            // how many to seed
	Paper    hdl.Signal            // see golden.Settings
	Given    hdl.Flow[grid.Tagged] // first centroids from outside, while idle
	UseGiven hdl.Signal            // start from all five of those, without seeding
	City     hdl.Flow[grid.Point]  // the memory's data
	Random   hdl.Signal
}

// Out is what a k-means unit does. Between Done and the next Start it goes on assigning the cities that arrive.
type Out struct {
	Read       hdl.Flow[hdl.Signal]
	UsesRandom hdl.Signal
	Done       hdl.Signal
	Centroids  [golden.Ways]grid.Point
	Sizes      [golden.Ways]hdl.Signal
	Assignment hdl.Flow[Assignment]
}

const (
	sampleSize  = 256
	tunedRounds = 8
	paperRounds = 32
)

// New adds a k-means unit.
func New(parent *hdl.Module, name string, c Config, in In) Out {
	return logic.Block(parent, name, "kmeans", in, c.build)
}

func (c Config) build(m *hdl.Module, in In) (out Out) {
	fsm := m.FSM("state")
	idle, seeding, summing := fsm.State("idle"), fsm.State("seeding"), fsm.State("summing")
	dividing, deciding, sizing := fsm.State("dividing"), fsm.State("deciding"), fsm.State("sizing")
	launch, done := logic.Strobe(m, "launch"), logic.Strobe(m, "done")
	pass := func(state *hdl.State) {
		launch.Set(hdl.True)
		state.Go()
	}

	var centroids [golden.Ways]Centroid
	inUse := m.Reg("in_use", hdl.U(golden.Ways))
	for i := range centroids {
		out.Centroids[i] = hdl.RegLike(m, fmt.Sprint("centroid_", i), in.City.Data)
		centroids[i] = Centroid{out.Centroids[i], inUse.Bit(i)}
	}

	stride := hdl.Next(m, "stride", sampleStride(in.Range.Count, in.Paper.Or(sizing.Active())))
	read, scanned := logic.Scan{Start: launch, From: in.Range.Start, Count: in.Range.Count, Stride: stride,
		Tick: logic.Every(m, "pace", c.Beats())}.Run(m, "scan")
	assignment, latency := Classify(m, "classifier", c, ClassifierIn{centroids, in.City})
	passed := logic.Later(m, "scanned", scanned, c.MemoryLatency+latency+1)

	seeder := Seeder(m, "seeder", SeederIn{Clear: launch, First: inUse.Bit(0).Not(), ByChance: in.Paper,
		Assignment: logic.When(assignment.Valid.And(seeding.Active()), assignment.Data), Random: in.Random})
	sums := Tally(m, "tally", c.Capacity, TallyIn{launch, assignment})
	moved, divided := c.moveCentroids(m, m.Flag("summed", summing.Active().And(passed)), sums, out.Centroids)

	seeds := m.Reg("seeds", logic.Index(golden.Ways))
	placed := logic.Either(in.Given, logic.When(seeding.Active().And(passed), grid.Tagged{Index: seeds, Point: seeder.Seed}))
	for i, centroid := range out.Centroids {
		m.If(placed.Valid.And(placed.Data.Index.Is(i)), func() { hdl.Set(centroid, placed.Data.Point) })
		out.Sizes[i] = sums[i].Count
	}

	rounds := logic.NewCountdown(m, "rounds", logic.Count(paperRounds))
	idle.Do(func() {
		seeds.SetTo(0)
		rounds.Load(hdl.Mux(in.Paper, hdl.Const(logic.Count(paperRounds), paperRounds), hdl.Const(logic.Count(paperRounds), tunedRounds)))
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
			done.Set(hdl.True)
			idle.Go()
		})
	})
	dividing.Do(func() { m.If(divided, deciding.Go) })
	deciding.Do(func() {
		m.If(moved.And(rounds.Running()), func() {
			pass(summing)
		}).ElseIf(moved.Or(stride.Bit(0).Not()), func() {
			pass(sizing)
		}).Else(func() { // the last round saw every city, and its sums still hold
			done.Set(hdl.True)
			idle.Go()
		})
	})

	out.Read, out.UsesRandom, out.Done, out.Assignment = read, seeder.UsesRandom, done, assignment
	return out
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

// moveCentroids sets each centroid that has cities to their mean, Lanes at a time. It returns whether any moved,
// which is known one cycle after the pulse that it also returns.
func (c Config) moveCentroids(m *hdl.Module, start hdl.Signal, sums [golden.Ways]Sum, centroids [golden.Ways]grid.Point) (moved, done hdl.Signal) {
	beat := m.RegInit("division_beat", logic.Index(c.Beats()), 0)
	again := logic.Strobe(m, "divide_again")
	var moves []hdl.Signal
	for lane := range c.Lanes {
		var owned []Sum
		for i := lane; i < golden.Ways; i += c.Lanes {
			owned = append(owned, sums[i])
		}
		mean := Mean(m, fmt.Sprint("mean_", lane), logic.When(start.Or(again), hdl.Select(beat, owned...)))
		for i := lane; i < golden.Ways; i += c.Lanes {
			hasCities := hdl.Next(m, fmt.Sprint("has_cities_", i), sums[i].Count.Any())
			update := hdl.AllOf(mean.Valid, beat.Is(i/c.Lanes), hasCities)
			m.If(update, func() { hdl.Set(centroids[i], mean.Data) })
			moves = append(moves, logic.Sticky(m, fmt.Sprint("moved_", i), update.And(hdl.Pack(mean.Data).Ne(hdl.Pack(centroids[i]))), start))
		}
		done = mean.Valid
	}
	isLastBeat := beat.Is(c.Beats() - 1)
	m.If(done, func() {
		beat.Set(logic.Following(beat, beat.Like(c.Beats()-1)))
		again.Set(isLastBeat.Not())
	})
	return hdl.AnyOf(moves...), done.And(isLastBeat)
}
