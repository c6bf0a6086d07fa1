package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

const maxPairs = 20_000_000

// roadList gathers a list of pairs.
type roadList struct {
	pairsLayout
	cells   distanceCells
	names   []string
	placeOf map[string]int16
	roads   []road
}

type road struct {
	distance float64
	line     int32
	from, to int16
}

func (l *roadList) read(rows *rowReader, count int, options reading.Options) (err error) {
	top := rows.sample()
	var sample []string
	for _, r := range top {
		if r.Number >= l.first {
			sample = append(sample, r.field(l.weight))
		}
	}
	if l.cells.notation, err = newNotation(options.Decimal, l.separator, withoutUnits(sample)); err != nil {
		return err
	}
	l.roads = make([]road, 0, count)
	width := len(l.header.fields)
	for r := range rows.after(top) {
		switch {
		case r.Number == l.header.Number, isEOF(r):
		case r.Number < l.first:
			rows.noted.Add(r.Line, "taken as a title")
		case isComment(r.Text):
			rows.noted.Add(r.Line, reading.AsComment)
		case slices.Equal(r.fields, l.header.fields):
			rows.noted.Add(r.Line, "left out as a repeat of the header")
		default:
			width = cmp.Or(width, len(r.fields))
			if len(r.fields) > width || len(r.fields) < width && l.separator.countCells(r) < width {
				return r.Errorf("the row has %d fields where %d are expected", len(r.fields), width)
			} else if err := l.add(r); err != nil {
				return r.Errorf("%w", err)
			}
		}
	}
	return nil
}

func (l *roadList) add(r row) error {
	from, fromErr := l.place(r.field(l.from))
	to, toErr := l.place(r.field(l.to))
	distance, err := l.cells.parse(r.field(l.weight))
	if err != nil {
		return fmt.Errorf("distance %s %w %s", lines.Quote(r.field(l.weight)), err, l.header.describe(l.weight))
	} else if math.IsNaN(distance) {
		distance = reading.NoRoad
	}
	if from != to {
		l.roads = append(l.roads, road{distance, int32(r.Number), from, to})
	}
	return cmp.Or(fromErr, toErr)
}

// place numbers the names as they come. Numeric libraries write 7.0 for 7.
func (l *roadList) place(name string) (int16, error) {
	if whole, ok := strings.CutSuffix(name, ".0"); ok && isBareNumber(whole) {
		name = whole
	}
	place, known := l.placeOf[name]
	switch {
	case known:
	case name == "":
		return 0, errors.New("the pair lacks a place")
	case len(l.names) == reading.MaxSquare:
		return 0, fmt.Errorf("the list is past the limit of %d places", reading.MaxSquare)
	default:
		place, name = int16(len(l.names)), strings.Clone(name)
		l.placeOf[name], l.names = place, append(l.names, name)
	}
	return place, nil
}

// inOrder returns the names, sorted if all are numbers, so that places 1, 2, 3 are cities 1, 2, 3.
func (l *roadList) inOrder() (names []string, cityOf []int) {
	names, cityOf = slices.Clone(l.names), make([]int, len(l.names))
	number := func(name string) int { n, _ := reading.WholeNumber(name); return n }
	if !slices.ContainsFunc(names, func(name string) bool { _, ok := reading.WholeNumber(name); return !ok }) {
		slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(number(a), number(b)) })
	}
	for city, name := range names {
		cityOf[l.placeOf[name]] = city
	}
	return names, cityOf
}

func (l *roadList) instance(options reading.Options) (*instance.Instance, error) {
	n := len(l.names)
	if n == 0 {
		return nil, errors.New("the list has no pairs")
	}
	names, cityOf := l.inOrder()
	values, leaving := slices.Repeat([]float64{math.NaN()}, n*n), make([]int, n)
	for _, r := range l.roads {
		value := &values[cityOf[r.from]*n+cityOf[r.to]]
		if math.IsNaN(*value) {
			*value, leaving[r.from] = r.distance, leaving[r.from]+1
		} else if !reading.Agree(*value, r.distance) {
			return nil, fmt.Errorf("line %d: the distance from %s to %s is %v, but %v further up",
				r.line, lines.Quote(l.names[r.from]), lines.Quote(l.names[r.to]), r.distance, *value)
		}
	}
	options.Notice(fmt.Sprintf("the table is taken as roads between %d places, with the distances in %s",
		n, strings.Trim(l.header.describe(l.weight), "()")))
	if options.BothWays == "" && n > 1 && isTriangle(values, leaving) {
		options.Notice("each pair is listed once, so its distance serves both ways; --both-ways no makes the roads one-way")
		options.BothWays = "yes"
	}
	in, err := reading.FromDistances(n, values, options)
	if err != nil {
		return nil, err
	}
	in.Names, in.Unit = names, l.cells.unit
	in.Numbers, err = labelNumbers(names, options)
	return in, err
}

// isTriangle reports whether the pairs are half a matrix: each in just one direction, and never in a circle.
func isTriangle(values []float64, leaving []int) bool {
	n := len(leaving)
	for i, count := range slices.Sorted(slices.Values(leaving)) {
		if count != i {
			return false
		}
	}
	for i, value := range values {
		if !math.IsNaN(value) && !math.IsNaN(values[i%n*n+i/n]) {
			return false
		}
	}
	return true
}
