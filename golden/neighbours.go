package golden

import (
	"math"
	"slices"
)

// Neighbourhood is what a city of a window knows about the others.
type Neighbourhood struct {
	// Nearest holds the nearest city in each octant, or the city itself where the octant is empty. Looking all round
	// finds the links between dense groups, which a list of the k nearest misses, and needs no sorting in hardware.
	Nearest [8]int
	// Scale is the distance to the third nearest of them, or to the farthest if there are fewer.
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

func (m Metric) neighbourhood(cities []Point, self int) (n Neighbourhood) {
	const empty = math.MaxInt
	var distance [8]Log
	var horizon [8]Cost // no metric is less than the gap along an axis, so a city beyond this cannot win
	for o := range n.Nearest {
		n.Nearest[o], distance[o], horizon[o] = self, empty, empty
	}
	// Start at the city itself: the tour stays near it for a while, which draws the horizons in early.
	from := cities[self]
	consider := func(other int) {
		to := cities[other]
		dx, dy := gap(from.X, to.X), gap(from.Y, to.Y)
		o := isLess(Cost(to.X), Cost(from.X)) | isLess(Cost(to.Y), Cost(from.Y))<<1 | isLess(dx, dy)<<2
		if max(dx, dy) > horizon[o] {
			return
		}
		if d := LogOf(m.Distance(from, to)); d < distance[o] || d == distance[o] && other < n.Nearest[o] {
			n.Nearest[o], distance[o], horizon[o] = other, d, (d + 1).Exp()
		}
	}
	for other := self + 1; other < len(cities); other++ {
		consider(other)
	}
	for other := self - 1; other >= 0; other-- {
		consider(other)
	}

	slices.Sort(distance[:])
	for _, d := range distance[:3] {
		if d != empty {
			n.Scale = d
		}
	}
	return n
}

// isLess returns 1 if a < b, and 0 otherwise, without a branch.
func isLess(a, b Cost) uint { return uint(uint64(a-b) >> 63) }
