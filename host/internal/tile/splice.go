package tile

import "slices"

// Each tile's new path leaves one tour by itself, but two together may leave several cycles. So the paths are put back
// one at a time, and each is tried on a graph that has only the ends of the edges that change.

// end is one end of an edge that a tile cuts. The two ends of an edge differ only in their lowest bit, and the even one
// comes first in the tour.
type end = int32

// change is what a device did to one tile.
type change struct {
	cuts      []int32 // the place in the tour that each cut edge leaves
	joins     []end   // the end to which each end is now joined
	exchanges []exchange
}

// exchange is a part of a change that shares no city with the others, so it may be kept or dropped by itself if that
// leaves one tour.
type exchange struct {
	ends []end
	gain float64
}

// splicer numbers the ends of all changes in a row.
type splicer struct {
	changes []change
	first   []end // of each change, and then the number of ends
	mate    []end // the end to which each is joined, as far as that is decided
	gain    float64
}

// splice returns the tour with all that can be kept of the changes, and by how much that is shorter.
func splice(tour []int32, changes []change) ([]int32, float64) {
	s := splicer{changes: changes, first: []end{0}}
	var cuts []uint64 // place, and then even end
	for _, c := range changes {
		for _, place := range c.cuts {
			cuts = append(cuts, uint64(place)<<32|uint64(len(s.mate)))
			s.mate = append(s.mate, end(len(s.mate)+1), end(len(s.mate)))
		}
		s.first = append(s.first, end(len(s.mate)))
	}
	if len(cuts) == 0 {
		return tour, 0
	}
	slices.Sort(cuts)
	// Between two cuts lies a strand that stays as it is.
	across, places := make([]end, len(s.mate)), make([]int, len(s.mate))
	for i, cut := range cuts {
		from, to := end(cut)+1, end(cuts[(i+1)%len(cuts)])
		across[from], across[to] = to, from
		places[from-1], places[from] = int(cut>>32), int(cut>>32+1)%len(tour)
	}
	s.decide(0, len(changes), across)

	spliced := make([]int32, 0, len(tour))
	for at := end(1); len(spliced) < len(tour); at = s.mate[across[at]] {
		start, from, to := len(spliced), places[at], places[across[at]]
		if at&1 == 0 {
			from, to = to, from
		}
		if from > to {
			spliced, from = append(spliced, tour[from:]...), 0
		}
		if spliced = append(spliced, tour[from:to+1]...); at&1 == 0 {
			slices.Reverse(spliced[start:])
		}
	}
	return spliced, s.gain
}

// decide settles a range of the changes. For each of their ends, across has the next of them that the tour comes to,
// away from the cut. Halving the range keeps the time at n log n.
func (s *splicer) decide(from, to int, across []end) {
	base := s.first[from]
	if len(across) == 0 {
		return
	}
	if to-from == 1 {
		joins, gain := s.changes[from].choose(across)
		for e, joined := range joins {
			s.mate[base+end(e)] = base + joined
		}
		s.gain += gain
		return
	}
	for _, half := range [][2]int{{from, (from + to) / 2}, {(from + to) / 2, to}} {
		low, high := s.first[half[0]], s.first[half[1]]
		inner := make([]end, high-low)
		for e := low; e < high; e++ {
			next := base + across[e-base]
			for next < low || next >= high {
				next = base + across[s.mate[next]-base]
			}
			inner[e-low] = next - low
		}
		s.decide(half[0], half[1], inner)
	}
}

// choose returns the joins to keep, and their gain. It takes the better of two ways: the whole change less each exchange
// that loses in the true metric, or the old path with each exchange that does not.
func (c change) choose(across []end) (joins []end, gain float64) {
	old := make([]end, len(c.joins))
	for e := range old {
		old[e] = end(e) ^ 1
	}
	joins = slices.Clone(old)
	gain = c.adopt(joins, c.joins, across, 1)
	if !isOneTour(c.joins, across) {
		return joins, gain
	}
	pruned := slices.Clone(c.joins)
	whole := c.adopt(pruned, old, across, -1)
	for _, x := range c.exchanges {
		whole += x.gain
	}
	if whole >= gain {
		return pruned, whole
	}
	return joins, gain
}

// adopt moves joins towards others, by each exchange that gains and leaves one tour. sign is -1 for undoing them.
func (c change) adopt(joins, others, across []end, sign float64) (gain float64) {
	trial := slices.Clone(joins)
	for _, x := range c.exchanges {
		if x.gain < 0 == (sign > 0) {
			continue
		}
		x.copy(trial, others)
		if isOneTour(trial, across) {
			x.copy(joins, others)
			gain += sign * x.gain
		} else {
			x.copy(trial, joins)
		}
	}
	return gain
}

func (x exchange) copy(to, from []end) {
	for _, e := range x.ends {
		to[e] = from[e]
	}
}

func isOneTour(joins, across []end) bool {
	met := 2
	for at := joins[across[0]]; at != 0; at = joins[across[at]] {
		met += 2
	}
	return met == len(joins)
}
