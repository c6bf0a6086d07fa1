package golden_test

import (
	"math"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func TestMetricsOnAKnownTriangle(t *testing.T) {
	from, to := golden.Point{X: 1000, Y: 9000}, golden.Point{X: 4000, Y: 5000}
	for metric, want := range map[golden.Metric]golden.Cost{
		golden.Euclidean: 5000, golden.SquaredEuclidean: 25_000_000, golden.Manhattan: 7000, golden.Octile: 5242, golden.TwoSegment: 5000,
	} {
		if got := metric.Distance(from, to); got != want || metric.Distance(to, from) != want {
			t.Errorf("%v: got %d, want %d", metric, got, want)
		}
		if parsed, err := golden.ParseMetric(metric.String()); parsed != metric {
			t.Errorf("%v parses as %v, %v", metric, parsed, err)
		}
	}
}

func TestTwoSegmentsFollowTheCircle(t *testing.T) {
	const radius = 60000
	for degrees := range 91 {
		sin, cos := math.Sincos(float64(degrees) * math.Pi / 180)
		distance := golden.TwoSegment.Distance(golden.Point{}, golden.Point{X: uint16(radius * cos), Y: uint16(radius * sin)})
		if ratio := float64(distance) / radius; ratio < 0.97 || ratio > 1.01 {
			t.Errorf("at %d degrees it is %.3f of the true distance", degrees, ratio)
		}
	}
}

func TestAcceptanceFollowsBoltzmann(t *testing.T) {
	const temperature = 1 << 12
	for change := golden.Cost(100); change < 4*temperature; change += 100 {
		accepted := 0.0
		for chance := range 1 << golden.ChanceBits {
			if change < golden.Allowance(golden.LogOf(temperature), chance) {
				accepted += 1.0 / (1 << golden.ChanceBits)
			}
		}
		if want := math.Exp(-float64(change) / temperature); math.Abs(accepted-want) > 0.05 {
			t.Errorf("a change of %d is accepted with chance %.3f, not %.3f", change, accepted, want)
		}
	}
}

func TestClustersFollowThePapersRule(t *testing.T) {
	for cities := 6; cities < 100; cities++ {
		want := cities / 5
		if want > 3 {
			want = 5
		} else if cities%5 != 0 {
			want++
		}
		if got := golden.ClustersFor(cities); got != want {
			t.Errorf("%d cities: got %d clusters, want %d", cities, got, want)
		}
	}
}
