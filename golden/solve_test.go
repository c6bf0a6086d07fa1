package golden_test

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func uniform(n int) []golden.Point {
	random, cities := rand.New(rand.NewPCG(uint64(n), 0)), make([]golden.Point, n)
	for i := range cities {
		cities[i] = golden.Point{X: uint16(random.Uint32()), Y: uint16(random.Uint32())}
	}
	return cities
}

func solve(t testing.TB, job golden.Job, options golden.Options) golden.Result {
	t.Helper()
	result, err := golden.SolveWith(t.Context(), golden.DefaultConfig(), job, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func sameCities(a, b []golden.Point) bool {
	sorted := func(points []golden.Point) []golden.Point {
		return slices.SortedFunc(slices.Values(points), func(p, q golden.Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) })
	}
	return slices.Equal(sorted(a), sorted(b))
}

// points draws from a grid of any size, so that ties and duplicates are common.
func points(least, most int) *rapid.Generator[[]golden.Point] {
	return rapid.Custom(func(t *rapid.T) []golden.Point {
		coordinate := rapid.Uint16Max(uint16(1<<rapid.IntRange(0, 16).Draw(t, "bits") - 1))
		point := rapid.Custom(func(t *rapid.T) golden.Point {
			return golden.Point{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y")}
		})
		n := rapid.IntRange(least, most).Draw(t, "count")
		return rapid.SliceOfN(point, n, n).Draw(t, "points")
	})
}

var jobs = rapid.Custom(func(t *rapid.T) golden.Job {
	job := golden.Job{Cities: points(1, 300).Draw(t, "cities"), Settings: golden.Settings{
		Seed: rapid.Uint32().Draw(t, "seed"), Paper: rapid.Bool().Draw(t, "paper"), PinEnds: rapid.Bool().Draw(t, "pin"),
		Rounds: rapid.Uint16Max(20).Draw(t, "rounds"), Passes: rapid.Uint8Max(9).Draw(t, "passes"),
	}}
	if ends := points(2, 2).Draw(t, "anchors"); rapid.Bool().Draw(t, "open") {
		job.Anchors = &golden.Anchors{Before: ends[0], After: ends[1]}
	}
	return job
})

// examples is the number of seeded cases that each property is tried on.
const examples = 150

func TestEveryCityIsVisitedOnce(t *testing.T) {
	for seed := range examples {
		job := jobs.Example(seed)
		config := golden.Config{CoordBits: 16, Metric: golden.Metrics()[seed%5], Window: 16 << (seed % 3), Clusters: 8 << (seed % 7), Refiner: golden.Refiner(seed % 2)}
		given := slices.Clone(job.Cities)
		result, err := golden.Solve(t.Context(), config, job)
		if err != nil || !sameCities(result.Tour, given) || !slices.Equal(job.Cities, given) {
			t.Fatalf("example %d: error %v, or cities were lost, repeated or moved in the job", seed, err)
		}
	}
}

func TestSplitKeepsEveryCityAndMakesProgress(t *testing.T) {
	for seed := range examples {
		job := jobs.Example(seed)
		parts, err := golden.Split(golden.DefaultConfig(), job)
		var all []golden.Point
		for _, part := range parts {
			all = append(all, part.Cities...)
		}
		if err != nil || !sameCities(all, job.Cities) || len(parts) < min(2, len(job.Cities)) {
			t.Fatalf("example %d: %d parts with %d of %d cities, error %v", seed, len(parts), len(all), len(job.Cities), err)
		}
	}
}

func TestAWindowKeepsItsEndsAndNeverGrows(t *testing.T) {
	for seed := range 2 * examples {
		cities, metric := points(2, 80).Example(seed), golden.Metrics()[seed%5]
		refineWindow, rounds := metric.RefineWindow, 1+seed%12
		if seed%2 == 0 {
			refineWindow, rounds = metric.ChainWindow, 50*seed
		}
		order := refineWindow(cities, rounds, golden.NewLFSR(uint32(seed), 0))
		var path []golden.Point
		for _, i := range order {
			path = append(path, cities[i])
		}
		last := len(cities) - 1
		if order[0] != 0 || order[last] != last || !sameCities(path, cities) || metric.Length(path) > metric.Length(cities) {
			t.Fatalf("example %d: order %v has length %d, from %d", seed, order, metric.Length(path), metric.Length(cities))
		}
	}
}

func TestAnAnchoredPathRunsFromOneAnchorToTheOther(t *testing.T) {
	var line []golden.Point
	for i := range uint16(200) {
		line = append(line, golden.Point{X: 100 + i*77%200*300})
	}
	job := golden.Job{Cities: line, Anchors: &golden.Anchors{Before: golden.Point{X: 65535}}, Settings: golden.Good.Settings(len(line))}
	tour := solve(t, job, golden.Options{}).Tour
	if !slices.IsSortedFunc(tour, func(a, b golden.Point) int { return cmp.Compare(b.X, a.X) }) {
		t.Errorf("the path does not run down the line: %v", tour)
	}
}

func TestMoreEffortGivesShorterTours(t *testing.T) {
	cities, previous := uniform(1500), golden.Cost(1<<62)
	for _, effort := range []golden.Effort{golden.Fast, golden.Good, golden.Best} {
		tour := solve(t, golden.Job{Cities: cities, Settings: effort.Settings(len(cities))}, golden.Options{}).Tour
		length := golden.Euclidean.Length(append(tour, tour[0]))
		if length >= previous {
			t.Errorf("%s gives %d, after %d", effort, length, previous)
		}
		previous = length
	}
}

func TestWorkersChangeNothingAndSeedsDo(t *testing.T) {
	job := golden.Job{Cities: uniform(6000), Settings: golden.Settings{Rounds: 10, Passes: 2}}
	alone := solve(t, job, golden.Options{Workers: 1})
	finished := map[string]bool{}
	many := solve(t, job, golden.Options{Workers: 7, Progress: func(stage string, done, total int64) { finished[stage] = done == total }})
	if !slices.Equal(alone.Tour, many.Tour) || !slices.Equal(alone.Leaves, many.Leaves) {
		t.Error("seven workers give another result than one")
	}
	if !finished["solving subtrees"] || !finished["refining cities"] {
		t.Errorf("progress ended at %v", finished)
	}
	if job.Seed++; slices.Equal(alone.Tour, solve(t, job, golden.Options{}).Tour) {
		t.Error("another seed gives the same tour")
	}
}

func TestRefusals(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := golden.Solve(cancelled, golden.DefaultConfig(), golden.Job{Cities: uniform(50)}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve returned %v", err)
	}
	narrow := golden.Config{CoordBits: 8, Clusters: 8}
	for want, job := range map[string]golden.Job{
		"the job has no cities":                {},
		"point (256, 0) is off the 8-bit grid": {Cities: []golden.Point{{X: 256}}},
		"point (0, 300) is off the 8-bit grid": {Cities: []golden.Point{{}}, Anchors: &golden.Anchors{After: golden.Point{Y: 300}}},
		golden.ErrNoRefinement.Error():         {Cities: []golden.Point{{}}, Settings: golden.Good.Settings(1)},
	} {
		if _, err := golden.Solve(t.Context(), narrow, job); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
