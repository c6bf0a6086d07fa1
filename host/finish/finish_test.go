package finish

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func globe(cities int, random *rand.Rand) *instance.Instance {
	in := &instance.Instance{Metric: instance.GreatCircle}
	for range cities {
		in.Cities = append(in.Cities, instance.Point{X: 360*random.Float64() - 180, Y: math.Asin(2*random.Float64()-1) * 180 / math.Pi})
	}
	return in
}

// towns returns cities within so many degrees of a few places.
func towns(cities, places int, spread float64, random *rand.Rand) *instance.Instance {
	in, centres := &instance.Instance{Metric: instance.GreatCircle}, globe(places, random).Cities
	for city := range cities {
		at := centres[city%places]
		in.Cities = append(in.Cities, instance.Point{X: at.X + spread*random.Float64(), Y: 0.9*at.Y + spread*random.Float64()})
	}
	return in
}

// unruly returns a matrix with many ties and some negative distances, which keeps no triangle inequality.
func unruly(cities int, random *rand.Rand) *instance.Instance {
	weights := make([]float64, cities*cities)
	for i := range weights {
		weights[i] = float64(random.IntN(9)-1) / 10
	}
	return &instance.Instance{
		Metric: instance.Explicit, Unplaced: true, Cities: make([]instance.Point, cities),
		Weight: func(a, b int) float64 { return weights[min(a, b)*cities+max(a, b)] },
	}
}

func firstTour(t testing.TB, in *instance.Instance) instance.Tour {
	tour, err := NearestNeighbour(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	return tour
}

func TestAnyTourStaysWholeAndGetsNoLonger(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		cities := 2 + random.IntN(40)
		in := []*instance.Instance{
			globe(cities, random), unruly(cities, random), oneWay(cities, 0, random), towns(cities, 5, 0, random),
		}[seed%4]
		before := instance.Tour(random.Perm(cities))
		in.Ends = endsOf(seed, before[0], before[cities-1])
		for from, to := range in.Edges(before) {
			if random.IntN(4) < int(seed%3) {
				in.Fixed = append(in.Fixed, [2]int{from, to})
			}
		}
		after, err := improve(t.Context(), in, before, Options{Kicks: 20}, 8+random.IntN(40))
		if err = errors.Join(err, in.Check(after)); err != nil || in.Length(after) > in.Length(before) {
			t.Fatalf("seed %d: %v became %v: %v", seed, before, after, err)
		}
	}
}

// The shortest tour of cities on one great circle is that circle, which here passes over both poles.
func TestAShuffledMeridianIsPutInOrder(t *testing.T) {
	in, random := &instance.Instance{Metric: instance.GreatCircle}, rand.New(rand.NewPCG(1, 0))
	for i := range 100 {
		in.Cities = append(in.Cities, instance.Point{X: float64(i % 2 * 180), Y: 180*random.Float64() - 90})
	}
	tour, err := Improve(t.Context(), in, random.Perm(100), Options{Kicks: 200})
	if length := in.Length(tour); err != nil || math.Abs(length-in.Metric.Arc(2*math.Pi)) > 1e-6 {
		t.Errorf("length %v, %v", length, err)
	}
}

func TestWindowsGainTheSameOnAnyNumberOfWorkers(t *testing.T) {
	in := globe(1000, rand.New(rand.NewPCG(1, 0)))
	before := firstTour(t, in)
	one, oneErr := improve(t.Context(), in, before, Options{Kicks: 300, Workers: 1}, 300)
	four, fourErr := improve(t.Context(), in, before, Options{Kicks: 300, Workers: 4}, 300)
	if err := errors.Join(oneErr, fourErr); err != nil || !slices.Equal(one, four) || in.Length(one) > 0.95*in.Length(before) {
		t.Errorf("%v became %v and %v: %v", in.Length(before), in.Length(one), in.Length(four), err)
	}
}

func TestPassesRepeatAndEndWhenCancelled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, in := range []*instance.Instance{towns(400, 200, 0, random), oneWay(100, 0.2, random)} {
		var runs [2][]float64
		for run := range runs {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			for tour, err := range Passes(ctx, in, firstTour(t, in), Options{Kicks: 10}) {
				if len(runs[run]) == 10 && errors.Is(err, context.Canceled) {
					continue
				} else if err = errors.Join(err, in.Check(tour)); err != nil {
					t.Fatal(err)
				}
				if runs[run] = append(runs[run], -in.Length(tour)); len(runs[run]) == 10 {
					cancel()
				}
			}
		}
		if gains := runs[0]; !slices.Equal(gains, runs[1]) || !slices.IsSorted(gains) || gains[9] == gains[0] {
			t.Errorf("lengths %v", runs)
		}
	}
}

func TestTightClustersTakeNoMoreWork(t *testing.T) {
	const kicks = 500
	in := towns(300, 6, 0.01, rand.New(rand.NewPCG(1, 0)))
	f := &finisher{Options: Options{Kicks: kicks}, in: in, tour: firstTour(t, in), window: windowCities}
	if f.pass(t.Context()); f.whole.work > 1200*kicks {
		t.Errorf("%d neighbours were looked at", f.whole.work)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := Improve(t.Context(), instance.Uniform(3, 1), instance.Tour{0, 1, 2}, Options{}); !errors.Is(err, ErrInPlane) {
		t.Errorf("in the plane: %v", err)
	}
	in := globe(50, rand.New(rand.NewPCG(1, 0)))
	if _, err := Improve(t.Context(), in, instance.Tour{0, 1}, Options{}); err == nil {
		t.Error("accepted part of a tour")
	}
	ctx, cancel := context.WithCancel(t.Context())
	endless := Options{Kicks: math.MaxInt32, Progress: func(int64, int64) { cancel() }}
	tour, err := Improve(ctx, in, firstTour(t, in), endless)
	if !errors.Is(err, context.Canceled) || in.Check(tour) != nil || in.Length(tour) >= in.Length(firstTour(t, in)) {
		t.Errorf("cancelled: %v", err)
	}
}

// BenchmarkImprove has the kicks of effort good.
func BenchmarkImprove(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, c := range []struct {
		name  string
		in    *instance.Instance
		kicks int
	}{
		{"300 spread", globe(300, random), 3000},
		{"300 in 4 towns", towns(300, 4, 0.01, random), 3000},
		{"300 in 30 towns", towns(300, 30, 1e-6, random), 3000},
		{"300 in 150 places", towns(300, 150, 0, random), 3000},
		{"300 with ties", unruly(300, random), 3000},
		{"300 road times", roadTimes(300, 0.1, random), 3000},
		{"1000 spread", globe(1000, random), 5000},
		{"10000 spread", globe(10_000, random), 5000},
		{"2000 road times", roadTimes(2000, 0.1, random), 10_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			tour := firstTour(b, c.in)
			for b.Loop() {
				if _, err := Improve(b.Context(), c.in, tour, Options{Kicks: c.kicks}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
