package finish

import (
	"math"
)

// A chain cuts the ring between its base and a neighbour, which leaves a path with a loose end. Each step joins the
// loose end to a city further along and cuts the edge just before that city, which reverses the head of the path and
// gives it a new loose end. Joining that to the base closes the ring again.
//
// Nothing is written while a chain grows: a city's index in the path follows from its place in the ring by passing it
// through the reversals so far.
type chain struct {
	base      node
	origin    int32 // the place of the first loose end, whose index is 0
	direction int32 // of the path in the ring
	steps     []step
	bestGain  float64
	bestSteps int
	room      [maxSteps][5]step // for the steps that are tried at each depth
}

type step struct {
	joined, loose node
	head          int32   // how many cities at the head of the path are rearranged
	swapped       int32   // how many of those go behind the others, or 0 if all are reversed
	gain          float64 // of the chain so far, left open
	scale         float64 // the sum of all lengths in the gain, which bounds its rounding error
}

const maxSteps = 25

// breadth is how many steps are tried at each depth; one at those beyond.
var breadth = [...]int{5, 3}

// improveFrom applies the first chain from the base that shortens the ring, if any, and returns its gain.
func (s *search) improveFrom(base node, direction int32) float64 {
	loose := s.beside(base, direction)
	if !s.mayCut(base, loose) {
		return 0
	}
	c := &s.chain
	c.base, c.origin, c.direction = base, s.places[loose], direction
	c.steps, c.bestGain, c.bestSteps = c.steps[:0], 0, 0
	cut := s.along(base, loose)
	if !s.extend(step{loose: loose, gain: cut, scale: math.Abs(cut)}) {
		return 0
	}
	s.enqueue(base, loose)
	for _, next := range c.steps[:c.bestSteps] {
		if s.directed {
			s.applySwap(loose, next)
		} else {
			s.turn(base, loose, next.loose)
		}
		s.enqueue(next.joined, next.loose)
		loose = next.loose
	}
	return c.bestGain
}

// extend tries the best steps after the last one. It reports whether the chain has a gain, and then keeps its steps.
func (s *search) extend(last step) bool {
	c := &s.chain
	depth, tries := len(c.steps), 1
	if depth < len(breadth) {
		tries = breadth[depth]
	}
	for _, next := range s.bestSteps(last, c.room[depth][:0], tries) {
		c.steps = append(c.steps[:depth], next)
		// A gain within the rounding error is none, or two equal tours could take turns for ever.
		closing := s.along(c.base, next.loose)
		if gain := next.gain - closing; gain > c.bestGain && gain > 1e-13*(next.scale+math.Abs(closing)) {
			c.bestGain, c.bestSteps = gain, depth+1
		}
		if depth+1 < s.depth && s.extend(next) || c.bestSteps > 0 {
			return true
		}
	}
	return false
}

// bestSteps fills best with up to so many steps that may follow the last, those of the largest gain first.
func (s *search) bestSteps(last step, best []step, most int) []step {
	if s.directed {
		return s.bestSwaps(last, best, most)
	}
	c := &s.chain
	for _, n := range s.neighbours[last.loose] {
		if last.gain-n.distance <= c.bestGain {
			break
		}
		s.work++
		index := s.indexOf(n.node)
		if index < 2 || n.node == c.base || s.joins(last.loose, n.node) { // an edge that is there, or was cut
			continue
		}
		loose := s.nodeAt(index - 1)
		if !s.joins(loose, n.node) || !s.mayCut(loose, n.node) { // an edge that was added, or is fixed
			continue
		}
		cut := s.length(loose, n.node)
		best = ranked(best, most, step{
			joined: n.node, loose: loose, head: index,
			gain: last.gain - n.distance + cut, scale: last.scale + math.Abs(n.distance) + math.Abs(cut),
		})
	}
	return best
}

// ranked adds a step to a list of at most so many, in which those of the largest gain come first.
func ranked(best []step, most int, next step) []step {
	if len(best) < most {
		best = best[:len(best)+1]
	} else if best[most-1].gain >= next.gain {
		return best
	}
	rank := len(best) - 1
	for ; rank > 0 && best[rank-1].gain < next.gain; rank-- {
		best[rank] = best[rank-1]
	}
	best[rank] = next
	return best
}

// along measures from a to b as the chain's path runs, which may be against the direction of travel.
func (s *search) along(a, b node) float64 {
	if s.chain.direction < 0 {
		a, b = b, a
	}
	return s.length(a, b)
}

func (s *search) indexOf(n node) int32 {
	c := &s.chain
	index := s.wrap((s.places[n] - c.origin) * c.direction)
	for i := range c.steps {
		index = c.steps[i].move(index)
	}
	return index
}

func (s *search) nodeAt(index int32) node {
	c := &s.chain
	for i := len(c.steps) - 1; i >= 0; i-- {
		index = c.steps[i].moveBack(index)
	}
	return s.at(c.origin + index*c.direction)
}

// move returns where the step takes an index of the path.
func (s *step) move(index int32) int32 { return s.shift(index, s.swapped) }

// moveBack returns where the step took an index from.
func (s *step) moveBack(index int32) int32 { return s.shift(index, s.head-s.swapped) }

func (s *step) shift(index, by int32) int32 {
	switch {
	case index >= s.head:
		return index
	case s.swapped == 0:
		return s.head - 1 - index
	case index < by:
		return index + s.head - by
	}
	return index - by
}
