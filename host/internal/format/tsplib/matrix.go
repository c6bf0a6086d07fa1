package tsplib

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// matrix gathers an EDGE_WEIGHT_SECTION.
type matrix struct {
	format     string
	values     []float64
	isDirected bool
}

func (m *matrix) add(line lines.Line) error {
	for field := range strings.FieldsSeq(line.Text) {
		value, err := reading.Coordinate(field)
		if err != nil && strings.EqualFold(field, "inf") {
			value = reading.NoRoad
		} else if err != nil {
			return fmt.Errorf("distance %s %w", lines.Quote(field), err)
		}
		if len(m.values) == reading.MaxDistances {
			return reading.ErrTooManyDistances
		}
		m.values = append(m.values, value)
	}
	return nil
}

// weights checks the matrix of n cities, and returns the distance between two of its rows.
func (m *matrix) weights(n int, options reading.Options) (func(a, b int) float64, error) {
	var size int
	var index func(low, high int) int
	// The columns of one triangle are the rows of the other.
	switch m.format {
	case "FULL_MATRIX":
		size = n * n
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
		in, err := reading.FromDistances(n, values, options)
		if err != nil {
			return nil, err
		}
		_, _, m.isDirected = reading.EvenOut(n, values)
		return in.Weight, nil
	}
	weight := func(a, b int) float64 {
		if a == b {
			return 0
		}
		return values[index(min(a, b), max(a, b))]
	}
	if slices.ContainsFunc(values, reading.IsNegative) {
		reading.WarnOfNegative(n, weight, options.Warning)
	}
	return weight, nil
}
