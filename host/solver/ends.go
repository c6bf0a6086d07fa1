package solver

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// endPair is a choice of ends. No path between them is shorter than the bound.
type endPair struct {
	start, end int
	bound      float64
}

// sampleCities is the most cities among which ends are sought.
const sampleCities = 256

// likelyEnds returns pairs of ends for a path of two or more points, the most promising first.
//
// It uses Held and Karp's bound. A path is a spanning tree, so the shortest tree is no longer. A toll on each city,
// paid by every edge there, changes all paths with the same ends alike; tolls that make the shortest tree nearly a
// path give a close bound, and the cities with the lowest tolls are those that no path wants to pass through.
func likelyEnds(ctx context.Context, points []instance.Point, ends instance.Ends, distance ruler) []endPair {
	fixed := cmp.Or(ends.Start, ends.End)
	sample := spreadOut(ctx, points, *cmp.Or(fixed, new(int)))
	if len(sample) < 2 { // all are in one place
		return nil
	}
	r := relaxation{firstIsEnd: fixed != nil}
	for _, a := range sample {
		row := make([]float64, len(sample))
		for i, b := range sample {
			row[i] = distance(a, b)
		}
		r.distances = append(r.distances, row)
	}
	tolls, bound := r.ascend()

	var pairs []endPair
	cheapest := r.byToll(tolls)
	cheapest = cheapest[:min(len(cheapest), mostTries+1)]
	for i, a := range cheapest {
		for _, b := range cheapest[i+1:] {
			pair := endPair{sample[a], sample[b], bound + tolls[a] + tolls[b] - tolls[cheapest[0]] - tolls[cheapest[1]]}
			if ends.End != nil {
				pair.start, pair.end = pair.end, pair.start
			}
			pairs = append(pairs, pair)
		}
		if r.firstIsEnd {
			break
		}
	}
	slices.SortStableFunc(pairs, func(a, b endPair) int { return cmp.Compare(a.bound, b.bound) })
	return pairs
}

// spreadOut returns a sample that starts with the given point, in which each is the furthest from those before it.
// It keeps the outline of the points and every outlier, which is where paths end.
func spreadOut(ctx context.Context, points []instance.Point, first int) []int {
	sample, gaps := []int{first}, slices.Repeat([]float64{math.Inf(1)}, len(points))
	for len(sample) < sampleCities && ctx.Err() == nil {
		newest, furthest, widest := points[sample[len(sample)-1]], 0, 0.0
		for i, p := range points {
			if gaps[i] = min(gaps[i], math.Abs(p.X-newest.X)+math.Abs(p.Y-newest.Y)); gaps[i] > widest {
				furthest, widest = i, gaps[i]
			}
		}
		if widest == 0 {
			break
		}
		sample = append(sample, furthest)
	}
	return sample
}

// relaxation is the problem of a shortest path, loosened to that of a shortest tree with two marked ends.
type relaxation struct {
	distances  [][]float64
	firstIsEnd bool
}

// ascend raises the tolls of crowded cities and lowers those of leaves. It returns the tolls of the best bound.
func (r relaxation) ascend() (best []float64, bound float64) {
	const rounds = 300
	tolls, push := make([]float64, len(r.distances)), make([]float64, len(r.distances))
	first, excess := r.shortestTree(tolls)
	best, bound = slices.Clone(tolls), first
	step := first / float64(len(tolls)) / 2
	for range rounds {
		if !slices.ContainsFunc(excess, func(edges int) bool { return edges != 0 }) { // the tree is a path
			break
		}
		for i := range tolls {
			push[i] = (push[i] + float64(excess[i])) / 2 // the memory damps the zigzag
			tolls[i] += step * push[i]
		}
		step *= 0.98
		var length float64
		if length, excess = r.shortestTree(tolls); length >= bound {
			best, bound = append(best[:0], tolls...), length
		}
	}
	return best, bound
}

// shortestTree returns the bound that the tolls give, and how many edges each city has more than in a path.
func (r relaxation) shortestTree(tolls []float64) (bound float64, excess []int) {
	type branch struct {
		city, parent int
		cost         float64
	}
	excess = slices.Repeat([]int{-2}, len(tolls))
	for _, end := range r.byToll(tolls)[:2] {
		excess[end]++
	}
	outside := make([]branch, len(tolls)-1)
	for i := range outside {
		outside[i] = branch{city: i + 1, cost: math.Inf(1)}
	}
	for newest := 0; len(outside) > 0; outside = outside[1:] {
		next, row := &outside[0], r.distances[newest]
		for i := range outside {
			b := &outside[i]
			if cost := row[b.city] + tolls[newest] + tolls[b.city]; cost < b.cost {
				b.parent, b.cost = newest, cost
			}
			if b.cost < next.cost {
				next = b
			}
		}
		bound += r.distances[next.parent][next.city]
		excess[next.parent]++
		excess[next.city]++
		newest, *next = next.city, outside[0]
	}
	for city, toll := range tolls {
		bound += toll * float64(excess[city])
	}
	return bound, excess
}

// byToll returns the cities in the order in which they would be ends: a fixed one, and then the cheapest.
func (r relaxation) byToll(tolls []float64) []int {
	cities := make([]int, len(tolls))
	for i := range cities {
		cities[i] = i
	}
	free := cities
	if r.firstIsEnd {
		free = cities[1:]
	}
	slices.SortStableFunc(free, func(a, b int) int { return cmp.Compare(tolls[a], tolls[b]) })
	return cities
}
