package instance

import (
	"io"
	"slices"
)

// Program is a file of commands that visits the cities, such as a drill file. The cities are in its order.
type Program interface {
	// Reorder writes the file again, with the cities in the tour's order.
	Reorder(w io.Writer, tour Tour) error
}

// GivenTour returns the cities in the order in which they came, one batch after the other.
func (in *Instance) GivenTour() Tour {
	if in.Batches != nil {
		return slices.Concat(in.Batches...)
	}
	tour := make(Tour, len(in.Cities))
	for city := range tour {
		tour[city] = city
	}
	return tour
}

// Visits returns the order in which a machine makes the cities of a tour. It differs from the tour only where a
// program interleaves its batches, as when a drill comes back to a tool: each batch fills the places that it had.
func (in *Instance) Visits(tour Tour) Tour {
	if in.Program == nil || in.Batches == nil {
		return tour
	}
	visits := make(Tour, len(tour))
	for i, place := range in.GivenTour() {
		visits[place] = tour[i]
	}
	return visits
}

// Travel is [Instance.Length] with the moves between batches.
func (in *Instance) Travel(tour Tour) (length float64) {
	if in.Batches == nil {
		return in.Length(tour)
	}
	visits := in.Visits(tour)
	for i := 1; i < len(visits); i++ {
		length += in.Distance(visits[i-1], visits[i])
	}
	return length
}
