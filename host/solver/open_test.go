package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// endChoices are the four kinds of open path, for an instance of three cities or more.
func endChoices() map[string]instance.Ends {
	start, end := 2, 1
	return map[string]instance.Ends{
		"free": {Open: true}, "start": {Open: true, Start: &start}, "end": {End: &end}, "both": {Start: &start, End: &end},
	}
}

// shortest tries every order of the cities that keeps to the instance's ends.
func shortest(in *instance.Instance) float64 {
	least, tour := math.Inf(1), make(instance.Tour, 0, len(in.Cities))
	var extend func(length float64)
	extend = func(length float64) {
		if len(tour) == len(in.Cities) && in.Check(tour) == nil {
			least = min(least, in.Length(tour))
		}
		for city := range in.Cities {
			if longer := length + in.Distance(tour[len(tour)-1], city); longer < least && !slices.Contains(tour, city) {
				tour = append(tour, city)
				extend(longer)
				tour = tour[:len(tour)-1]
			}
		}
	}
	for first := range in.Cities {
		if !in.IsOpen() && first == 0 || in.IsOpen() && (in.Ends.Start == nil || *in.Ends.Start == first) {
			tour = append(tour[:0], first)
			extend(0)
		}
	}
	return least
}

// holdToBruteForce solves 100 seeded sets of 8 cities.
func holdToBruteForce(t *testing.T, metric instance.Metric, ends instance.Ends, city func(*rand.Rand) instance.Point) {
	const sets = 100
	var mean, worst float64
	for seed := range uint64(sets) {
		random, in := rand.New(rand.NewPCG(seed, 0)), &instance.Instance{Metric: metric, Ends: ends}
		for range 8 {
			in.Cities = append(in.Cities, city(random))
		}
		ratio := in.Length(mustSolve(t, in, golden.Good, software(256, 16)).Tour) / shortest(in)
		mean, worst = mean+ratio/sets, max(worst, ratio)
	}
	t.Logf("over brute force: mean %.5f, worst %.5f", mean, worst)
	if mean > 1.005 || worst > 1.05 {
		t.Error("the mean may be 1.005, and the worst 1.05")
	}
}

func TestOpenPathsAgainstBruteForce(t *testing.T) {
	for name, ends := range endChoices() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			holdToBruteForce(t, instance.Euclidean, ends, func(r *rand.Rand) instance.Point {
				return instance.Point{X: r.Float64(), Y: r.Float64()}
			})
		})
	}
}

func TestAnyFewCitiesGiveAPathWithItsEnds(t *testing.T) {
	for _, metric := range []instance.Metric{instance.Euclidean, instance.GreatCircle} {
		for cities := 1; cities <= 6; cities++ {
			for _, spread := range []int{1, 2, cities} { // how many places they are in
				in, last := &instance.Instance{Metric: metric}, cities-1
				for i := range cities {
					in.Cities = append(in.Cities, instance.Point{X: float64(i % spread * 7 % 11), Y: float64(i % spread)})
				}
				for _, in.Ends = range []instance.Ends{
					{Open: true}, {Open: true, Start: &last}, {End: new(int)}, {Start: &last, End: new(int)}, {Start: &last},
				} {
					tour := mustSolve(t, in, golden.Good, software(256, 16)).Tour
					if in.Length(tour) > 1.05*shortest(in) || in.Ends.Start != nil && tour[0] != last {
						t.Errorf("%+v: %v", in, tour)
					}
				}
			}
		}
	}
}

// A closed tour of a hairpin goes out and back along each arm, so leaving out one of its edges is no answer.
func TestFreeEndsFindTheTipsOfALine(t *testing.T) {
	const cities = 900
	in := &instance.Instance{Metric: instance.Euclidean, Ends: instance.Ends{Open: true}}
	along := make(instance.Tour, cities)
	for city, step := range rand.New(rand.NewPCG(1, 2)).Perm(cities) {
		angle := 4 * math.Pi * float64(step) / cities // two turns of a spiral
		in.Cities, along[step] = append(in.Cities, instance.Point{X: (2 + angle) * math.Cos(angle), Y: (2 + angle) * math.Sin(angle)}), city
	}
	if ratio := in.Length(mustSolve(t, in, golden.Good, software(1024, 16)).Tour) / in.Length(along); ratio > 1.02 {
		t.Errorf("the path is %.3f times as long as the spiral", ratio)
	}
}

func TestOpenPathsOfSplitInstances(t *testing.T) {
	in := instance.Uniform(2000, 9)
	closed := in.Length(mustSolve(t, in, golden.Good, software(256, 16)).Tour)
	for name, ends := range endChoices() {
		in.Ends = ends
		solution := mustSolve(t, in, golden.Good, software(256, 16))
		limit := closed
		if name == "both" { // which may cost more than they save
			limit *= 1.02
		}
		if length := in.Length(solution.Tour); !solution.Split || length >= limit {
			t.Errorf("%s: split %v, length %v against %v closed", name, solution.Split, length, closed)
		}
	}
}

func TestEachBatchIsAPathOfItsOwn(t *testing.T) {
	in := &instance.Instance{Metric: instance.Euclidean, Batches: [][]int{{0, 2, 4}, {1, 3, 5}, {6}}}
	for _, x := range []float64{5, 0, 0, 9, 9, 4, 100} {
		in.Cities = append(in.Cities, instance.Point{X: x})
	}
	tour := mustSolve(t, in, golden.Good, software(256, 16)).Tour
	if turn := in.Distance(tour[2], tour[3]); in.Length(tour) != 18 || turn != 0 {
		t.Errorf("%v has length %v, and moves %v between its first two batches", tour, in.Length(tour), turn)
	}
}

func TestImpossibleEndsAreRefused(t *testing.T) {
	in, one, beyond := instance.Uniform(5, 1), 1, 5
	for _, in.Ends = range []instance.Ends{{Start: &one, End: &one}, {Start: &beyond}, {End: &beyond}} {
		if _, err := Solve(t.Context(), in, []device.Device{software(256, 16)}, Options{}); err == nil {
			t.Errorf("accepted %+v", in.Ends)
		}
	}
}
