package instance

import (
	"errors"
	"fmt"
	"slices"
)

// partners lists, for each city on a fixed edge, the cities at the other ends.
type partners map[int][]int

func (in *Instance) partners() partners {
	joined := make(partners)
	for _, edge := range in.Fixed {
		if a, b := edge[0], edge[1]; !slices.Contains(joined[a], b) {
			joined[a], joined[b] = append(joined[a], b), append(joined[b], a)
		}
	}
	return joined
}

// walk follows fixed edges from a city until they end or come round.
func (p partners) walk(from int) []int {
	path := []int{from}
	for before, at := -1, from; ; {
		next := slices.IndexFunc(p[at], func(city int) bool { return city != before })
		if next < 0 || p[at][next] == from {
			return path
		}
		before, at = at, p[at][next]
		path = append(path, at)
	}
}

// strand returns the whole run of fixed edges that a city is on.
func (p partners) strand(city int) []int {
	half := p.walk(city)
	return p.walk(half[len(half)-1])
}

func (in *Instance) validateFixed() error {
	if len(in.Fixed) == 0 {
		return nil
	} else if in.Batches != nil {
		return errors.New("an instance cannot have both batches and fixed edges")
	}
	for _, edge := range in.Fixed {
		if min(edge[0], edge[1]) < 0 || max(edge[0], edge[1]) >= len(in.Cities) {
			return fmt.Errorf("a fixed edge joins the indices %v, but there are %d cities", edge, len(in.Cities))
		} else if edge[0] == edge[1] {
			return fmt.Errorf("a fixed edge joins city %d to itself", in.Number(edge[0]))
		}
	}
	joined, seen := in.partners(), make(map[int]bool)
	for _, edge := range in.Fixed {
		for _, city := range edge {
			if len(joined[city]) > 2 {
				return fmt.Errorf("city %d has more than two fixed edges", in.Number(city))
			}
		}
	}
	for _, edge := range in.Fixed {
		if seen[edge[0]] {
			continue
		}
		strand := joined.strand(edge[0])
		for _, city := range strand {
			seen[city] = true
		}
		if len(joined[strand[0]]) == 2 && (in.IsOpen() || len(strand) < len(in.Cities)) {
			return fmt.Errorf("the fixed edges close a ring of %d cities at city %d", len(strand), in.Number(edge[0]))
		}
	}
	return in.validateFixedAtEnds(joined)
}

func (in *Instance) validateFixedAtEnds(joined partners) error {
	start, end := in.Ends.Start, in.Ends.End
	for _, city := range []*int{start, end} {
		if city != nil && in.IsOpen() && len(joined[*city]) == 2 {
			return fmt.Errorf("city %d has two fixed edges, so it cannot be an end of the path", in.Number(*city))
		}
	}
	if start != nil && end != nil {
		if strand := joined.walk(*start); slices.Contains(strand, *end) && len(strand) < len(in.Cities) {
			return errors.New("fixed edges lead from the start to the end, and leave out other cities")
		}
	}
	return nil
}

func (in *Instance) checkFixed(tour Tour) error {
	if len(in.Fixed) == 0 {
		return nil
	}
	places := make(map[int]int, 2*len(in.Fixed))
	joined := in.partners()
	for place, city := range tour {
		if joined[city] != nil {
			places[city] = place
		}
	}
	for _, edge := range in.Fixed {
		a, b := places[edge[0]], places[edge[1]]
		if gap := max(a-b, b-a); gap != 1 && (in.IsOpen() || gap != len(tour)-1) {
			return fmt.Errorf("the tour lacks the fixed edge from city %d to city %d", in.Number(edge[0]), in.Number(edge[1]))
		}
	}
	return nil
}

// WithFixedEdges returns a tour that has the instance's fixed edges and ends, and otherwise the given tour's order.
// Each run of fixed edges stands where the first of its cities did. The ends and the edges must be valid.
func (in *Instance) WithFixedEdges(tour Tour) Tour {
	if in.checkFixed(tour) == nil && in.checkEnds(tour) == nil {
		return tour
	}
	joined, placed := in.partners(), make([]bool, len(in.Cities))
	place := func(strand []int) []int {
		for _, city := range strand {
			placed[city] = true
		}
		return strand
	}
	var mended, tail Tour
	if start := in.Ends.Start; start != nil && in.IsOpen() {
		mended = place(joined.walk(*start))
	}
	if end := in.Ends.End; end != nil && !placed[*end] {
		tail = place(joined.walk(*end))
		slices.Reverse(tail)
	}
	for _, city := range tour {
		if placed[city] {
			continue
		} else if joined[city] == nil {
			mended = append(mended, city)
			continue
		}
		strand := place(joined.strand(city))
		if len(mended) > 0 {
			if last := mended[len(mended)-1]; in.Distance(last, strand[len(strand)-1]) < in.Distance(last, strand[0]) {
				slices.Reverse(strand)
			}
		}
		mended = append(mended, strand...)
	}
	return append(mended, tail...)
}
