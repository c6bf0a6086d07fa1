// Package instance holds a travelling-salesman problem as its file states it, and measures tours of it.
package instance

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
)

const (
	// MaxCities is the most cities that an instance may have.
	MaxCities = 20_000_000
	// MaxCoordinate bounds the size of a coordinate, so that the length of any tour is finite.
	MaxCoordinate = 1e300
)

// Point is a place in a file's own coordinates.
type Point struct{ X, Y float64 }

// Instance is a problem to solve.
type Instance struct {
	Name     string
	Cities   []Point
	Unplaced bool // there is only a matrix, and Cities are all zero
	Metric   Metric
	Weight   func(a, b int) float64 // the distance from a to b when Metric is Explicit; +Inf if there is no road
	Numbers  []int                  // the file's own city numbers; nil means 1, 2, 3 ...
	Names    []string               // the file's own city names, or nil
	Unit     string                 // of the distances, such as mm, if the file says
	Ends     Ends
	Fixed    [][2]int // pairs of cities that a tour must join, in either direction

	// Records, unless nil, are the rest of what the file says of each city, for the files that are written.
	Records Records

	// Page, unless nil, is the drawing that the cities came from. Their Y then points down.
	Page *Page

	// Batches, unless nil, divide the cities as the tools of a drill divide its holes. A tour takes one batch after
	// the other, each as an open path, and the moves between batches have no length.
	Batches [][]int
	// Program, unless nil, is the machine's program that the cities came from.
	Program Program
}

// Tour lists indices into an instance's Cities in visiting order.
// It returns to its first city unless the instance is open.
type Tour []int

// Number returns the number by which tour files know a city.
func (in *Instance) Number(city int) int {
	if in.Numbers == nil {
		return city + 1
	}
	return in.Numbers[city]
}

// Label returns a city's name, or its number if it has none.
func (in *Instance) Label(city int) string {
	if in.Names == nil || in.Names[city] == "" {
		return strconv.Itoa(in.Number(city))
	}
	return in.Names[city]
}

// Distance measures between two cities under the instance's metric.
func (in *Instance) Distance(a, b int) float64 {
	if in.Metric == Explicit {
		return in.Weight(a, b)
	}
	return in.Metric.Distance(in.Cities[a], in.Cities[b])
}

// Length measures a tour under the instance's metric.
func (in *Instance) Length(tour Tour) (length float64) {
	for from, to := range in.Edges(tour) {
		length += in.Distance(from, to)
	}
	return length
}

// Edges yields the two cities of each edge of a tour. A closed tour starts with the edge that closes it.
func (in *Instance) Edges(tour Tour) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		if !in.IsOpen() && len(tour) > 1 && !yield(tour[len(tour)-1], tour[0]) {
			return
		}
		for _, path := range in.Paths(tour) {
			for i := 1; i < len(path); i++ {
				if !yield(path[i-1], path[i]) {
					return
				}
			}
		}
	}
}

// Paths cuts a tour into a part for each batch. Without batches, the only part is the tour.
func (in *Instance) Paths(tour Tour) (paths []Tour) {
	if in.Batches == nil {
		return []Tour{tour}
	}
	for _, batch := range in.Batches {
		size := min(len(batch), len(tour))
		paths, tour = append(paths, tour[:size]), tour[size:]
	}
	return paths
}

// Check reports the first way in which the tour fails to visit each city once, or to keep to the ends, the fixed
// edges and the batches.
func (in *Instance) Check(tour Tour) error {
	visited := make([]bool, len(in.Cities))
	for _, city := range tour {
		switch {
		case city < 0 || city >= len(visited):
			return errors.New("the tour visits a city that the instance does not have")
		case visited[city]:
			return fmt.Errorf("the tour visits city %d twice", in.Number(city))
		}
		visited[city] = true
	}
	if city := slices.Index(visited, false); city >= 0 {
		return fmt.Errorf("the tour visits %d of %d cities: it misses city %d", len(tour), len(visited), in.Number(city))
	}
	return cmp.Or(in.checkEnds(tour), in.checkFixed(tour), in.checkBatches(tour))
}

func (in *Instance) checkBatches(tour Tour) error {
	if in.Batches == nil {
		return nil
	}
	batchOf := make([]int, len(tour))
	for i, batch := range in.Batches {
		for _, city := range batch {
			batchOf[city] = i
		}
	}
	for i, path := range in.Paths(tour) {
		for _, city := range path {
			if batchOf[city] != i {
				return fmt.Errorf("the tour visits city %d before it has finished batch %d, such as a drill's tool", in.Number(city), i+1)
			}
		}
	}
	return nil
}

// Raw returns the same cities measured by unrounded Euclidean distance on their raw numbers, as the paper does.
func (in *Instance) Raw() *Instance {
	raw := *in
	raw.Metric, raw.Weight = Euclidean, nil
	return &raw
}

// Format writes a coordinate or a length in full, with an exponent only if it is tiny or huge.
func Format(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Brief writes a length for people: to ten digits, which hides the rounding errors of a sum.
func Brief(length float64) string {
	if size := math.Abs(length); size >= 1e10 && size < 1e15 {
		return Format(math.Round(length))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(length, 'g', 10, 64), 64)
	return Format(rounded)
}
