package instance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// Side is the width and height of the square that holds a generated instance.
const Side = 1_000_000

// Uniform returns cities at whole coordinates, spread evenly over a square.
func Uniform(cities int, seed uint32) *Instance {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	return generate("uniform", cities, func() Point {
		return Point{float64(random.IntN(Side)), float64(random.IntN(Side))}
	})
}

// Clustered returns cities at whole coordinates, spread normally round towns of about a hundred each.
func Clustered(cities int, seed uint32) *Instance {
	towns := Uniform(1+cities/100, seed).Cities
	spread := spacing(len(towns)) / 8
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	return generate("clustered", cities, func() Point {
		town := towns[random.IntN(len(towns))]
		return Point{nearest(town.X + spread*random.NormFloat64()), nearest(town.Y + spread*random.NormFloat64())}
	})
}

// UniformOptimum estimates the shortest tour of Uniform cities as 0.7124 * sqrt(cities * area).
// The estimate is the limit for many cities; the optimum of a few is longer.
func UniformOptimum(cities int) float64 { return 0.7124 * float64(cities) * spacing(cities) }

func spacing(cities int) float64 { return Side / math.Sqrt(float64(cities)) }

func generate(kind string, cities int, next func() Point) *Instance {
	in := &Instance{Name: kind + strconv.Itoa(cities), Metric: Euc2D, Cities: make([]Point, cities)}
	for i := range in.Cities {
		in.Cities[i] = next()
	}
	return in
}

// ParseCount reads how many cities to generate.
func ParseCount(text string) (int, error) {
	cities, err := strconv.Atoi(strings.NewReplacer(",", "", "_", "").Replace(text))
	if err != nil || cities < 1 || cities > MaxCities {
		return 0, fmt.Errorf("the number of cities must be 1 to %d, not %q", MaxCities, text)
	}
	return cities, nil
}
