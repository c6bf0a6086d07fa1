package finish

import (
	"context"
	"math/rand/v2"
	"slices"
)

// search improves one stretch. It sees a path as a ring with one more node, the gap, which stands between the ends
// and is at no distance from any city. An end is fixed by forbidding to cut its edge to the gap.
type search struct {
	graph
	ring
	random *rand.Rand

	gap    node    // or none, in a closed tour
	pinned [2]node // the first and the last city, or none for one that is free

	queue  []node // from which a chain may gain
	queued []bool
	chain  chain
}

const none node = -1

func newSearch(g graph, where stretch, random *rand.Rand) *search {
	size := len(g.neighbours)
	s := &search{graph: g, random: random, gap: none, pinned: [2]node{none, none}}
	if !where.closed {
		s.gap = node(size)
		size++
		if !where.firstIsFree {
			s.pinned[0] = 0
		}
		if !where.lastIsFree {
			s.pinned[1] = s.gap - 1
		}
		if where.firstIsFree || where.lastIsFree {
			for n, list := range s.neighbours {
				s.neighbours[n] = slices.Insert(list, 0, neighbour{node: s.gap})
			}
		}
		s.neighbours = append(s.neighbours, nil)
	}
	s.ring, s.queued = newRing(size), make([]bool, size)
	return s
}

func (s *search) length(a, b node) float64 {
	if a == s.gap || b == s.gap {
		return 0
	}
	return s.distance(a, b)
}

func (s *search) mayCut(a, b node) bool {
	if a == s.gap {
		a, b = b, a
	}
	return b != s.gap || a != s.pinned[0] && a != s.pinned[1]
}

// result returns the cities in order, with each fixed end in its place.
func (s *search) result() []node {
	if s.gap == none {
		return s.nodes
	}
	gap := s.places[s.gap]
	path := slices.Concat(s.nodes[gap+1:], s.nodes[:gap])
	if path[0] == s.pinned[1] || path[len(path)-1] == s.pinned[0] {
		slices.Reverse(path)
	}
	return path
}

// run makes the tour locally shortest, and then tries so many kicks. report hears of them as they are done.
func (s *search) run(ctx context.Context, kicks int, report func(kicks int)) error {
	if s.size() < 4 { // all rings of three are the same
		return nil
	}
	s.enqueue(s.nodes...)
	s.descend(ctx)
	const batch = 256
	for ; kicks > 0 && ctx.Err() == nil; kicks -= batch {
		for range min(kicks, batch) {
			s.log = s.log[:0]
			if loss := s.kick(); s.descend(ctx) < loss {
				s.undo()
			}
		}
		report(min(kicks, batch))
	}
	return ctx.Err()
}

func (s *search) enqueue(nodes ...node) {
	for _, n := range nodes {
		if !s.queued[n] {
			s.queued[n], s.queue = true, append(s.queue, n)
		}
	}
}

// descend applies chains until the queue is empty, and returns their gain.
func (s *search) descend(ctx context.Context) (gain float64) {
	for i := 0; i < len(s.queue) && (i%1024 < 1023 || ctx.Err() == nil); i++ {
		n := s.queue[i]
		s.queued[n] = false
		gain += s.improveFrom(n, 1) + s.improveFrom(n, -1)
	}
	s.queue = s.queue[:0]
	return gain
}

// kick turns three stretches in a row, A B C, into C B A, which no one chain can undo. It returns the loss.
func (s *search) kick() (loss float64) {
	longest := min(50, (s.size()-1)/3)
	cuts := [4]int32{s.random.Int32N(s.size())} // the first place of each stretch, and the place after them
	for i := range 3 {
		cuts[i+1] = cuts[i] + 1 + s.random.Int32N(longest)
	}
	var before, after [4]node
	for i, cut := range cuts {
		if before[i], after[i] = s.at(cut-1), s.at(cut); !s.mayCut(before[i], after[i]) {
			return 0
		}
	}
	for i := range cuts {
		loss += s.length(before[i], after[(i+2)%4]) - s.length(before[i], after[i])
		s.enqueue(before[i], after[i])
	}
	for i := range 3 {
		s.reverse(span{cuts[i], cuts[i+1] - cuts[i]})
	}
	s.reverse(span{cuts[0], cuts[3] - cuts[0]})
	return loss
}
