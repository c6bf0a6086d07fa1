package pool

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// partitionProof is a partition of cities that are numbered by their first places, and may belong to any clusters.
type partitionProof struct {
	cities, clusters, hand int
	cycles                 int  // by which it must be done, unless it stalls
	stalls                 bool // in any cycles
}

func (p partitionProof) design(t *testing.T) *hdl.Design {
	m := hdl.NewModule("rig")
	index, count, cluster := parts.Index(p.cities), parts.Count(p.cities), parts.Index(golden.Ways)
	now := m.Reg("now", parts.Count(p.cycles))
	now.Set(now.Plus(1))
	m.Assume(m.Flag("was_running", hdl.True).Or(now.Is(0)), "there is no reset in mid-partition")

	var homes, memory []hdl.Signal
	for i := range p.cities {
		chosen := m.Input(fmt.Sprint("home_", i), cluster)
		m.Assume(chosen.Below(p.clusters), "a city has a cluster")
		homes = append(homes, hdl.Mux(now.Is(0), chosen, hdl.Hold(m, fmt.Sprint("kept_", i), now.Is(0), chosen)))
		memory = append(memory, m.RegPowerOn(fmt.Sprint("word_", i), index, i))
	}
	start, size := m.Reg("start", count), hdl.Const(count, 0)
	for _, home := range homes {
		size = size.Add(home.Extend(8).Eq(now.Extend(8)).Extend(count.Width()))
	}
	start.Set(start.Add(size))

	read := hdl.WireLike(m, "read", parts.When(hdl.False, hdl.Shape(index)))
	city := parts.Register(m, "city", parts.When(read.Valid, hdl.Select(read.Data, memory...)))
	in := PartitionIn{
		Target: parts.When(size.Any(), Target{now.Resize(cluster.Width()), grid.Range{Start: start.Resize(index.Width()), Count: size}}),
		Start:  now.Is(p.clusters),
		Sorted: parts.When(city.Valid, Sorted{
			City: grid.Point{X: city.Data, Y: hdl.False},
			Home: [golden.Ways]hdl.Signal(parts.Decode(hdl.Select(city.Data, homes...), golden.Ways)),
		}),
		Tick: hdl.True,
	}
	if p.stalls {
		in.Tick = m.Input("tick", hdl.Bit)
	}
	out := partitionWith(m, "partition", p.hand, in)
	hdl.Set(read, out.Access.Read)
	for i, word := range memory {
		write := out.Access.Write
		m.If(write.Valid.And(write.Data.Address.Is(i)), func() { word.Set(write.Data.Word.X) })
	}

	done := parts.Sticky(m, "done", out.Done, hdl.False)
	m.If(done, func() {
		for i := range memory {
			isKept := hdl.False
			for _, word := range memory {
				isKept = isKept.Or(word.Is(i))
			}
			m.Assert(isKept, "every city is kept")
			m.Assert(hdl.Select(memory[max(i-1, 0)], homes...).Le(hdl.Select(memory[i], homes...)), "every city is in its cluster's range")
		}
	})
	m.Cover(done.And(memory[0].Is(p.cities-1)), "the last city moves to the front")
	if !p.stalls {
		m.Assert(done.Or(now.Below(p.cycles)), "it ends in time")
	}
	return simtest.Elaborate(t, m)
}

func (p partitionProof) run(t *testing.T) {
	design, o := p.design(t), formal.Options{Depth: p.cycles + 1}
	simtest.Prove(t, design, o)
	o.Only = "every city is kept"
	simtest.Disprove(t, design, o, formal.Fault{Old: "city_x <= city_d2_x", New: "city_x <= city_d1_x"}, o.Only)
}

func TestProveThatAPartitionKeepsEveryCity(t *testing.T) {
	partitionProof{cities: 4, clusters: 3, hand: 2, cycles: 26}.run(t)
}
