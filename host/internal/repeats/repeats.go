// Package repeats merges the cities that lie in one place, since they fill each other's lists of neighbours and so
// blind a search.
package repeats

import (
	"context"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Merged is an instance with one city for each place of another.
type Merged struct {
	*instance.Instance
	members [][]int // the other's cities in each place; the first stands for them
	placeOf []int
}

// Merge returns nil if no place is repeated, or if ctx ends first. In a matrix, two cities are in one place if they
// have the same distances. The ends of a path keep their roles, and cities on fixed edges stay apart.
func Merge(ctx context.Context, in *instance.Instance) *Merged {
	if in.Batches != nil {
		return nil
	}
	leaders := leadersOf(ctx, in)
	m := &Merged{placeOf: make([]int, len(leaders))}
	places := 0
	for city, leader := range leaders {
		if city == leader {
			m.placeOf[city] = places
			places++
		}
	}
	if places == len(leaders) || ctx.Err() != nil {
		return nil
	}
	m.Instance = &instance.Instance{Name: in.Name, Metric: in.Metric, Unplaced: in.Unplaced}
	for city, leader := range leaders {
		if city == leader {
			m.members = append(m.members, []int{city})
			m.Cities, m.Numbers = append(m.Cities, in.Cities[city]), append(m.Numbers, in.Number(city))
		}
	}
	for city, leader := range leaders {
		if place := m.placeOf[leader]; city != leader {
			m.placeOf[city], m.members[place] = place, append(m.members[place], city)
		}
	}
	m.Weight = func(a, b int) float64 { return in.Weight(m.members[a][0], m.members[b][0]) }
	m.Ends.Open = in.IsOpen()
	if start := in.Ends.Start; start != nil {
		m.Ends.Start = &m.placeOf[*start]
	}
	if end := in.Ends.End; end != nil {
		m.Ends.End = &m.placeOf[*end]
	}
	for _, edge := range in.Fixed {
		m.Fixed = append(m.Fixed, [2]int{m.placeOf[edge[0]], m.placeOf[edge[1]]})
	}
	return m
}

// leadersOf returns the city that stands for each city's place.
func leadersOf(ctx context.Context, in *instance.Instance) []int {
	leaderOf := leadersByPosition(in)
	if in.Metric == instance.Explicit {
		leaderOf = leadersByDistance(in)
	}
	leaders, settled := make([]int, len(in.Cities)), make([]bool, len(in.Cities))
	for _, edge := range in.Fixed {
		settled[edge[0]], settled[edge[1]] = true, true
	}
	for _, end := range []*int{in.Ends.Start, in.Ends.End} {
		if end != nil && !settled[*end] {
			leaderOf(*end) // so that it leads any others
			settled[*end] = true
		}
	}
	for city := range leaders {
		if leaders[city] = city; !settled[city] && ctx.Err() == nil {
			leaders[city] = leaderOf(city)
		}
	}
	return leaders
}

// leadersByPosition returns a function that gives the first city it was asked about in the same place.
func leadersByPosition(in *instance.Instance) func(city int) int {
	first := make(map[instance.Point]int)
	return func(city int) int {
		if leader, ok := first[in.Cities[city]]; ok {
			return leader
		}
		first[in.Cities[city]] = city
		return city
	}
}

// leadersByDistance is leadersByPosition for a matrix. It sorts the cities by a few distances before it compares rows.
func leadersByDistance(in *instance.Instance) func(city int) int {
	const mostCompared = 8
	weight := func(a, b int) float64 {
		if a == b {
			return 0
		}
		return in.Weight(a, b)
	}
	areTwins := func(a, b int) bool {
		if weight(a, b) != 0 || weight(b, a) != 0 {
			return false
		}
		for other := range in.Cities {
			if weight(a, other) != weight(b, other) || weight(other, a) != weight(other, b) {
				return false
			}
		}
		return true
	}
	type landmarks [4]float64
	alike := make(map[landmarks][]int)
	return func(city int) int {
		var key landmarks
		for i := range key {
			key[i] = weight(city, i*len(in.Cities)/len(key))
		}
		for _, leader := range alike[key] {
			if areTwins(leader, city) {
				return leader
			}
		}
		if len(alike[key]) < mostCompared {
			alike[key] = append(alike[key], city)
		}
		return city
	}
}

// Reduce turns a tour of all cities into one of the places.
func (m *Merged) Reduce(tour instance.Tour) (places instance.Tour) {
	for _, city := range tour {
		if place := m.placeOf[city]; m.members[place][0] == city {
			places = append(places, place)
		}
	}
	return places
}

// Expand turns a tour of the places into one of all cities.
func (m *Merged) Expand(places instance.Tour) (tour instance.Tour) {
	for _, place := range places {
		cities := m.members[place]
		if m.Ends.End != nil && *m.Ends.End == place {
			tour = append(append(tour, cities[1:]...), cities[0])
		} else {
			tour = append(tour, cities...)
		}
	}
	return tour
}
