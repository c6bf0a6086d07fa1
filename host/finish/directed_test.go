package finish

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// roadTimes returns the times between places in a square, each stretched by up to a share of its own.
func roadTimes(cities int, stretch float64, random *rand.Rand) *instance.Instance {
	at, times := instance.Uniform(cities, random.Uint32()), make([]float64, cities*cities)
	for i := range times {
		times[i] = at.Distance(i/cities, i%cities) * (1 + stretch*random.Float64())
	}
	return matrixOf(cities, times)
}

func matrixOf(cities int, weights []float64) *instance.Instance {
	return &instance.Instance{
		Metric: instance.Explicit, Unplaced: true, Cities: make([]instance.Point, cities),
		Weight: func(a, b int) float64 { return weights[a*cities+b] },
	}
}

// oneWay returns a matrix with ties, in which a share of the roads is missing.
func oneWay(cities int, missing float64, random *rand.Rand) *instance.Instance {
	weights := make([]float64, cities*cities)
	for i := range weights {
		if weights[i] = float64(random.IntN(100)); random.Float64() < missing {
			weights[i] = math.Inf(1)
		}
	}
	return matrixOf(cities, weights)
}

func endsOf(kind uint64, first, last int) instance.Ends {
	return []instance.Ends{{}, {Open: true}, {Open: true, Start: &first}, {End: &last}, {Start: &first, End: &last}}[kind%5]
}

func bruteForce(in *instance.Instance) float64 {
	tour, least := in.GivenTour(), math.Inf(1)
	var permute func(place int, length float64)
	permute = func(place int, length float64) {
		if length >= least {
			return
		} else if place == len(tour) && in.Check(tour) == nil {
			least = min(least, in.Length(tour))
		}
		for i := place; i < len(tour); i++ {
			tour[place], tour[i] = tour[i], tour[place]
			if place == 0 {
				permute(1, 0)
			} else {
				permute(place+1, length+in.Distance(tour[place-1], tour[place]))
			}
			tour[place], tour[i] = tour[i], tour[place]
		}
	}
	permute(0, 0)
	return least
}

func TestAsymmetricSetsAgainstBruteForce(t *testing.T) {
	for kind := range uint64(5) {
		sum, solved, impossible := 0.0, 0, 0
		for seed := range uint64(100) {
			random := rand.New(rand.NewPCG(seed, kind))
			in := []*instance.Instance{
				roadTimes(8, 0.3, random), oneWay(8, 0, random), oneWay(8, 0.55, random), oneWay(2+random.IntN(3), 0.1, random),
			}[seed%4]
			in.Ends = endsOf(kind, 0, 1)
			least := bruteForce(in)
			tour, err := Improve(t.Context(), in, firstTour(t, in), Options{Kicks: 400})
			if math.IsInf(least, 1) && errors.Is(err, ErrNoTour) {
				impossible++
				continue
			} else if err = errors.Join(err, in.Check(tour)); err != nil {
				t.Fatalf("ends %d, seed %d: %v, where the shortest is %v", kind, seed, err, least)
			}
			sum, solved = sum+(in.Length(tour)+1)/(least+1), solved+1
		}
		if t.Logf("ends %d: mean %.5f; %d have no tour", kind, sum/float64(solved), impossible); !(sum/float64(solved) <= 1.001) {
			t.Fail()
		}
	}
}

func TestATourIsFoundAmongFewRoads(t *testing.T) {
	const cities = 150
	for seed := range uint64(4) {
		random, weights := rand.New(rand.NewPCG(seed, 0)), slices.Repeat([]float64{math.Inf(1)}, cities*cities)
		ring := random.Perm(cities)
		for i, city := range ring {
			for _, to := range []int{ring[(i+1)%cities], random.IntN(cities), random.IntN(cities)} {
				if weights[city*cities+to] = 1 + random.Float64(); seed%2 == 0 {
					weights[to*cities+city] = weights[city*cities+to]
				}
			}
		}
		in := matrixOf(cities, weights)
		if tour, err := Improve(t.Context(), in, firstTour(t, in), Options{Kicks: 2000}); err != nil || in.Length(tour) > 2*cities {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestAWeightThatChangesStillEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	in := matrixOf(12, nil)
	in.Weight = func(int, int) float64 { return random.Float64() }
	if tour, err := Improve(t.Context(), in, firstTour(t, in), Options{Kicks: 100}); errors.Join(err, in.Check(tour)) != nil {
		t.Error(tour, err)
	}
}
