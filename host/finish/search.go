package finish

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// search improves one stretch. It sees a path as a ring with one more node, the gap, which stands between the ends
// and is at no distance from any city. An end is fixed by forbidding to cut its edge to the gap.
type search struct {
	graph
	ring
	where  stretch
	random *rand.Rand

	gap   node      // or none, in a closed tour
	bound [][2]node // to each node by edges that may not be cut, or none
	table []float64 // every length, for a small ring

	queue  []node // from which a chain may gain
	queued []bool
	chain  chain
	depth  int   // the most steps in a chain
	work   int64 // neighbours looked at, which measures time alike on every machine

	started bool
	excess  float64 // of the ring over the shortest so far
	record  []node  // that one, while there is an excess
}

const none node = -1

const (
	mostTabled  = 1024 // nodes in a small ring
	longestKick = 50   // nodes in each stretch that a kick moves
)

// newSearch leaves the search unfit to run if ctx ends.
func newSearch(ctx context.Context, g graph, where stretch, random *rand.Rand) *search {
	size := len(g.neighbours)
	s := &search{graph: g, where: where, random: random, gap: none}
	if !where.closed {
		s.gap = node(size)
		size++
		s.neighbours, s.incoming = s.withGap(s.neighbours), s.withGap(s.incoming)
	}
	s.ring, s.queued, s.bound = newRing(size), make([]bool, size), slices.Repeat([][2]node{{none, none}}, size)
	for _, edge := range where.fixed {
		s.bind(edge[0], edge[1])
	}
	if !where.closed && !where.firstIsFree {
		s.bind(s.gap, 0)
	}
	if !where.closed && !where.lastIsFree {
		s.bind(s.gap, s.gap-1)
	}
	s.depth = maxSteps
	if g.directed {
		s.depth = 6 // of two exchanges each
	} else if size <= mostTabled {
		s.depth = 10 // the time is better spent on kicks
	}
	if size <= mostTabled {
		s.table = make([]float64, size*size)
		for a := node(0); int(a) < size && ctx.Err() == nil; a++ {
			for b := range a {
				there := s.measure(a, b)
				if s.table[int(a)*size+int(b)] = there; g.directed {
					there = s.measure(b, a)
				}
				s.table[int(b)*size+int(a)] = there
			}
		}
	}
	return s
}

// withGap offers every city the gap as a neighbour, if it may become an end.
func (s *search) withGap(lists [][]neighbour) [][]neighbour {
	if s.where.firstIsFree || s.where.lastIsFree {
		for n, list := range lists {
			lists[n] = slices.Insert(list, 0, neighbour{node: s.gap})
		}
	}
	return append(lists, nil)
}

func (s *search) bind(a, b node) {
	if s.mayCut(a, b) {
		s.bound[a], s.bound[b] = [2]node{b, s.bound[a][0]}, [2]node{a, s.bound[b][0]}
	}
}

func (s *search) mayCut(a, b node) bool { return s.bound[a][0] != b && s.bound[a][1] != b }

func (s *search) length(a, b node) float64 {
	if s.table != nil {
		return s.table[int(a)*len(s.nodes)+int(b)]
	}
	return s.measure(a, b)
}

func (s *search) measure(a, b node) float64 {
	if a == s.gap || b == s.gap {
		return 0
	}
	return s.distance(a, b)
}

func (s *search) total() (length float64) {
	for place, n := range s.nodes {
		length += s.length(n, s.at(int32(place)+1))
	}
	return length
}

// result returns the cities of the shortest ring so far in order, with each fixed end in its place.
func (s *search) result() []node {
	nodes := s.nodes
	if s.excess > 0 {
		nodes = s.record
	}
	if s.gap == none {
		return nodes
	}
	gap := slices.Index(nodes, s.gap)
	path := slices.Concat(nodes[gap+1:], nodes[:gap])
	if !s.where.firstIsFree && path[0] != 0 || !s.where.lastIsFree && path[len(path)-1] != s.gap-1 {
		slices.Reverse(path)
	}
	return path
}

// load puts the cities in another order.
func (s *search) load(cities []node) {
	if copy(s.nodes, cities); s.gap != none {
		s.nodes[s.gap] = s.gap
	}
	for place, n := range s.nodes {
		s.places[n] = int32(place)
	}
}

// run makes the tour locally shortest, and then tries so many kicks, or fewer if they take unusually long, as in tight
// clusters far apart. report hears of them as they are done. A further run goes on where the last one stopped.
func (s *search) run(ctx context.Context, kicks int, report func(kicks int)) {
	if s.directed && !s.started && s.size() > 2 {
		s.startFromAverages(ctx, kicks/4)
	}
	if s.size() < 4 || ctx.Err() != nil { // all rings of three are the same, but for their direction
		report(kicks)
		return
	}
	if !s.started {
		s.started = true
		s.settle(ctx)
	}
	const batch = 16
	slack, allowed := s.slack(), s.work
	workPerKick := int64(min(max(6*s.size()-1000, 800), 4000)) // a few hundred cities should take no noticeable time
	for ; kicks > 0 && ctx.Err() == nil; kicks -= batch {
		for range min(kicks, batch) {
			if allowed += workPerKick; s.work < allowed {
				s.try(ctx, slack)
			}
		}
		report(min(kicks, batch))
	}
}

// slack is by how much the ring may stray above the record, which leads out of a dead end: half of a usual edge.
func (s *search) slack() float64 {
	if s.size() > mostTabled { // a large ring always has room for gains elsewhere
		return 0
	}
	edges := make([]float64, s.size())
	for place, n := range s.nodes {
		edges[place] = math.Abs(s.length(n, s.at(int32(place)+1)))
	}
	slices.Sort(edges)
	return edges[len(edges)*3/4] / 2
}

// try kicks the ring and repairs it, and takes both back if the ring is then too long.
func (s *search) try(ctx context.Context, slack float64) {
	s.log = s.log[:0]
	var loss float64
	if s.directed && s.random.IntN(4) == 0 {
		loss = s.turnRound()
	} else {
		loss = s.kick()
	}
	loss -= s.descend(ctx, loss)
	switch excess := s.excess + loss; {
	case excess <= 0:
		s.excess = 0
	case loss <= 0:
		s.excess = excess
	case excess < slack:
		if s.excess == 0 {
			s.record = s.before(s.record)
		}
		s.excess = excess
	default:
		s.undo()
	}
}

func (s *search) enqueue(nodes ...node) {
	for _, n := range nodes {
		if !s.queued[n] {
			s.queued[n], s.queue = true, append(s.queue, n)
		}
	}
}

// settle makes the whole ring locally shortest.
func (s *search) settle(ctx context.Context) {
	s.enqueue(s.nodes...)
	s.descend(ctx, math.NaN())
	s.log = s.log[:0]
}

// descend applies chains until the queue is empty, and returns their gain. It stops at a gain of just the kick's loss,
// since the ring is then nearly always the one that was kicked. The bound on its turns is far above what a search
// takes, and ends one whose distances change as it reads them.
func (s *search) descend(ctx context.Context, loss float64) (gain float64) {
	for i := 0; i < min(len(s.queue), 100*len(s.nodes)) && (i%128 < 127 || ctx.Err() == nil); i++ {
		n := s.queue[i]
		s.queued[n] = false
		if gain += s.improveFrom(n, 1) + s.improveFrom(n, -1); math.Abs(gain-loss) < 1e-13*loss {
			gain = loss
			break
		}
	}
	for _, n := range s.queue {
		s.queued[n] = false
	}
	s.queue = s.queue[:0]
	return gain
}

// kick turns three stretches in a row, A B C, into C B A, which no one chain can undo. It returns the loss.
func (s *search) kick() (loss float64) {
	longest := min(longestKick, (s.size()-1)/3)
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
