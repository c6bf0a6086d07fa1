package instance

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		name   string
		metric Metric
		a, b   Point
		want   float64
	}{
		{"a half rounds up, not to even", Euc2D, Point{}, Point{1.5, 2}, 3},
		{"below a half rounds down", Euc2D, Point{}, Point{1, 1}, 1},
		{"squares that overflow", Euc2D, Point{}, Point{0x3p900, 0x4p900}, 0x5p900},
		{"ceiling", Ceil2D, Point{}, Point{1, 1}, 2},
		{"ceiling of a whole distance", Ceil2D, Point{}, Point{3, 4}, 5},
		{"Manhattan rounds the sum", Man2D, Point{}, Point{-1.25, 1.25}, 3},
		{"maximum", Max2D, Point{}, Point{-2.5, 1}, 3},
		{"ATT rounds up", ATT, Point{}, Point{10, 0}, 4},
		{"ATT of a whole distance", ATT, Point{}, Point{30, 10}, 10},
		{"GEO degree of the equator", Geo, Point{}, Point{0, 1}, 112},
		{"GEO truncates negative values towards zero", Geo, Point{0, -0.30}, Point{0, 0.30}, 112},
		{"GEO minutes above 60", Geo, Point{}, Point{0, 0.90}, 167},
		{"unrounded", Euclidean, Point{}, Point{0.375, 0.5}, 0.625},
		{"pole to equator", GreatCircle, Point{0, 90}, Point{77, 0}, 6371.0088 * math.Pi / 2},
		{"across the date line", GreatCircle, Point{179.5, 0}, Point{-179.5, 0}, 6371.0088 * math.Pi / 180},
	} {
		if got := c.metric.Distance(c.a, c.b); math.Abs(got-c.want) > 1e-12*c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestCheck(t *testing.T) {
	in := &Instance{Cities: make([]Point, 3), Numbers: []int{10, 20, 30}}
	if err := in.Check(Tour{2, 0, 1}); err != nil {
		t.Error(err)
	}
	for want, tour := range map[string]Tour{"city 20 twice": {0, 1, 1}, "misses city 20": {0, 2}, "does not have": {0, 1, 3}} {
		if err := in.Check(tour); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("tour %v: got %v, want %q", tour, err, want)
		}
	}
}

func TestFlattenKeepsNearDistances(t *testing.T) {
	for name, cities := range map[string][]Point{
		"date line": {{179, -17}, {-179, -16}, {178, -19}, {181.5, -18}},
		"pole":      {{0, 88}, {90, 87}, {180, 88}, {-90, 89}},
		"far north": {{10, 70}, {14, 70}, {12, 71}},
	} {
		in := &Instance{Cities: cities, Metric: GreatCircle}
		flat := in.Flatten(cities)
		for a := range cities {
			for b := range a {
				got, want := Euclidean.Distance(flat[a], flat[b]), GreatCircle.Distance(cities[a], cities[b])
				if math.Abs(got/want-1) > 0.001 {
					t.Errorf("%s: %v to %v is %.1f km flat and %.1f km on the globe", name, cities[a], cities[b], got, want)
				}
			}
		}
	}
}

func TestGeneratedInstancesFollowTheirSeed(t *testing.T) {
	for _, generate := range []func(int, uint32) *Instance{Uniform, Clustered} {
		a, again, other := generate(300, 1), generate(300, 1), generate(300, 2)
		if len(a.Cities) != 300 || !slices.Equal(a.Cities, again.Cities) || slices.Equal(a.Cities, other.Cities) {
			t.Errorf("%s does not follow its size and seed", a.Name)
		}
	}
}
