package finish

import (
	"math"
	"slices"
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
}

type step struct {
	joined, loose node
	reversed      int32   // how many cities at the head of the path
	gain          float64 // of the chain so far, left open
	scale         float64 // the sum of all lengths in the gain, which bounds its rounding error
}

const maxSteps = 25

// breadth is how many steps are tried at each depth; one at those beyond.
var breadth = [...]int{5, 3, 2}

// improveFrom applies the first chain from the base that shortens the ring, if any, and returns its gain.
func (s *search) improveFrom(base node, direction int32) float64 {
	loose := s.beside(base, direction)
	if !s.mayCut(base, loose) {
		return 0
	}
	c := &s.chain
	*c = chain{base: base, origin: s.places[loose], direction: direction, steps: c.steps[:0]}
	cut := s.length(base, loose)
	if !s.extend(step{loose: loose, gain: cut, scale: math.Abs(cut)}) {
		return 0
	}
	s.enqueue(base, loose)
	for _, next := range c.steps[:c.bestSteps] {
		s.turn(base, loose, next.loose)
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
	var room [5 + 1]step
	for _, next := range s.bestSteps(last, room[:0], tries) {
		c.steps = append(c.steps[:depth], next)
		// A gain within the rounding error is none, or two equal tours could take turns for ever.
		closing := s.length(next.loose, c.base)
		if gain := next.gain - closing; gain > c.bestGain && gain > 1e-13*(next.scale+math.Abs(closing)) {
			c.bestGain, c.bestSteps = gain, depth+1
		}
		if depth+1 < maxSteps && s.extend(next) || c.bestSteps > 0 {
			return true
		}
	}
	return false
}

// bestSteps fills best with up to so many steps that may follow the last, those of the largest gain first.
func (s *search) bestSteps(last step, best []step, most int) []step {
	c := &s.chain
	for _, n := range s.neighbours[last.loose] {
		if last.gain-n.distance <= c.bestGain {
			break
		}
		index := s.indexOf(n.node)
		if index < 2 || n.node == c.base || s.joins(last.loose, n.node) { // an edge that is there, or was cut
			continue
		}
		loose := s.nodeAt(index - 1)
		if !s.joins(loose, n.node) || !s.mayCut(loose, n.node) { // an edge that was added, or is fixed
			continue
		}
		cut := s.length(loose, n.node)
		next := step{n.node, loose, index, last.gain - n.distance + cut, last.scale + math.Abs(n.distance) + math.Abs(cut)}
		rank := len(best)
		for rank > 0 && best[rank-1].gain < next.gain {
			rank--
		}
		best = slices.Insert(best, rank, next)
		best = best[:min(len(best), most)]
	}
	return best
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
		index = c.steps[i].move(index)
	}
	return s.at(c.origin + index*c.direction)
}

// move returns where the step takes an index of the path, and also where it took it from.
func (s *step) move(index int32) int32 {
	if index < s.reversed {
		return s.reversed - 1 - index
	}
	return index
}
