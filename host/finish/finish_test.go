package finish

import (
	"context"
	"errors"
	"fmt"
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
		in := []func(int, *rand.Rand) *instance.Instance{globe, unruly}[seed%2](cities, random)
		ends := random.Perm(cities)
		in.Ends = []instance.Ends{{}, {Open: true}, {Open: true, Start: &ends[0]}, {End: &ends[1]}, {Start: &ends[0], End: &ends[1]}}[seed%5]
		before := firstTour(t, in)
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
	if _, err := Improve(ctx, in, firstTour(t, in), endless); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkImprove(b *testing.B) {
	for _, cities := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(cities), func(b *testing.B) {
			in := globe(cities, rand.New(rand.NewPCG(1, 0)))
			tour := firstTour(b, in)
			for b.Loop() {
				if _, err := Improve(b.Context(), in, tour, Options{Kicks: 5000}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
