package kmeans

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/logic"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// SeederIn feeds a seeder.
type SeederIn struct {
	Clear      hdl.Signal // a pulse before each pass over the cities
	First      hdl.Signal // there are no seeds yet
	ByChance   hdl.Signal // score every city that is not a seed by chance, and not by its distance from the seeds
	Assignment hdl.Flow[Assignment]
	Random     hdl.Signal
}

// SeederOut is the state of a seeder.
type SeederOut struct {
	Seed       grid.Point // the city with the highest score, from three cycles after it came
	UsesRandom hdl.Signal
}

// Seeder picks the next seed in one pass over the cities.
func Seeder(parent *hdl.Module, name string, in SeederIn) SeederOut {
	type scored struct {
		City  grid.Point
		Score hdl.Signal
	}
	return logic.Block(parent, name, "seeder", in, func(m *hdl.Module, in SeederIn) SeederOut {
		p := m.Pipeline("")
		city, distance, valid := in.Assignment.Data.City, in.Assignment.Data.Distance, p.Valid(in.Assignment.Valid)
		byChance := p.Stage("by_chance", in.First.Or(in.ByChance.And(distance.Any())))
		chance := hdl.Enter(p, 1, in.Random.Low(16).Extend(distance.Width()))
		next := hdl.Stage(p, "next", logic.When(valid, scored{city, hdl.Mux(byChance, chance, distance)}))

		best := hdl.RegLike(m, "best", next.Data)
		none := logic.Sticky(m, "none", in.Clear, next.Valid)
		m.If(next.Valid.And(none.Or(next.Data.Score.Gt(best.Score))), func() { hdl.Set(best, next.Data) })
		return SeederOut{best.City, hdl.At(p, 1, valid)}
	})
}

// Sum adds up the cities of one cluster.
type Sum struct{ X, Y, Count hdl.Signal }

// TallyIn feeds a tally.
type TallyIn struct {
	Clear      hdl.Signal
	Assignment hdl.Flow[Assignment]
}

// Tally adds each city to its cluster's sum, which shows two cycles later. At most capacity cities may come.
func Tally(parent *hdl.Module, name string, capacity int, in TallyIn) [golden.Ways]Sum {
	return logic.Block(parent, name, "tally", in, func(m *hdl.Module, in TallyIn) (sums [golden.Ways]Sum) {
		city := hdl.Next(m, "city", in.Assignment.Data.City)
		count := logic.Count(capacity)
		total := hdl.Shape(hdl.U(city.X.Width() + count.Width()))
		for i := range sums {
			sum := hdl.RegLike(m, fmt.Sprint("sum_", i), Sum{total, total, hdl.Shape(count)})
			joins := m.Flag(fmt.Sprint("joins_", i), in.Assignment.Valid.And(in.Assignment.Data.Home[i]))
			m.If(in.Clear, func() {
				hdl.Set(sum, hdl.Zero(sum))
			}).ElseIf(joins, func() {
				hdl.Set(sum, Sum{sum.X.Add(city.X.Extend(total.Width())), sum.Y.Add(city.Y.Extend(total.Width())), sum.Count.Plus(1)})
			})
			sums[i] = sum
		}
		return sums
	})
}

// Mean divides a sum by its count, a bit in each cycle. The result is valid once, and means nothing for a count of zero.
func Mean(parent *hdl.Module, name string, in hdl.Flow[Sum]) hdl.Flow[grid.Point] {
	return logic.Block(parent, name, "mean", in, func(m *hdl.Module, in hdl.Flow[Sum]) hdl.Flow[grid.Point] {
		countBits := in.Data.Count.Width()
		coordBits := in.Data.X.Width() - countBits
		count := hdl.Hold(m, "count", in.Valid, in.Data.Count)
		steps := logic.NewCountdown(m, "steps", logic.Count(coordBits))
		m.If(in.Valid, func() { steps.Load(hdl.Const(logic.Count(coordBits), coordBits)) }).ElseIf(steps.Running(), steps.Step)

		// The quotient shifts in at the bottom as the dividend shifts out into the remainder at the top.
		divide := func(name string, dividend hdl.Signal) hdl.Signal {
			work := m.Reg(name, dividend.Type())
			lowered := work.High(countBits + 1)
			reduced := hdl.Name(m, name+"_reduced", lowered.SubWide(count))
			fits := reduced.MSB().Not()
			m.If(in.Valid, func() { work.Set(dividend) }).ElseIf(steps.Running(), func() {
				work.Set(hdl.Cat(hdl.Mux(fits, reduced.Low(countBits), lowered.Low(countBits)), work.Low(coordBits-1), fits))
			})
			return work.Low(coordBits)
		}
		done := m.Flag("was_dividing", steps.Running()).And(steps.Empty())
		return logic.When(done, grid.Point{X: divide("x", in.Data.X), Y: divide("y", in.Data.Y)})
	})
}
