package solver

import (
	"context"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// A path of up to triedCities / mostTries cities tries mostTries pairs of ends, and longer ones fewer, down to one.
const (
	mostTries   = 6
	triedCities = 2048
)

// routeOpen returns an open path. The core needs both ends, so for free ones it tries the likeliest, and also a
// closed tour with an edge left out. The shortest wins.
func (s *solver) routeOpen(ctx context.Context, in *instance.Instance) ([]int, error) {
	p, ends := s.whole(in), in.Ends
	if len(p.points) == 1 {
		return []int{0}, nil
	}
	if ends.Start != nil && ends.End != nil {
		return s.routeBetween(ctx, p, *ends.Start, *ends.End)
	}
	distance := unrounded(in)
	closed, err := s.routeAfresh(ctx, p)
	if err != nil {
		return nil, err
	}
	best := cutOpen(closed, ends, distance)
	least := distance.along(best)

	// One more edge closes any path, so better ends can save no more than the cities' width.
	if in.Metric.InPlane() && grid.Bounds(p.points).Span() < least/200 {
		return best, nil
	}
	pairs := likelyEnds(ctx, p.points, ends, distance)
	for _, pair := range pairs[:min(len(pairs), mostTries, max(triedCities/len(p.points), 1))] {
		if pair.bound >= least*(1-1e-9) {
			break
		}
		path, err := s.routeBetween(ctx, p, pair.start, pair.end)
		if err != nil {
			return nil, err
		}
		if length := distance.along(path); length < least {
			best, least = path, length
		}
	}
	if ends.Start == nil && ends.End == nil && best[0] > best[len(best)-1] {
		slices.Reverse(best)
	}
	return best, ctx.Err()
}

// routeBetween returns the path from one of the points to another, which are the anchors of the rest.
func (s *solver) routeBetween(ctx context.Context, p problem, start, end int) ([]int, error) {
	inner := make([]int, 0, len(p.points))
	for i := range p.points {
		if i != start && i != end {
			inner = append(inner, i)
		}
	}
	if len(inner) == 0 {
		return []int{start, end}, nil
	}
	order, err := s.routeAfresh(ctx, problem{
		points: pick(p.points, inner), anchors: &[2]instance.Point{p.points[start], p.points[end]}, centroids: p.centroids,
	})
	return slices.Concat([]int{start}, pick(inner, order), []int{end}), err
}

// cutOpen leaves out the longest edge that a closed tour can spare. At most one of the ends is fixed.
func cutOpen(tour []int, ends instance.Ends, distance ruler) []int {
	isEnd := func(city int) bool {
		return ends.Start == nil && ends.End == nil || ends.Start != nil && *ends.Start == city || ends.End != nil && *ends.End == city
	}
	cut, longest := 0, math.Inf(-1)
	for place, to := range tour {
		if from := tour[(place+len(tour)-1)%len(tour)]; (isEnd(from) || isEnd(to)) && distance(from, to) > longest {
			cut, longest = place, distance(from, to)
		}
	}
	path := startingAt(tour, cut)
	if ends.Start != nil && path[0] != *ends.Start || ends.End != nil && path[0] == *ends.End {
		slices.Reverse(path)
	}
	return path
}

// ruler measures between two cities.
type ruler func(a, b int) float64

// unrounded measures as the instance does, but also tells apart the edges that TSPLIB's rounding makes equal.
func unrounded(in *instance.Instance) ruler {
	if in.Metric == instance.Explicit {
		return in.Distance
	}
	return func(a, b int) float64 { return in.Metric.Unrounded(in.Cities[a], in.Cities[b]) }
}

func (distance ruler) along(path []int) (length float64) {
	for i := 1; i < len(path); i++ {
		length += distance(path[i-1], path[i])
	}
	return length
}
