// Package instance holds a travelling-salesman problem as its file states it, and measures tours of it.
package instance

import (
	"errors"
	"fmt"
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

// Instance is a symmetric problem whose cities have coordinates.
type Instance struct {
	Name    string
	Cities  []Point
	Metric  Metric
	Weight  func(a, b int) float64 // the distance between two cities when Metric is Explicit
	Numbers []int                  // the file's own city numbers; nil means 1, 2, 3 ...
	Names   []string               // the file's own city names, or nil
}

// Tour lists indices into an instance's Cities in visiting order. It returns to its first city.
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

// Length measures a closed tour under the instance's metric.
func (in *Instance) Length(tour Tour) float64 {
	if len(tour) < 2 {
		return 0
	}
	length, from := 0.0, tour[len(tour)-1]
	for _, to := range tour {
		if in.Metric == Explicit {
			length += in.Weight(from, to)
		} else {
			length += in.Metric.Distance(in.Cities[from], in.Cities[to])
		}
		from = to
	}
	return length
}

// Check reports the first way in which the tour fails to visit each city once.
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
