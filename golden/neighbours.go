package golden

import (
	"cmp"
	"math"
	"slices"
)

// Neighbours is the number of cities towards which refinement proposes moves from a city.
const Neighbours = 6

// Neighbourhood is what a city of a window knows about the others.
type Neighbourhood struct {
	// Nearest ranks the nearest city of each octant, and is filled up with the city itself. Looking all round finds
	// the links between dense groups, which a plain list of the nearest misses, and needs little sorting in hardware.
	Nearest [Neighbours]int
	// Scale is the distance to the third of them, or to the last if there are fewer.
	Scale Log
}

// Neighbourhoods returns that of each city. Distances are compared as Logs, and ties go to the lower index.
func (m Metric) Neighbourhoods(cities []Point) []Neighbourhood {
	all := make([]Neighbourhood, len(cities))
	for i := range cities {
		all[i] = m.neighbourhood(cities, i)
	}
	return all
}

type candidate struct {
	city     int
	distance Log
	horizon  Cost // no metric is less than the gap along an axis, so a city with a larger gap cannot win
}

func (m Metric) neighbourhood(cities []Point, self int) (n Neighbourhood) {
	var octants [8]candidate
	for o := range octants {
		octants[o] = candidate{self, math.MaxInt, math.MaxInt}
	}
	// Starting at the city itself draws the horizons in early, for the tour stays near it a while.
	from := cities[self]
	for _, step := range [...]int{1, -1} {
		for other := self + step; other >= 0 && other < len(cities); other += step {
			to := cities[other]
			dx, dy := gap(from.X, to.X), gap(from.Y, to.Y)
			best := &octants[isLess(Cost(to.X), Cost(from.X))|isLess(Cost(to.Y), Cost(from.Y))<<1|isLess(dx, dy)<<2]
			if max(dx, dy) > best.horizon {
				continue
			}
			if d := LogOf(m.Distance(from, to)); d < best.distance || d == best.distance && other < best.city {
				*best = candidate{other, d, (d + 1).Exp()}
			}
		}
	}

	slices.SortStableFunc(octants[:], func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	for rank, c := range octants[:Neighbours] {
		n.Nearest[rank] = c.city
		if rank < 3 && c.city != self {
			n.Scale = c.distance
		}
	}
	return n
}

// isLess returns 1 if a < b, and 0 otherwise, without a branch.
func isLess(a, b Cost) uint { return uint(uint64(a-b) >> 63) }
