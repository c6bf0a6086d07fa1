package kmeans

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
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
	return parts.Block(parent, name, "tally", in, func(m *hdl.Module, in TallyIn) Sum {
		city := hdl.Next(m, "city", in.Assignment.Data.City)
		count := hdl.Shape(parts.Count(c.Capacity))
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
	sums := parts.NewRAM(m, "sums", shape, golden.Ways, hdl.LUTRAM)
	home := parts.When(in.Assignment.Valid, parts.Encode(in.Assignment.Data.Home[:]))
	sum := sums.Read("sum", hdl.Mux(home.Valid, home.Data, in.Ask))

	cleared, _ := eachCluster(m, "clearing", in.Clear)
	written := parts.Register(m, "written", parts.Either(cleared, home))
	word := parts.Gate(hdl.Next(m, "adds", home.Valid), sum.plus(city))
	sums.Write(parts.When(written.Valid, parts.Store[Sum]{Address: written.Data, Word: word}))
	return sum
}

// eachCluster counts through the clusters, one in each cycle after a start, and pulses two cycles after the last.
func eachCluster(m *hdl.Module, name string, start hdl.Signal) (hdl.Flow[hdl.Signal], hdl.Signal) {
	index := m.Reg(name+"_index", parts.Index(golden.Ways))
	isLast := index.Is(golden.Ways - 1)
	running := parts.Sticky(m, name, start, isLast)
	index.Set(parts.Gate(running, index.Plus(1)))
	return parts.When(running, index), parts.Later(m, name+"_ends", running.And(isLast), 2)
}
