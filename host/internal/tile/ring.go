// Package tile cuts a tour into tiles, and splices their refined paths back in. It does no searching.
//
// A tile's cities, in tour order, are a path. Where the tour leaves the tile and comes back, the path has a fixed edge,
// which stands for all that lies between.
package tile

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Ring is a tour under improvement. An open path is a ring whose closing edge is fixed.
type Ring struct {
	points   []instance.Point
	distance func(a, b int) float64
	order    []int32

	ends     *[2]int32 // of an open path
	fixed    map[[2]int32]bool
	hasFixed []bool // by city, to spare most looks at the map
	sites    []site // kept from cut to cut
}

// NewRing returns the closed tour that visits the points in an order. A change is kept or dropped by the distance
// given, which must be symmetric.
func NewRing(points []instance.Point, order []int, distance func(a, b int) float64) *Ring {
	r := &Ring{
		points: points, distance: distance, order: make([]int32, len(order)),
		fixed: make(map[[2]int32]bool), hasFixed: make([]bool, len(points)),
	}
	for place, city := range order {
		r.order[place] = int32(city)
	}
	return r
}

// Fix keeps an edge of the tour from being cut.
func (r *Ring) Fix(a, b int) {
	r.fixed[[2]int32{int32(min(a, b)), int32(max(a, b))}], r.hasFixed[a], r.hasFixed[b] = true, true, true
}

// Open makes a new ring a path that keeps its first and last city.
func (r *Ring) Open() {
	r.ends = &[2]int32{r.order[0], r.order[len(r.order)-1]}
	r.Fix(int(r.ends[0]), int(r.ends[1]))
}

// Size returns the number of cities.
func (r *Ring) Size() int { return len(r.order) }

// Order returns the present tour. A closed one may start anywhere.
func (r *Ring) Order() []int {
	start := 0
	if r.ends != nil {
		start = slices.Index(r.order, r.ends[0])
	}
	order := make([]int, len(r.order))
	for i := range order {
		order[i] = int(r.order[(start+i)%len(order)])
	}
	if r.ends != nil && order[len(order)-1] != int(r.ends[1]) {
		slices.Reverse(order[1:])
	}
	return order
}

// isFixed reports whether a tile must keep the edge between two places that follow each other in it.
func (r *Ring) isFixed(from, to int32) bool {
	if to != from+1 && (to != 0 || int(from) != len(r.order)-1) {
		return true
	}
	a, b := r.order[from], r.order[to]
	return r.hasFixed[a] && r.fixed[[2]int32{min(a, b), max(a, b)}]
}
