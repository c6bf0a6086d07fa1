package solver

import (
	"context"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// routeBatches returns an open path through each batch, such as the holes of a drill's tool.
func (s *solver) routeBatches(ctx context.Context, in *instance.Instance) (tour []int, err error) {
	for _, batch := range in.Batches {
		if len(batch) == 0 {
			continue
		}
		alone := &instance.Instance{Cities: pick(in.Cities, batch), Metric: in.Metric}
		alone.Weight = func(a, b int) float64 { return in.Weight(batch[a], batch[b]) }
		placeOf := func(city *int) *int {
			if city == nil {
				return nil
			}
			place := slices.Index(batch, *city)
			return &place
		}
		alone.Ends = instance.Ends{Start: placeOf(in.Ends.Start), End: placeOf(in.Ends.End)}
		order, err := s.routeOpen(ctx, alone)
		if err != nil {
			return nil, err
		}
		tour = append(tour, pick(batch, order)...)
	}
	return keepShorter(in, tour), nil
}

// keepShorter gives each batch the path that it came with or the one in the tour, in either direction. The result is
// no longer than the given order, with the moves between batches or without.
func keepShorter(in *instance.Instance, tour instance.Tour) instance.Tour {
	given := in.GivenTour()
	if in.Ends.Start != nil || in.Ends.End != nil { // so there is one batch
		if in.Check(given) == nil && in.Length(given) <= in.Length(tour) {
			return given
		}
		return tour
	}
	var batches []choices
	for i, path := range in.Paths(tour) {
		if len(path) > 0 {
			batches = append(batches, choicesOf(in, in.Batches[i], path))
		}
	}
	best := cheapestSequence(in, batches)
	if in.Program != nil && in.Travel(best) > in.Travel(given) {
		best = improveInPlace(in, batches)
	}
	if in.Program != nil && (in.Travel(best) >= in.Travel(given) && in.Length(best) >= in.Length(given)) {
		return given
	}
	return best
}

// choices are the paths that a batch may take. The first is the one that it came with.
type choices [][]int

func choicesOf(in *instance.Instance, given, found []int) choices {
	paths := choices{given}
	if length := ruler(in.Distance).along; length(found) < length(given) {
		paths = append(paths, found)
	}
	for _, path := range slices.Clone(paths) {
		back := slices.Clone(path)
		slices.Reverse(back)
		paths = append(paths, back)
	}
	return paths
}

// cheapestSequence makes the choices that travel least. A program's machine sets out from the origin.
func cheapestSequence(in *instance.Instance, batches []choices) instance.Tour {
	type way struct {
		travel float64
		before int // the choice for the batch before
	}
	ways := make([][]way, len(batches))
	for i, paths := range batches {
		for _, path := range paths {
			var best way
			if i == 0 && in.Program != nil {
				best.travel = in.Metric.Distance(instance.Point{}, in.Cities[path[0]])
			} else if i > 0 {
				best.travel = math.Inf(1)
				for choice, before := range batches[i-1] {
					travel := ways[i-1][choice].travel + in.Distance(before[len(before)-1], path[0])
					if travel < best.travel {
						best = way{travel, choice}
					}
				}
			}
			best.travel += ruler(in.Distance).along(path)
			ways[i] = append(ways[i], best)
		}
	}
	choice, last := 0, ways[len(ways)-1]
	for other := range last {
		if last[other].travel < last[choice].travel {
			choice = other
		}
	}
	chosen := make([][]int, len(batches))
	for i := len(batches) - 1; i >= 0; i-- {
		chosen[i], choice = batches[i][choice], ways[i][choice].before
	}
	return slices.Concat(chosen...)
}

// improveInPlace starts from a program's own order, and changes a batch only if the machine then travels less.
// Unlike cheapestSequence, it holds where batches are interleaved.
func improveInPlace(in *instance.Instance, batches []choices) (tour instance.Tour) {
	visits := in.Visits(in.GivenTour())
	for _, paths := range batches {
		places := paths[0]
		travelWith := func(path []int) (travel float64) {
			for i, place := range places {
				visits[place] = path[i]
			}
			for i, place := range places {
				if place > 0 {
					travel += in.Distance(visits[place-1], visits[place])
				}
				if next := place + 1; next < len(visits) && (i+1 == len(places) || places[i+1] != next) {
					travel += in.Distance(visits[place], visits[next])
				}
			}
			return travel
		}
		best, least := paths[0], math.Inf(1)
		for _, path := range paths {
			if travel := travelWith(path); travel < least {
				best, least = path, travel
			}
		}
		travelWith(best)
		tour = append(tour, best...)
	}
	return tour
}
