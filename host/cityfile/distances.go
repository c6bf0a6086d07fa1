package cityfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// maxWeights bounds a matrix: half the matrix of 10,000 cities fits.
const maxWeights = 51_000_000

// maxSquare is the most cities of which all distances fit.
const maxSquare = 7141

var errTooManyWeights = fmt.Errorf("the matrix is past the limit of %d distances", maxWeights)

// noRoad is the distance along a road that may not be taken.
var noRoad = math.Inf(1)

// agree allows for the last digits of a distance that was computed once in each direction.
func agree(there, back float64) bool {
	return there == back || math.Abs(there-back) <= 1e-9*min(math.Abs(there), math.Abs(back))
}

// fromDistances makes an instance of the distances from each row's city to each column's, which it keeps. NaN and
// infinity are roads that may not be taken.
func fromDistances(n int, values []float64, options Options) (*instance.Instance, error) {
	missing, firstMissing := 0, 0
	for i, value := range values {
		switch {
		case i%(n+1) == 0:
			values[i] = 0
		case math.IsNaN(value) || value == noRoad:
			values[i], missing, firstMissing = noRoad, missing+1, cmp.Or(firstMissing, i)
		case math.Abs(value) > instance.MaxCoordinate:
			return nil, fmt.Errorf("the distance from city %d to city %d is past the limit of %g", i/n+1, i%n+1, instance.MaxCoordinate)
		}
	}
	if missing > 0 {
		options.Notice(fmt.Sprintf("pairs without a distance are roads that may not be taken: %d, first from city %d to city %d",
			missing, firstMissing/n+1, firstMissing%n+1))
	}
	if a, b, differs := evenOut(n, values); differs {
		options.Notice(fmt.Sprintf("the distances are asymmetric, so the tour has a direction: from city %d to city %d is %v, and back is %v",
			a+1, b+1, values[a*n+b], values[b*n+a]))
	}
	in := &instance.Instance{Metric: instance.Explicit, Unplaced: true, Cities: make([]instance.Point, n)}
	in.Weight = func(a, b int) float64 { return values[a*n+b] }
	if slices.ContainsFunc(values, isNegative) {
		warnOfNegative(n, in.Weight, options.Warning)
	}
	return in, nil
}

// evenOut makes equal the directions that agree, until it comes to a pair that does not.
func evenOut(n int, values []float64) (a, b int, differs bool) {
	for b := range n {
		for a := range b {
			if !agree(values[a*n+b], values[b*n+a]) {
				return a, b, true
			}
			values[b*n+a] = values[a*n+b]
		}
	}
	return 0, 0, false
}

func isNegative(value float64) bool { return value < 0 }

// warnOfNegative speaks up because many programs write -1 for "no way", which a search takes as the best edge of all.
func warnOfNegative(n int, weight func(a, b int) float64, warn func(string)) {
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

// distanceCells reads distances, which must all have one unit if they have any.
type distanceCells struct {
	notation *notation
	unit     string
}

// noDistance matches what people put on the diagonal, in the half that they leave out, or where there is no road.
var noDistance = regexp.MustCompile(`(?i)^(|-+|—|–|x|∞|\+?inf(inity)?|nan|#?n/?a|null|none)$`)

// parse returns NaN for an empty cell, and noRoad for an infinite one. Its errors read on from the quoted text.
func (c *distanceCells) parse(text string) (float64, error) {
	if text == "" {
		return math.NaN(), nil
	}
	value, err := c.notation.parse(text)
	if err == nil {
		return value, nil
	}
	switch q, hasUnit := cutUnit(text); {
	case hasUnit:
		if c.unit = cmp.Or(c.unit, q.unit); q.unit != c.unit {
			return 0, fmt.Errorf("is not in %s, as the others are", c.unit)
		}
		return q.value(c.notation)
	case text == "∞" || strings.Contains(strings.ToLower(text), "inf") && noDistance.MatchString(text):
		return noRoad, nil
	case noDistance.MatchString(text):
		return math.NaN(), nil
	}
	return 0, err
}
