package cityfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// maxWeights bounds a matrix: half the matrix of 10,000 cities fits.
const maxWeights = 51_000_000

// matrix gathers an EDGE_WEIGHT_SECTION.
type matrix struct {
	format string
	values []float64
}

var errTooManyWeights = fmt.Errorf("the matrix is past the limit of %d distances", maxWeights)

var errAsymmetric = errors.New("the matrix is asymmetric, and the solver needs the same distance in both directions")

// agree allows for the last digits of a distance that was computed once in each direction.
func agree(there, back float64) bool { return math.Abs(there-back) <= 1e-9*math.Abs(there) }

func (m *matrix) add(line lines.Line) error {
	for field := range strings.FieldsSeq(line.Text) {
		value, err := parseCoordinate(field)
		if err != nil {
			return fmt.Errorf("distance %s %w", lines.Quote(field), err)
		}
		if len(m.values) == maxWeights {
			return errTooManyWeights
		}
		m.values = append(m.values, value)
	}
	return nil
}

// weights checks the matrix of n cities, and returns the distance between two of its rows.
func (m *matrix) weights(n int, warn func(string)) (func(a, b int) float64, error) {
	var size int
	var index func(low, high int) int
	// The columns of one triangle are the rows of the other.
	switch m.format {
	case "FULL_MATRIX":
		size, index = n*n, func(low, high int) int { return low*n + high }
	case "LOWER_ROW", "UPPER_COL":
		size, index = n*(n-1)/2, func(low, high int) int { return high*(high-1)/2 + low }
	case "LOWER_DIAG_ROW", "UPPER_DIAG_COL":
		size, index = n*(n+1)/2, func(low, high int) int { return high*(high+1)/2 + low }
	case "UPPER_ROW", "LOWER_COL":
		size, index = n*(n-1)/2, func(low, high int) int { return low*n - low*(low+1)/2 + high - low - 1 }
	case "UPPER_DIAG_ROW", "LOWER_DIAG_COL":
		size, index = n*(n+1)/2, func(low, high int) int { return low*n - low*(low+1)/2 + high }
	case "":
		return nil, errors.New("EDGE_WEIGHT_FORMAT is missing: add a line such as EDGE_WEIGHT_FORMAT : FULL_MATRIX")
	default:
		return nil, fmt.Errorf("EDGE_WEIGHT_FORMAT %s is not a layout of a matrix", lines.Quote(m.format))
	}
	values := m.values
	if len(values) == size+1 && values[size] == -1 { // some writers end every section as a tour is ended
		values = values[:size]
	}
	if len(values) != size {
		return nil, fmt.Errorf("%s with DIMENSION %d has %d distances, but the file has %d", m.format, n, size, len(values))
	}
	if m.format == "FULL_MATRIX" {
		for a := range n {
			for b := range a {
				if there, back := values[b*n+a], values[a*n+b]; !agree(there, back) {
					return nil, fmt.Errorf("row %d, column %d, is %v, but row %d, column %d, is %v: %w", b+1, a+1, there, a+1, b+1, back, errAsymmetric)
				}
			}
		}
	}
	weight := func(a, b int) float64 {
		if a == b {
			return 0
		}
		return values[index(min(a, b), max(a, b))]
	}
	if slices.ContainsFunc(values, isNegative) {
		warnOfNegative(n, weight, warn)
	}
	return weight, nil
}

func isNegative(value float64) bool { return value < 0 }

// warnOfNegative speaks up because many programs write -1 for "no way", which a search takes as the best edge of all.
func warnOfNegative(n int, weight func(a, b int) float64, warn func(string)) {
	for a := range n {
		for b := range a {
			if weight(a, b) < 0 {
				warn(fmt.Sprintf(`the distance between rows %d and %d is %v: a negative one draws the tour, so write "no way" as a large number`, b+1, a+1, weight(a, b)))
				return
			}
		}
	}
}
