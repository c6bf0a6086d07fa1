package finish

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// ErrNoTour is the answer to a matrix with missing roads, if no tour exists without one of them or none was found.
var ErrNoTour = errors.New("no tour keeps to the roads that there are")

func isRoad(distance float64) bool { return math.Abs(distance) <= math.MaxFloat64 }

// cost ranks tours: first by their missing roads, and then by the length of the rest.
type cost struct {
	missing int
	length  float64
}

func costOf(in *instance.Instance, tour instance.Tour) (c cost) {
	for from, to := range in.Edges(tour) {
		if distance := in.Distance(from, to); isRoad(distance) {
			c.length += distance
		} else {
			c.missing++
		}
	}
	return c
}

// shorter returns the better of two tours, or the first if they are equal.
func shorter(in *instance.Instance, first, second instance.Tour) instance.Tour {
	if a, b := costOf(in, first), costOf(in, second); b.missing < a.missing || b.missing == a.missing && b.length < a.length {
		return second
	}
	return first
}

// disprove returns why no tour can exist, if the roads show it simply: a city that cannot be reached or left.
func disprove(in *instance.Instance) error {
	name := func(city int) string { return fmt.Sprintf("city %.40q", in.Label(city)) }
	from, to := in.Ends.Start, in.Ends.End
	if !in.IsOpen() {
		from, to = new(int), new(int)
	}
	hasRoad := func(a, b int) bool { return isRoad(in.Distance(a, b)) }
	if from != nil {
		if city := unreached(len(in.Cities), *from, hasRoad); city >= 0 {
			return fmt.Errorf("%w: no way leads from %s to %s", ErrNoTour, name(*from), name(city))
		}
	}
	if to != nil {
		if city := unreached(len(in.Cities), *to, func(a, b int) bool { return hasRoad(b, a) }); city >= 0 {
			return fmt.Errorf("%w: no way leads from %s to %s", ErrNoTour, name(city), name(*to))
		}
	}
	if city := unreached(len(in.Cities), 0, func(a, b int) bool { return hasRoad(a, b) || hasRoad(b, a) }); city >= 0 {
		return fmt.Errorf("%w: no way joins %s and %s", ErrNoTour, name(0), name(city))
	}
	return nil
}

// unreached returns a city to which no roads lead from the given one, or -1.
func unreached(cities, from int, hasRoad func(a, b int) bool) int {
	reached := make([]bool, cities)
	reached[from] = true
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for city := range reached {
			if !reached[city] && hasRoad(queue[0], city) {
				reached[city], queue = true, append(queue, city)
			}
		}
	}
	return slices.Index(reached, false)
}

// checkRoads blames the first missing road of the best tour that was found.
func checkRoads(in *instance.Instance, tour instance.Tour) error {
	for from, to := range in.Edges(tour) {
		if !isRoad(in.Distance(from, to)) {
			return fmt.Errorf("%w, as far as the search can tell: its best one needs a road from city %.40q to city %.40q",
				ErrNoTour, in.Label(from), in.Label(to))
		}
	}
	return nil
}
