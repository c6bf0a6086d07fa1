package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func anywhereOnEarth(r *rand.Rand) instance.Point {
	return instance.Point{X: 360*r.Float64() - 180, Y: math.Asin(2*r.Float64()-1) * 180 / math.Pi}
}

func TestTheGlobeAgainstBruteForce(t *testing.T) {
	choices := endChoices()
	choices["closed"] = instance.Ends{}
	for name, ends := range choices {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			holdToBruteForce(t, instance.GreatCircle, ends, anywhereOnEarth)
		})
	}
}

func TestPublishedGlobesAndMatrices(t *testing.T) {
	for name, optimum := range map[string]float64{
		"gr202": 40160, "gr666": 294358, "ali535": 202339, "gr17": 2085, "bays29": 2020, "gr120": 6942, "pa561": 2763,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			in, err := cityfile.ReadFile(testenv.TSPLIB(t, name+".tsp"), cityfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			solution := mustSolve(t, in, golden.Good, software(1024, 16))
			length := in.Length(solution.Tour)
			if length < optimum || length > 1.02*optimum || solution.Finish.After != length || (solution.Jobs == 0) != in.Unplaced {
				t.Errorf("ratio %.4f after %d jobs and %+v", length/optimum, solution.Jobs, solution.Finish)
			}
		})
	}
}

func TestTheFinishRunsOnlyOffThePlaneAndIfWanted(t *testing.T) {
	for _, c := range []struct {
		metric         instance.Metric
		noFinish, want bool
	}{
		{instance.Euclidean, false, false}, {instance.Man2D, false, false}, {instance.ATT, false, false},
		{instance.Geom, false, true}, {instance.Geom, true, false},
	} {
		in := &instance.Instance{Metric: c.metric, Cities: []instance.Point{{X: 1}, {Y: 5}, {X: 7}, {X: 3, Y: 9}}}
		solution, err := Solve(t.Context(), in, []device.Device{software(256, 16)}, Options{Effort: golden.Good, NoFinish: c.noFinish})
		if err != nil || (solution.Finish != nil) != c.want {
			t.Errorf("%+v: %v, %v", c, solution.Finish, err)
		}
	}
}

func TestABareMatrixNeedsNoDevice(t *testing.T) {
	in := &instance.Instance{Metric: instance.Explicit, Unplaced: true, Cities: make([]instance.Point, 5)}
	at := []float64{2, 4, 0, 3, 1}
	in.Weight = func(a, b int) float64 { return math.Abs(at[a] - at[b]) }
	in.Ends.End = new(int)
	if tour := mustSolve(t, in, golden.Good).Tour; in.Length(tour) != 6 || slices.Index(tour, 0) != 4 {
		t.Errorf("%v has length %v", tour, in.Length(tour))
	}
}

func TestRepeatedPlacesGiveTheTourOfThePlaces(t *testing.T) {
	random, places := rand.New(rand.NewPCG(1, 0)), &instance.Instance{Metric: instance.GreatCircle}
	for range 80 {
		places.Cities = append(places.Cities, anywhereOnEarth(random))
	}
	repeated := &instance.Instance{Metric: places.Metric, Cities: slices.Repeat(places.Cities, 20)}
	once, often := mustSolve(t, places, golden.Good, software(1024, 16)), mustSolve(t, repeated, golden.Good, software(1024, 16))
	if a, b := places.Length(once.Tour), repeated.Length(often.Tour); math.Abs(a-b) > 1e-6 || often.Sent != once.Sent {
		t.Errorf("length %v from %d points, but %v from %d", a, once.Sent, b, often.Sent)
	}
}
