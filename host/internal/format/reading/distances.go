package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// MaxDistances bounds a matrix: half the matrix of 10,000 cities fits.
const MaxDistances = 51_000_000

// MaxSquare is the most cities of which all distances fit.
const MaxSquare = 7141

// ErrTooManyDistances is the refusal of a larger matrix.
var ErrTooManyDistances = fmt.Errorf("the matrix is past the limit of %d distances", MaxDistances)

// NoRoad is the distance along a road that may not be taken.
var NoRoad = math.Inf(1)

// Agree allows for the last digits of a distance that was computed once in each direction.
func Agree(there, back float64) bool {
	return there == back || math.Abs(there-back) <= 1e-9*min(math.Abs(there), math.Abs(back))
}

// FromDistances makes an instance of the distances from each row's city to each column's, which it keeps. NaN and
// infinity are roads that may not be taken.
func FromDistances(n int, values []float64, options Options) (*instance.Instance, error) {
	if options.BothWays == "yes" {
		FillWaysBack(n, values)
	}
	missing, firstMissing := 0, 0
	for i, value := range values {
		switch {
		case i%(n+1) == 0:
			values[i] = 0
		case math.IsNaN(value) || value == NoRoad:
			values[i], missing, firstMissing = NoRoad, missing+1, cmp.Or(firstMissing, i)
		case math.Abs(value) > instance.MaxCoordinate:
			return nil, fmt.Errorf("the distance from city %d to city %d is past the limit of %g", i/n+1, i%n+1, instance.MaxCoordinate)
		}
	}
	if missing > 0 {
		advice := ""
		if options.BothWays == "" && values[firstMissing%n*n+firstMissing/n] != NoRoad {
			advice = "; --both-ways yes lets a distance serve for the way back too"
		}
		options.Notice(fmt.Sprintf("pairs without a distance are roads that may not be taken: %d, first from city %d to city %d%s",
			missing, firstMissing/n+1, firstMissing%n+1, advice))
	}
	if a, b, differs := EvenOut(n, values); differs {
		options.Notice(fmt.Sprintf("the distances are asymmetric, so the tour has a direction: from city %d to city %d is %v, and back is %v",
			a+1, b+1, values[a*n+b], values[b*n+a]))
	}
	in := &instance.Instance{Metric: instance.Explicit, Unplaced: true, Cities: make([]instance.Point, n)}
	in.Weight = func(a, b int) float64 { return values[a*n+b] }
	if slices.ContainsFunc(values, IsNegative) {
		WarnOfNegative(n, in.Weight, options.Warning)
	}
	return in, nil
}

// FillWaysBack gives each NaN of a matrix the distance of the other direction.
func FillWaysBack(n int, values []float64) {
	for i, value := range values {
		if math.IsNaN(value) {
			values[i] = values[i%n*n+i/n]
		}
	}
}

// EvenOut makes equal the directions that agree, until it comes to a pair that does not.
func EvenOut(n int, values []float64) (a, b int, differs bool) {
	for b := range n {
		for a := range b {
			if !Agree(values[a*n+b], values[b*n+a]) {
				return a, b, true
			}
			values[b*n+a] = values[a*n+b]
		}
	}
	return 0, 0, false
}

// IsNegative finds the distances that [WarnOfNegative] is for.
func IsNegative(value float64) bool { return value < 0 }

// WarnOfNegative speaks up because many programs write -1 for "no way", which a search takes as the best edge of all.
func WarnOfNegative(n int, weight func(a, b int) float64, warn func(string)) {
	for a := range n {
		for b := range n {
			if weight(a, b) < 0 {
				warn(fmt.Sprintf(`the distance between rows %d and %d is %v: a negative one draws the tour, so write "no way" as inf`,
					a+1, b+1, weight(a, b)))
				return
			}
		}
	}
}
