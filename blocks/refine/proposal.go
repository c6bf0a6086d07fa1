package refine

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/metropolis"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// longestSegment is the most cities that an Or-opt move carries.
const longestSegment = 3

// The chances of each length of segment, of which zero is a 2-opt move, and of each rank of neighbour.
var (
	segmentLengths = []uint64{0, 0, 0, 0, 1, 1, 2, 3}
	neighbourRanks = []uint64{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5}
)

// proposal enters the pipeline in each cycle of a sweep, each one place further on.
type proposal struct {
	sweeping hdl.Signal
	at       hdl.Signal // the place, as this round sees it
	mirrored hdl.Signal
	random   hdl.Signal
	schedule schedule
}

// verdict leaves it.
type verdict struct {
	accept hdl.Signal
	isLast hdl.Signal // of the round
	change hdl.Signal
	move   move
}

// evaluate judges a move that joins the city a to its neighbour b, and also returns the cycles that takes.
//
//	… p [a … e] n …   … b c …   →   … p n …   … b [a … e] c …
//
// A 2-opt move changes the length by as much as this does with an empty segment, for which e is p and n is a.
func (e *engine) evaluate(in proposal) (verdict, int) {
	m, s, p := e.m, e.store, e.m.Pipeline("")
	mirrored, last := p.Static(in.mirrored), p.Static(e.last)
	mirror := mirrored.Repeat(last.Width())

	random := lfsr.Fields{Word: in.random}
	chance := p.Stage("chance", random.Take(golden.ChanceBits))
	length := p.Stage("length", hdl.Lookup(random.Take(3), parts.Count(longestSegment), segmentLengths))
	afterB := p.Stage("after_b", random.Take(1).And(length.Any()))
	rank := p.Stage("rank", hdl.Lookup(random.Take(4), parts.Index(golden.Neighbours), neighbourRanks))

	a := s.pathA.read(p, hdl.True, in.at.Xor(mirror))
	near := s.neighbours.read(p, hdl.True, a)
	b := p.Stage("b", hdl.Select(rank, near.Nearest[:]...))
	placeOfB := s.places.read(p, hdl.True, b)
	cIsBelow := p.Stage("c_is_below", afterB.Eq(mirrored))
	placeOfC := hdl.Name(m, "place_of_c", placeOfB.Add(hdl.Cat(cIsBelow.Repeat(last.Width()-1), hdl.True)))
	c := s.pathB.read(p, in.sweeping, placeOfC)

	// The cities round a need no ports of their own: they are the a of the proposals before and behind this one.
	fetched := p.Latency(c) + portLatency
	cityB, cityC := s.citiesB.read(p, hdl.True, hdl.At(p, p.Latency(c), b)), s.citiesC.read(p, in.sweeping, c)
	ahead := s.citiesA.read(p, hdl.True, hdl.At(p, p.Latency(c)-longestSegment, a))
	var along [longestSegment + 2]grid.Point // from p onwards
	for i := range along {
		along[i] = hdl.At(p, fetched+1-i, ahead)
	}
	cityP, cityA := along[0], along[1]
	cityE := hdl.Name(m, "city_e", hdl.Select(hdl.At(p, fetched, length), along[:longestSegment+1]...))
	cityN := hdl.Name(m, "city_n", hdl.Select(hdl.At(p, fetched, length), along[1:]...))

	// Three edges added, then three removed. The survey overrides these operands.
	hdl.Set(e.gauges.to, [gaugeCount]grid.Point{cityN, cityA, cityC, cityA, cityN, cityC})
	m.If(in.sweeping, func() { hdl.Set(e.gauges.from, [gaugeCount]grid.Point{cityP, cityB, cityE, cityP, cityE, cityB}) })
	edges := hdl.Enter(p, fetched+e.gauges.latency, e.gauges.bearings)
	var swaps [gaugeCount / 2]hdl.Signal
	for i := range swaps {
		swaps[i] = p.Stage(fmt.Sprint("swap_", i), edges[i].Distance.SubWide(edges[i+len(swaps)].Distance))
	}
	change := p.Stage("change", swaps[0].AddWide(swaps[1]).AddWide(swaps[2]))

	heat := near.Scale.Extend(near.Scale.Width() + 2).AsSigned()
	temperature := p.Stage("heat", heat.Add(p.Static(in.schedule.temperature).Resize(heat.Width())))
	draw := hdl.At(p, p.Latency(swaps[0])-metropolis.Latency, metropolis.Draw{Temperature: temperature, Chance: chance})
	allowance := metropolis.Allowance(p, "metropolis", draw, edges[0].Distance.Width()+1)
	allowance = p.Stage("allowance", parts.Gate(p.Static(in.schedule.isWarm), allowance))

	// The edge b-c ends at the cut, which lies reach places on from a.
	at := hdl.At(p, p.Latency(placeOfB), in.at)
	room := p.Stage("room", last.Or(mirror).Sub(at))
	cut := p.Stage("cut", placeOfB.Xor(mirror).Add(afterB.Extend(last.Width())))
	reach := p.Stage("reach", cut.SubWide(at))
	offEnd := p.Stage("off_end", hdl.Mux(cIsBelow, placeOfB.Is(0), placeOfB.Eq(last)))
	isNear := reach.AsUnsigned().Below(longestSegment + 1)
	touches := p.Stage("touches", isNear.And(reach.Low(2).Le(length)).Or(length.Is(0).And(reach.Is(1).Or(reach.Is(-1)))))
	fits := p.Stage("fits", room.Ge(length.Extend(room.Width())).AndNot(offEnd))
	legal := p.Stage("legal", fits.AndNot(touches))

	onward := reach.MSB().Not()
	v := verdict{
		accept: p.Stage("accept", legal.And(change.Lt(allowance.Extend(change.Width()).AsSigned()))),
		isLast: p.Stage("is_last", room.Is(0)),
		change: change,
		move: hdl.Stage(p, "move", move{
			Origin:     hdl.Mux(onward.Eq(afterB), placeOfB, placeOfC),
			Downwards:  onward.Ne(mirrored),
			LastOffset: hdl.Mux(onward, reach.Minus(1), length.Extend(reach.Width()).AsSigned().Add(reach.Not())).Low(last.Width()),
			Length:     length,
			Flips:      afterB.Not(),
		}),
	}
	depth := p.Latency(v.accept)
	return hdl.At(p, depth, v), depth
}
