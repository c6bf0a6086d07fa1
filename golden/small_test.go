package golden_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func seededCities(n, seed int) []golden.Point {
	random, cities := rand.New(rand.NewPCG(uint64(n), uint64(seed))), make([]golden.Point, n)
	for i := range cities {
		cities[i] = golden.Point{X: uint16(random.Uint32()), Y: uint16(random.Uint32())}
	}
	return cities
}

func apart(a, b golden.Point) float64 {
	return math.Hypot(float64(a.X)-float64(b.X), float64(a.Y)-float64(b.Y))
}

// goodLength returns the true length of the tour that effort good gives.
func goodLength(t *testing.T, config golden.Config, cities []golden.Point) (length float64) {
	t.Helper()
	job := golden.Job{Cities: cities, Settings: config.Settings(golden.Good, len(cities))}
	result, err := golden.Solve(t.Context(), config, job)
	if err != nil {
		t.Fatal(err)
	}
	for i, city := range result.Tour {
		length += apart(city, result.Tour[(i+1)%len(cities)])
	}
	return length
}

// exactLength returns the length of the shortest tour of at most 32 cities, if it is below the bound.
// It drops a path when a spanning tree of what is left cannot bring it home in less, or a like path was shorter.
func exactLength(cities []golden.Point, bound float64) float64 {
	var distance [32][32]float64
	for a := range cities {
		for b := range cities {
			distance[a][b] = apart(cities[a], cities[b])
		}
	}
	type ending struct {
		at   int
		left uint32
	}
	trees, shortest := map[uint32]float64{}, map[ending]float64{}
	spanning := func(among uint32) (length float64) {
		reach := distance[0]
		for among != 0 {
			nearest := bits.TrailingZeros32(among)
			for rest := among; rest != 0; rest &= rest - 1 {
				if city := bits.TrailingZeros32(rest); reach[city] < reach[nearest] {
					nearest = city
				}
			}
			length, among = length+reach[nearest], among&^(1<<nearest)
			for city := range cities {
				reach[city] = min(reach[city], distance[nearest][city])
			}
		}
		return length
	}
	var extend func(e ending, length float64)
	extend = func(e ending, length float64) {
		if e.left == 0 {
			bound = min(bound, length+distance[e.at][0])
			return
		}
		if before, isKnown := shortest[e]; isKnown && before <= length {
			return
		}
		shortest[e] = length
		if _, isKnown := trees[e.left]; !isKnown {
			trees[e.left] = spanning(e.left)
		}
		for rest := e.left; rest != 0; rest &= rest - 1 {
			next := bits.TrailingZeros32(rest)
			if longer := length + distance[e.at][next]; longer+trees[e.left] < bound {
				extend(ending{next, e.left &^ (1 << next)}, longer)
			}
		}
	}
	extend(ending{0, 1<<len(cities) - 2}, 0)
	return bound
}

func TestTwentyCitiesGetNearlyTheShortestTour(t *testing.T) {
	var ratios []float64
	mean := 0.0
	for seed := range 100 {
		cities := seededCities(20, seed)
		length := goodLength(t, golden.DefaultConfig(), cities)
		ratios = append(ratios, length/exactLength(cities, length*1.001))
		mean += ratios[seed] / 100
	}
	t.Logf("mean %.5f, worst %.4f", mean, slices.Max(ratios))
	if mean > 1.0005 || slices.Max(ratios) > 1.01 || slices.Min(ratios) < 1-1e-9 {
		t.Errorf("over the optimum: mean %.5f, from %.5f to %.5f", mean, slices.Min(ratios), slices.Max(ratios))
	}
}

func TestSmallJobsAreAsShortAsInTheFirstRevision(t *testing.T) {
	first := golden.DefaultConfig()
	first.Revision = golden.Revision1
	for cities, jobs := range map[int]int{100: 200, 1000: 50} {
		var now, before float64
		for seed := range jobs {
			now += goodLength(t, golden.DefaultConfig(), seededCities(cities, seed))
			before += goodLength(t, first, seededCities(cities, seed))
		}
		t.Logf("%d cities: %.5f times as long", cities, now/before)
		if now > before*1.001 {
			t.Errorf("tours of %d cities are %.4f times as long", cities, now/before)
		}
	}
}
