package golden

import (
	"fmt"
	"math"
	"strings"
)

// Metric is a way to measure the distance between two points in integers.
type Metric uint8

// The four metrics of the paper's Table II, and a closer approximation that needs no multiplier.
const (
	Euclidean Metric = iota
	SquaredEuclidean
	Manhattan
	Octile
	TwoSegment
)

var metricNames = [...]string{"euclidean", "squared", "manhattan", "octile", "two-segment"}

// Metrics lists every metric.
func Metrics() []Metric { return []Metric{Euclidean, SquaredEuclidean, Manhattan, Octile, TwoSegment} }

// ParseMetric returns the metric whose String is name.
func ParseMetric(name string) (Metric, error) {
	for _, m := range Metrics() {
		if strings.EqualFold(name, m.String()) {
			return m, nil
		}
	}
	return 0, fmt.Errorf("unknown route metric %q: choose from %s", name, strings.Join(metricNames[:], ", "))
}

func (m Metric) String() string {
	if int(m) >= len(metricNames) {
		return fmt.Sprintf("metric(%d)", m)
	}
	return metricNames[m]
}

// MarshalText writes the metric's name.
func (m Metric) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads a metric's name.
func (m *Metric) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMetric(string(text))
	return err
}

// Cost is a distance, or a sum or difference of distances.
type Cost int64

// Distance measures from a to b.
func (m Metric) Distance(a, b Point) Cost {
	dx, dy := gap(a.X, b.X), gap(a.Y, b.Y)
	long, short := max(dx, dy), min(dx, dy)
	switch m {
	case TwoSegment:
		// The larger of long + short/8 and 7/8 long + short/2.
		return max(8*long+short, 7*long+4*short) >> 3
	case Octile:
		// 53/128 is the paper's 0.414.
		return long + 53*short>>7
	case Manhattan:
		return dx + dy
	case SquaredEuclidean:
		return dx*dx + dy*dy
	}
	// A float64 root of a number below 2^33 has the exact integer part.
	return Cost(math.Sqrt(float64(dx*dx + dy*dy)))
}

// Length measures the open path through the points.
func (m Metric) Length(path []Point) Cost {
	var length Cost
	for i := 1; i < len(path); i++ {
		length += m.Distance(path[i-1], path[i])
	}
	return length
}

func gap(a, b uint16) Cost {
	d := Cost(a) - Cost(b)
	return max(d, -d)
}
