package cityfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

func (s *square) read(rows *rowReader, size lines.Size, options Options) (*instance.Instance, error) {
	// A lower triangle shows its width only in its last row, so room is made for every line that is left.
	n, widens := s.cities, !rows.ended && s.names == nil && len(s.body[0].fields) <= s.labels+1
	if widens {
		n = max(n, size.Lines-len(s.above))
	}
	if n > maxWeights/n {
		return nil, fmt.Errorf("a square table of %d cities is past the limit of %d distances", n, maxWeights)
	}
	var sample []string
	for _, r := range s.body[:min(len(s.body), 16)] {
		sample = append(sample, r.fields[min(s.labels, len(r.fields)):]...)
	}
	notation, err := newNotation(options.Decimal, rows.separator, withoutUnits(sample))
	if err != nil {
		return nil, err
	}
	cells := distanceCells{notation: notation}
	// An empty cell is NaN until its mirror fills it.
	values := make([]float64, 0, n*min(n, size.Lines))
	var lineOf []int
	widest := 0
	var labels []string
	for r := range rows.after(s.body) {
		if isNoRow(r) {
			continue
		}
		if r = s.joined(r, rows.separator); len(lineOf) == n {
			return nil, r.Errorf("the table of distances has %d columns, and this is a row too many", n)
		} else if len(r.fields) > s.labels+n {
			return nil, r.Errorf("the row has %d distances where %d are expected", len(r.fields)-s.labels, n)
		}
		for j := range n {
			text := r.field(s.labels + j)
			value, err := cells.parse(text)
			if j == len(lineOf) {
				value = 0
			} else if err != nil {
				return nil, r.Errorf("distance %s %w (column %d)", lines.Quote(text), err, s.labels+j+1)
			}
			values = append(values, value)
		}
		widest = max(widest, len(r.fields)-s.labels)
		lineOf, labels = append(lineOf, r.Number), append(labels, strings.Clone(r.fields[0]))
	}
	if widens {
		for i := range lineOf {
			copy(values[i*len(lineOf):], values[i*n:][:len(lineOf)])
		}
		n, s.cities = max(len(lineOf), widest), len(lineOf)
		values = values[:s.cities*s.cities]
	}
	if len(lineOf) < n {
		return nil, fmt.Errorf("the table of distances has %d columns, but only %d rows", n, len(lineOf))
	}

	in := &instance.Instance{Metric: instance.Explicit, Unplaced: true, Cities: make([]instance.Point, n), Names: s.names}
	if s.labels == 1 {
		in.Names = labels
	}
	if err := cmp.Or(s.checkOrder(labels, lineOf), s.mirror(values, lineOf, options.Notice)); err != nil {
		return nil, err
	}
	in.Weight = func(a, b int) float64 { return values[a*n+b] }
	if slices.ContainsFunc(values, isNegative) {
		warnOfNegative(n, in.Weight, options.Warning)
	}
	if in.Numbers, err = labelNumbers(in.Names, options); err != nil {
		return nil, err
	}
	s.report(options.Notice)
	return in, nil
}

// distanceCells reads the cells of a table of distances, which must all have one unit if they have any.
type distanceCells struct {
	notation *notation
	unit     string
}

// parse returns NaN for an empty cell. Its errors read on from the quoted text.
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
	case text == "∞" || strings.HasPrefix(strings.ToLower(text), "inf") && noDistance.MatchString(text):
		return 0, errors.New(`is not finite: write "no way" as a large number`)
	case noDistance.MatchString(text):
		return math.NaN(), nil
	}
	return 0, err
}

// checkOrder refuses columns that are the rows' cities in another order.
func (s *square) checkOrder(labels []string, lineOf []int) error {
	for i, name := range s.names {
		if s.labels == 1 && name != labels[i] && slices.Contains(labels, name) && slices.Contains(s.names, labels[i]) {
			return fmt.Errorf("line %d: the row is %s where the header has %s: give the rows and the columns one order",
				lineOf[i], lines.Quote(labels[i]), lines.Quote(name))
		}
	}
	return nil
}

// mirror fills each empty cell from across the diagonal, and refuses two that disagree.
func (s *square) mirror(values []float64, lineOf []int, notice func(string)) error {
	n, filled, firstFilled := s.cities, 0, ""
	fill := func(a, b int) {
		if values[a*n+b], filled = values[b*n+a], filled+1; filled == 1 {
			firstFilled = fmt.Sprintf("line %d, column %d", lineOf[a], s.labels+b+1)
		}
	}
	for a := range n {
		for b := range a {
			lower, upper := &values[a*n+b], &values[b*n+a]
			switch {
			case math.IsNaN(*lower) && math.IsNaN(*upper):
				return fmt.Errorf("line %d: column %d has no distance, and nor has line %d, column %d", lineOf[a], s.labels+b+1, lineOf[b], s.labels+a+1)
			case math.IsNaN(*upper):
				fill(b, a)
			case math.IsNaN(*lower):
				fill(a, b)
			case agree(*lower, *upper):
				*lower = *upper
			default:
				return fmt.Errorf("line %d, column %d, is %v, but line %d, column %d, is %v: %w",
					lineOf[b], s.labels+a+1, *upper, lineOf[a], s.labels+b+1, *lower, errAsymmetric)
			}
		}
	}
	if filled > 0 {
		notice(fmt.Sprintf("cells without a distance take that of the other direction: %d, first %s", filled, firstFilled))
	}
	return nil
}

// labelNumbers treats labels that are numbers as a table's ids are treated.
func labelNumbers(labels []string, options Options) ([]int, error) {
	ids := idColumn{place: "(the labels)", used: options.IDs || options.IDColumn != ""}
	if labels == nil && ids.used {
		return nil, errors.New("the table of distances has no labels to take ids from")
	} else if !ids.used && countNumbers(labels) < len(labels) {
		return nil, nil
	}
	for i, label := range labels {
		if err := ids.add(row{fields: []string{label}}, i+1); err != nil {
			return nil, errors.Unwrap(err) // the line is not known here
		}
	}
	return ids.finish(options.Notice), nil
}

func (s *square) report(notice func(string)) {
	var noted tally
	for i, r := range s.above {
		if i < len(s.above)-1 || s.names == nil {
			noted.add(r.Line, "taken as a title")
		}
	}
	noted.report(notice)
	notice(fmt.Sprintf("the table is square, and is taken as the distances between %d cities; --x and --y would pick coordinates from it", s.cities))
}
