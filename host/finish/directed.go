package finish

import (
	"context"
	"math"
	"slices"
)

// Where the way back differs, reversing a stretch changes its length. So a directed step makes two exchanges at once,
// which swap two stretches at the head of the path (Kanellakis and Papadimitriou, 1980): the loose end gets a city
// before it, which closes a loop, and the city after that one gets a city of the loop before it, which opens it again.

// bestSwaps is bestSteps for a directed graph.
func (s *search) bestSwaps(last step, best []step, most int) []step {
	c := &s.chain
	before := s.incoming
	if c.direction < 0 {
		before = s.neighbours
	}
	for _, closer := range before[last.loose] {
		gain := last.gain - closer.distance
		if gain <= c.bestGain {
			break
		}
		s.work++
		end := s.indexOf(closer.node)
		if end == 0 || closer.node == c.base || s.beside(closer.node, c.direction) == last.loose {
			continue
		}
		after := s.nodeAt(end + 1)
		if s.beside(closer.node, c.direction) != after || !s.mayCut(closer.node, after) { // added, or fixed
			continue
		}
		firstCut := s.along(closer.node, after)
		for _, opener := range before[after] {
			if gain+firstCut-opener.distance <= c.bestGain {
				break
			}
			s.work++
			split := s.indexOf(opener.node)
			if split >= end {
				continue
			}
			loose := s.nodeAt(split + 1)
			if s.beside(opener.node, c.direction) != loose || !s.mayCut(opener.node, loose) {
				continue
			}
			cut := s.along(opener.node, loose)
			best = ranked(best, most, step{
				joined: closer.node, loose: loose, head: end + 1, swapped: split + 1,
				gain:  gain + firstCut - opener.distance + cut,
				scale: last.scale + math.Abs(closer.distance) + math.Abs(firstCut) + math.Abs(opener.distance) + math.Abs(cut),
			})
		}
	}
	return best
}

// applySwap makes a directed step, whose path starts at loose.
func (s *search) applySwap(loose node, next step) {
	direction := s.chain.direction
	s.enqueue(s.beside(next.joined, direction), s.beside(next.loose, -direction))
	if direction > 0 {
		s.swap(s.places[loose], next.swapped, next.head-next.swapped)
	} else {
		s.swap(s.places[next.joined], next.head-next.swapped, next.swapped)
	}
}

// turnRound is the kick that reverses one stretch, which no directed chain does. It returns the loss.
func (s *search) turnRound() (loss float64) {
	stretch := span{s.random.Int32N(s.size()), 2 + s.random.Int32N(min(longestKick, s.size()-2))}
	before, first := s.at(stretch.from-1), s.at(stretch.from)
	last, after := s.at(stretch.from+stretch.count-1), s.at(stretch.from+stretch.count)
	if !s.mayCut(before, first) || !s.mayCut(last, after) || first == s.gap {
		return 0
	}
	for i := range stretch.count - 1 {
		a, b := s.at(stretch.from+i), s.at(stretch.from+i+1)
		if b == s.gap { // the path's ends would change places
			return 0
		}
		loss += s.length(b, a) - s.length(a, b)
	}
	s.reverse(stretch)
	s.enqueue(before, first, last, after)
	return loss + s.length(before, last) + s.length(first, after) - s.length(before, first) - s.length(last, after)
}

// startFromAverages searches with the mean of the two directions, and goes on from that tour if it is the shorter.
// Road times are nearly symmetric, and reversals then find far more than swaps do.
func (s *search) startFromAverages(ctx context.Context, kicks int) {
	averaged := newSearch(ctx, s.averaged(ctx), s.where, s.random)
	averaged.run(ctx, kicks, func(int) {})
	if ctx.Err() != nil {
		return
	}
	starts := [][]node{slices.Clone(s.result()), averaged.result()}
	if s.where.closed || s.where.firstIsFree && s.where.lastIsFree {
		starts = append(starts, slices.Clone(starts[1]))
		slices.Reverse(starts[2])
	}
	best, least := starts[0], math.Inf(1)
	for _, start := range starts {
		s.load(start)
		s.settle(ctx)
		if length := s.total(); length < least {
			best, least = slices.Clone(s.result()), length
		}
	}
	s.load(best)
}
