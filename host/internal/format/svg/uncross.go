package svg

import (
	"cmp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Uncross returns the tour with no edge crossing another, unless one of the two is fixed. Reversing the stretch between
// two edges that cross always shortens a tour, so this ends. The first city stays, and so does a path's last.
func Uncross(in *instance.Instance, tour instance.Tour) instance.Tour {
	u := &uncrosser{cities: in.Cities, tour: slices.Clone(tour), places: make([]int, len(tour)), isOpen: in.IsOpen()}
	for place, city := range tour {
		u.places[city] = place
	}
	fixed := make(map[edge]bool)
	for _, e := range in.Fixed {
		fixed[e], fixed[edge{e[1], e[0]}] = true, true
	}
	for u.changed = true; u.changed; {
		u.changed = false
		edges := make([]edge, 0, len(tour))
		for from, to := range in.Edges(u.tour) {
			if in.Cities[from] != in.Cities[to] && !fixed[edge{from, to}] {
				edges = append(edges, edge{from, to})
			}
		}
		u.search(edges)
	}
	return u.tour
}

type edge = [2]int

type uncrosser struct {
	cities          []instance.Point
	tour            instance.Tour
	places          []int
	isOpen, changed bool
}

// search halves the plane until few edges are left in each part, and tries those in pairs.
func (u *uncrosser) search(edges []edge) {
	const few = 24
	if len(edges) > few {
		low, high := u.halve(edges, func(p instance.Point) float64 { return p.X })
		if l, h := u.halve(edges, func(p instance.Point) float64 { return p.Y }); max(len(l), len(h)) < max(len(low), len(high)) {
			low, high = l, h
		}
		// Otherwise so many edges lie in both halves that trying all pairs is less work.
		if len(low)*len(low)+len(high)*len(high) < len(edges)*len(edges) {
			u.search(low)
			u.search(high)
			return
		}
	}
	for i, e := range edges {
		for _, f := range edges[:i] {
			if u.meet(e, f) {
				u.exchange(e, f)
			}
		}
	}
}

// halve parts edges at a median of one coordinate. Those that span it go to both sides.
func (u *uncrosser) halve(edges []edge, along func(instance.Point) float64) (low, high []edge) {
	var sample []float64
	for i := 0; i < len(edges); i += len(edges)/64 + 1 {
		sample = append(sample, along(u.cities[edges[i][0]]))
	}
	slices.Sort(sample)
	middle := sample[len(sample)/2]
	for _, e := range edges {
		a, b := along(u.cities[e[0]]), along(u.cities[e[1]])
		if min(a, b) < middle {
			low = append(low, e)
		}
		if max(a, b) >= middle {
			high = append(high, e)
		}
	}
	return low, high
}

// meet reports whether two edges with no city in common cross or touch. It may also say so of two on one line.
func (u *uncrosser) meet(e, f edge) bool {
	if e[0] == f[0] || e[0] == f[1] || e[1] == f[0] || e[1] == f[1] {
		return false
	}
	straddles := func(line, ends edge) bool {
		a, b, p, q := u.cities[line[0]], u.cities[line[1]], u.cities[ends[0]], u.cities[ends[1]]
		side := func(p instance.Point) int { return cmp.Compare((b.X-a.X)*(p.Y-a.Y), (b.Y-a.Y)*(p.X-a.X)) }
		return side(p)*side(q) <= 0
	}
	return straddles(e, f) && straddles(f, e)
}

// exchange reverses the stretch between two edges, if the tour still has both and that shortens it.
func (u *uncrosser) exchange(e, f edge) {
	i, j := u.start(e), u.start(f)
	if i, j = min(i, j), max(i, j); i < 0 {
		return
	}
	length := func(from, to int) float64 {
		return instance.Euclidean.Distance(u.cities[u.tour[from]], u.cities[u.tour[to%len(u.tour)]])
	}
	if length(i, j)+length(i+1, j+1) >= (1-1e-14)*(length(i, i+1)+length(j, j+1)) {
		return
	}
	slices.Reverse(u.tour[i+1 : j+1])
	for place := i + 1; place <= j; place++ {
		u.places[u.tour[place]] = place
	}
	u.changed = true
}

// start returns the place where an edge starts, or -1 if the tour no longer has it.
func (u *uncrosser) start(e edge) int {
	low, high := min(u.places[e[0]], u.places[e[1]]), max(u.places[e[0]], u.places[e[1]])
	switch {
	case high == low+1:
		return low
	case !u.isOpen && high-low == len(u.tour)-1:
		return high
	}
	return -1
}
