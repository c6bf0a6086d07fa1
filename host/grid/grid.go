// Package grid scales cities to the solver's integer grid, and maps its tours back to the cities.
package grid

import (
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Box is an upright rectangle.
type Box struct{ Min, Max instance.Point }

// Bounds returns the smallest box round the points, of which there must be at least one.
func Bounds(points []instance.Point) Box {
	box := Box{points[0], points[0]}
	for _, p := range points[1:] {
		box = box.With(p)
	}
	return box
}

// With returns the box grown to hold p.
func (b Box) With(p instance.Point) Box {
	return Box{
		instance.Point{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y)},
		instance.Point{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y)},
	}
}

// Span returns the length of the box's longer side.
func (b Box) Span() float64 { return max(b.Max.X-b.Min.X, b.Max.Y-b.Min.Y) }

// Grid is a square lattice laid over a box, with the same scale in X and Y.
type Grid struct {
	origin instance.Point
	span   float64
	last   float64 // the largest coordinate
}

// Over returns the grid of so many bits a coordinate that the box just fills.
func Over(box Box, bits int) Grid {
	return Grid{origin: box.Min, span: box.Span(), last: float64(int(1)<<bits - 1)}
}

// Cell returns the grid point nearest to p.
func (g Grid) Cell(p instance.Point) golden.Point {
	if g.span == 0 {
		return golden.Point{}
	}
	scale := func(offset float64) uint16 { return uint16(math.Round(max(0, min(offset/g.span, 1)) * g.last)) }
	return golden.Point{X: scale(p.X - g.origin.X), Y: scale(p.Y - g.origin.Y)}
}

// Cells returns the Cell of each point.
func (g Grid) Cells(points []instance.Point) []golden.Point {
	cells := make([]golden.Point, len(points))
	for i, p := range points {
		cells[i] = g.Cell(p)
	}
	return cells
}

// Scale returns an instance's cities on the grid that they just fill.
func Scale(in *instance.Instance, bits int) []golden.Point {
	flat := in.Flatten(in.Cities)
	return Over(Bounds(flat), bits).Cells(flat)
}

// Order returns the index in cells of each point of the tour. Equal cells are visited in the order given.
// It fails unless the tour is a rearrangement of cells.
func Order(cells, tour []golden.Point) ([]int, error) {
	if len(tour) != len(cells) {
		return nil, fmt.Errorf("the tour has %d cities, but the job had %d", len(tour), len(cells))
	}
	given, visited := sortedIndices(cells), sortedIndices(tour)
	order := make([]int, len(tour))
	for rank, stop := range visited {
		if tour[stop] != cells[given[rank]] {
			return nil, fmt.Errorf("the tour does not hold the job's cities: it has %v where %v belongs",
				tour[stop], cells[given[rank]])
		}
		order[stop] = given[rank]
	}
	return order, nil
}

// sortedIndices orders the indices of cells by cell, and those of equal cells by index.
func sortedIndices(cells []golden.Point) []int {
	keys := make([]uint64, len(cells))
	for i, c := range cells {
		keys[i] = uint64(c.Y)<<48 | uint64(c.X)<<32 | uint64(i)
	}
	slices.Sort(keys)
	indices := make([]int, len(keys))
	for i, key := range keys {
		indices[i] = int(uint32(key))
	}
	return indices
}
