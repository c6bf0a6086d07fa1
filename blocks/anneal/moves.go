package anneal

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/selector"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// move is a way to rearrange a stretch of a route.
type move uint64

const (
	stay move = iota
	swap
	reverse
	shiftOne
	shiftTwo
	shiftBack
)

// source returns the place, in a stretch of so many points, of the point that the move brings to the given place.
func (mv move) source(place, points int) int {
	last := points - 1
	switch {
	case mv == reverse, mv == swap && (place == 0 || place == last):
		return last - place
	case mv == shiftOne:
		return (place + 1) % points
	case mv == shiftTwo:
		return (place + min(2, last)) % points
	case mv == shiftBack:
		return (place + last) % points
	}
	return place
}

// Widths of the tables' indices.
const (
	moveBits    = 3
	stretchBits = 4
	drawBits    = 5 // random bits that pick a stretch
)

// stretchNumber numbers the stretches of two or more places, so that those within the first n places come first.
func stretchNumber(first, last int) int { return last*(last-1)/2 + first }

func eachStretch(places int, visit func(first, last int)) {
	for last := 1; last < places; last++ {
		for first := range last {
			visit(first, last)
		}
	}
}

// propose returns base with a random move made on a random stretch, or as it is while measure is set.
func propose(p *hdl.Pipeline, plan *schedule, base selector.Order, measure hdl.Signal, random *lfsr.Fields) (trial selector.Order) {
	drawn := hdl.Lookup(hdl.Cat(p.Static(plan.isPaperTour), p.Static(plan.mode.Paper), random.Take(2)), hdl.U(moveBits), moveTable())
	kind := p.Stage("move", parts.Gate(measure.Not(), drawn))
	drawn = hdl.Lookup(hdl.Cat(p.Static(plan.pinned), p.Static(plan.movable).Low(2), random.Take(drawBits)), hdl.U(stretchBits), stretchTable())
	stretch := p.Stage("stretch", drawn)

	for place := range trial {
		source := p.Stage(fmt.Sprint("source_", place), hdl.Lookup(hdl.Cat(kind, stretch), slot, sourceTable(place)))
		trial[place] = p.Stage(fmt.Sprint("trial_", place), hdl.Select(source, base[:]...))
	}
	return trial
}

// moveTable lists the four moves that the tuned schedule, A3 and A2 each draw from.
func moveTable() (table []uint64) {
	tuned := [4]move{reverse, shiftOne, reverse, shiftBack}
	for _, moves := range [][4]move{tuned, {swap, swap, swap, swap}, tuned, {swap, shiftOne, swap, shiftTwo}} {
		for _, mv := range moves {
			table = append(table, uint64(mv))
		}
	}
	return table
}

// stretchTable spreads the random draws evenly over the stretches of the movable places.
// It is indexed by whether the first place is pinned, the number of movable places modulo four, and the draw.
func stretchTable() []uint64 {
	table := make([]uint64, 8<<drawBits)
	for pinned := range 2 {
		for movable := 2; movable <= golden.Ways-pinned; movable++ {
			var stretches []uint64
			eachStretch(movable, func(first, last int) {
				stretches = append(stretches, uint64(stretchNumber(first+pinned, last+pinned)))
			})
			for draw := range 1 << drawBits {
				table[(pinned*4+movable%4)<<drawBits|draw] = stretches[draw*len(stretches)>>drawBits]
			}
		}
	}
	return table
}

// sourceTable gives, for each move and stretch, the place whose point comes to the given place.
func sourceTable(place int) []uint64 {
	table := make([]uint64, 1<<(moveBits+stretchBits))
	for i := range table {
		table[i] = uint64(place)
	}
	for mv := stay; mv <= shiftBack; mv++ {
		eachStretch(golden.Ways, func(first, last int) {
			if first <= place && place <= last {
				table[int(mv)<<stretchBits|stretchNumber(first, last)] = uint64(first + mv.source(place-first, last-first+1))
			}
		})
	}
	return table
}
