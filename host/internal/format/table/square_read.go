package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

func (s *square) read(rows *rowReader, size lines.Size, options reading.Options) (*instance.Instance, error) {
	// A lower triangle shows its width only in its last row, so room is made for every line that is left.
	n, widens := s.cities, !rows.ended && s.names == nil && len(s.body[0].fields) <= s.labels+1
	if widens {
		n = max(n, size.Lines-len(s.above))
	}
	if n > reading.MaxDistances/n {
		return nil, fmt.Errorf("a square table of %d cities is past the limit of %d distances", n, reading.MaxDistances)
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
	var short lines.Line // the first row that has lost cells, not just left them empty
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
		lacksOnlyDiagonal := len(r.fields) == s.labels+n-1 && len(lineOf) == n-1
		if short.Number == 0 && rows.separator.countCells(r) < s.labels+n && !lacksOnlyDiagonal {
			short = r.Line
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

	if err := s.checkOrder(labels, lineOf); err != nil {
		return nil, err
	}
	if !s.mirror(values, lineOf, options) && short.Number > 0 && contradicts(n, values) {
		return nil, short.Errorf("the row has fewer than %d distances: write inf where there is no road", n)
	}
	in, err := reading.FromDistances(n, values, options)
	if err != nil {
		return nil, err
	}
	if in.Names, in.Unit = s.names, cells.unit; s.labels == 1 {
		in.Names = labels
	}
	if in.Numbers, err = labelNumbers(in.Names, options); err != nil {
		return nil, err
	}
	s.report(options.Notice)
	return in, nil
}

// contradicts reports whether some pair has two distances that differ, as it would if cells had slipped.
func contradicts(n int, values []float64) bool {
	for i, there := range values {
		if back := values[i%n*n+i/n]; !math.IsNaN(there) && !math.IsNaN(back) && !reading.Agree(there, back) {
			return true
		}
	}
	return false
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

// mirror fills a triangle that is empty from the other one, and reports whether there was such a triangle.
func (s *square) mirror(values []float64, lineOf []int, options reading.Options) bool {
	n, hasLower, hasUpper := s.cities, false, false
	for a := range n {
		for b := range a {
			hasLower, hasUpper = hasLower || !math.IsNaN(values[a*n+b]), hasUpper || !math.IsNaN(values[b*n+a])
		}
	}
	if hasLower != hasUpper && options.BothWays == "" {
		line, column := lineOf[1], s.labels+1
		if reading.FillWaysBack(n, values); hasLower {
			line, column = lineOf[0], s.labels+2
		}
		options.Notice(fmt.Sprintf("cells without a distance take that of the other direction: %d, first line %d, column %d",
			n*(n-1)/2, line, column))
	}
	return hasLower != hasUpper || n == 1
}

// labelNumbers treats labels that are numbers as a table's ids are treated.
func labelNumbers(labels []string, options reading.Options) ([]int, error) {
	ids := idColumn{place: "(the labels)", used: options.IDs || options.IDColumn != ""}
	if labels == nil && ids.used {
		return nil, errors.New("the table of distances has no labels to take ids from")
	} else if !ids.used && countNumbers(labels) < len(labels) {
		return nil, nil
	}
	for i, label := range labels {
		if err := ids.add(label, i+1); err != nil {
			return nil, err
		}
	}
	return ids.finish(options.Notice), nil
}

func (s *square) report(notice func(string)) {
	var noted reading.Tally
	for i, r := range s.above {
		if i < len(s.above)-1 || s.names == nil {
			noted.Add(r.Line, "taken as a title")
		}
	}
	noted.Report(notice)
	notice(fmt.Sprintf("the table is square, and is taken as the distances between %d cities; --x and --y would pick coordinates from it", s.cities))
}
