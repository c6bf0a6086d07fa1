package kmeans

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/logic"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Sum adds up the cities of one cluster.
type Sum struct{ X, Y, Count hdl.Signal }

func (s Sum) plus(city grid.Point) Sum {
	return Sum{s.X.Add(city.X.Extend(s.X.Width())), s.Y.Add(city.Y.Extend(s.Y.Width())), s.Count.Plus(1)}
}

// TallyIn feeds a tally.
type TallyIn struct {
	Clear      hdl.Signal // a pulse, at least six cycles before the first city
	Assignment hdl.Flow[Assignment]
	Ask        hdl.Signal // a cluster, from two cycles after the last city
}

// Tally adds each city to its cluster's sum. It returns the sum that was asked for in the cycle before.
func Tally(parent *hdl.Module, name string, c Config, in TallyIn) Sum {
	return logic.Block(parent, name, "tally", in, func(m *hdl.Module, in TallyIn) Sum {
		city := hdl.Next(m, "city", in.Assignment.Data.City)
		count := hdl.Shape(logic.Count(c.Capacity))
		total := hdl.Shape(hdl.U(city.X.Width() + count.Width()))
		if c.Beats() == 1 {
			return tallyInRegisters(m, in, city, Sum{total, total, count})
		}
		return tallyInRAM(m, in, city, Sum{total, total, count})
	})
}

// tallyInRegisters gives each cluster its own adders, and takes a city in every cycle.
func tallyInRegisters(m *hdl.Module, in TallyIn, city grid.Point, shape Sum) Sum {
	var sums [golden.Ways]Sum
	for i := range sums {
		sum := hdl.RegLike(m, fmt.Sprint("sum_", i), shape)
		joins := m.Flag(fmt.Sprint("joins_", i), in.Assignment.Valid.And(in.Assignment.Data.Home[i]))
		m.If(in.Clear, func() { hdl.Set(sum, hdl.Zero(sum)) }).ElseIf(joins, func() { hdl.Set(sum, sum.plus(city)) })
		sums[i] = sum
	}
	return hdl.Next(m, "asked", hdl.Select(in.Ask, sums[:]...))
}

// tallyInRAM has one set of adders, and takes two cycles over a city.
func tallyInRAM(m *hdl.Module, in TallyIn, city grid.Point, shape Sum) Sum {
	sums := logic.NewRAM(m, "sums", shape, golden.Ways, hdl.LUTRAM)
	home := logic.When(in.Assignment.Valid, logic.Encode(in.Assignment.Data.Home[:]))
	sum := sums.Read("sum", hdl.Mux(home.Valid, home.Data, in.Ask))

	cleared, _ := eachCluster(m, "clearing", in.Clear)
	written := logic.Register(m, "written", logic.Either(cleared, home))
	word := logic.Gate(hdl.Next(m, "adds", home.Valid), sum.plus(city))
	sums.Write(logic.When(written.Valid, logic.Store[Sum]{Address: written.Data, Word: word}))
	return sum
}

// eachCluster counts through the clusters, one in each cycle after a start, and pulses two cycles after the last.
func eachCluster(m *hdl.Module, name string, start hdl.Signal) (hdl.Flow[hdl.Signal], hdl.Signal) {
	index := m.Reg(name+"_index", logic.Index(golden.Ways))
	isLast := index.Is(golden.Ways - 1)
	running := logic.Sticky(m, name, start, isLast)
	index.Set(logic.Gate(running, index.Plus(1)))
	return logic.When(running, index), logic.Later(m, name+"_ends", running.And(isLast), 2)
}
