package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// findHeader sets the header, and parts the rows above the first city from the rest.
func (t *table) findHeader(top []row) (above, body []row) {
	if t.options.Header == "yes" {
		first := max(0, slices.IndexFunc(top, func(r row) bool { return len(r.fields) > 1 && !isComment(r.Text) }))
		t.header = top[first]
		return top[:first+1], top[first+1:]
	}
	start := t.firstCity(top)
	above, body = top[:start], top[start:]
	cities := t.cityRows(body)
	if len(cities) == 0 || t.options.Header == "no" {
		return above, body
	}
	for _, r := range slices.Backward(above) {
		comment := isComment(r.Text)
		if comment && len(r.fields) > len(cities[0].fields) && r.fields[0] == "#" {
			r.fields = r.fields[1:]
		}
		fits := len(r.fields) == len(cities[0].fields) || t.separator == blanks && fillsHeader(body[0], r, coordinateColumns(r.fields))
		if namesCoordinates(r.fields) && (fits || !comment && (t.separator != blanks || isAllRoles(r.fields))) {
			t.header = r
			break
		}
		if t.header.fields == nil && !comment && fits && countNumbers(r.fields) == 0 {
			t.header = r
		}
	}
	if t.omitsRowNames(cities) {
		t.header.fields = slices.Insert(slices.Clone(t.header.fields), 0, "")
		t.options.Notice(fmt.Sprintf("line %d, the header, is a field short, so column 1 is taken as the rows' names", t.header.Number))
	}
	if t.header.fields == nil && t.numbersItsColumns(cities) {
		t.header = row{cities[0].Line, make([]string, len(cities[0].fields))}
		return top[:start+1], top[start+1:]
	}
	return above, body
}

// coordinateColumns returns the columns that a header names as coordinates.
func coordinateColumns(header []string) []int {
	return slices.Concat(withRole(header, xRole), withRole(header, yRole), withRole(header, latitudeRole), withRole(header, longitudeRole))
}

// fillsHeader reports whether a row has, before any joining, a field for each of a header's and a number under each
// of its coordinates.
func fillsHeader(r, header row, coordinates []int) bool {
	return len(r.fields) == len(header.fields) && len(coordinates) > 1 &&
		!slices.ContainsFunc(coordinates, func(column int) bool { return !isNumber(r.fields[column]) })
}

// omitsRowNames knows R's way with a table: each row starts with its quoted name, for which the header has no field.
func (t *table) omitsRowNames(cities []row) bool {
	return t.header.fields != nil && !slices.ContainsFunc(cities, func(r row) bool {
		return len(r.fields) != len(t.header.fields)+1 || !strings.HasPrefix(r.Text, `"`) || !isNumber(r.fields[len(r.fields)-1])
	})
}

// firstCity returns the index of the first row that is meant as a city, or the count of rows if none is.
func (t *table) firstCity(top []row) int {
	isCity := func(r row) bool { return countNumbers(r.fields) >= 2 && !isComment(r.Text) }
	isHeader := func(r row) bool { return namesCoordinates(r.fields) && !isComment(r.Text) }
	start := slices.IndexFunc(top, isCity)
	if start < 0 {
		// What stands under a header is meant as cities, and the first of them will show what is wrong with all.
		if header := slices.IndexFunc(top, isHeader); header >= 0 {
			return header + 1
		}
		return len(top)
	}
	// A title may hold two numbers, and so pass for a city until the next row shows it up.
	if next := start + 1; next < len(top) && !slices.ContainsFunc(top[:start], isHeader) {
		if isHeader(top[next]) && countNumbers(top[start].fields) < len(top[start].fields) {
			return next + 1
		} else if isCity(top[next]) && isTitleOver(top[start], top[next]) {
			return next
		}
	}
	return start
}

// numbersItsColumns reports whether the first row is the header that pandas gives unnamed columns: 0, 1, 2 ..., after
// an empty field for its index. The rows below must tell it from a city, by a column that holds no such number.
// A run that starts elsewhere, such as 1, 2 or two years, stays a city, with a notice if it stands out in that way.
func (t *table) numbersItsColumns(rows []row) bool {
	first, below := rows[0], rows[1:]
	hasIndex, numbers := first.fields[0] == "" || first.fields[0] == "Unnamed: 0", first.fields
	if hasIndex {
		numbers = numbers[1:]
	}
	start, _ := strconv.Atoi(row{fields: numbers}.field(0))
	if !countsFrom(start, numbers) || len(below) == 0 {
		return false
	}
	standsOut := hasIndex
	for column := range first.fields {
		holdsInteger := func(r row) bool { _, err := strconv.Atoi(r.field(column)); return err == nil }
		standsOut = standsOut || !slices.ContainsFunc(below, holdsInteger) && (len(below) > 1 || !holdsNumbers(below, column))
	}
	isHeader := standsOut && start == 0
	if isHeader {
		t.options.Notice(fmt.Sprintf("line %d, %s, is taken as a header; --header no makes it a city", first.Number, lines.Quote(first.Text)))
	} else if standsOut || start == 0 {
		t.doubtAsCity(first)
	}
	return isHeader
}

func (t *table) doubtAsCity(first row) {
	t.options.Notice(fmt.Sprintf("line %d, %s, is taken as a city; --header yes makes it a header", first.Number, lines.Quote(first.Text)))
}

// couldBeShape reports whether the first city could be the table's size instead: the count of the other rows, and 2.
func (t *table) couldBeShape(first row) bool {
	return t.header.fields == nil && t.options.Header == "" && len(t.counts) == 0 &&
		slices.Equal(first.fields, []string{strconv.Itoa(t.count - 1), "2"}) && t.count > 2
}

// countsFrom reports whether two or more fields run first, first+1, first+2 ...
func countsFrom(first int, fields []string) bool {
	for i, field := range fields {
		if field != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(fields) > 1
}

// isTitleOver knows a title such as "Berlin 52" by its width, and by a word where the cities have a number.
func isTitleOver(r, city row) bool {
	return len(r.fields) != len(city.fields) && !isNumber(r.fields[0]) && isNumber(city.fields[0]) &&
		!strings.ContainsAny(r.fields[0], "0123456789#") && r.fields[0] != ""
}

// isAllRoles tells a header from a title that happens to speak of x and y.
func isAllRoles(fields []string) bool {
	return len(withRole(fields, noRole)) == 0
}

// takeAbove accounts for each row above the first city, and refuses to drop a damaged city as if it were a title.
func (t *table) takeAbove(above []row, firstCity row) error {
	for _, r := range above {
		underHeader := t.header.fields != nil && r.Number > t.header.Number
		overHeader := t.header.fields != nil && r.Number < t.header.Number
		hasCoordinate := isNumber(r.field(t.x)) || isNumber(r.field(t.y))
		isSentence := t.separator == blanks && len(r.fields) > t.width
		switch {
		case r.Number == t.header.Number:
			if !namesCoordinates(r.fields) && countNumbers(r.fields) == 0 || slices.ContainsFunc(r.fields, startsAsNumber) {
				t.noted.Add(r.Line, "taken as the header")
			}
		case isLoneNumber(r) && (!underHeader || isBareNumber(strings.TrimSpace(r.Text))):
			t.counts = append(t.counts, r)
		case isComment(r.Text) && overHeader:
		case isComment(r.Text), underHeader, hasCoordinate && !overHeader && !isSentence && !isTitleOver(r, firstCity):
			if err := t.take(r); err != nil {
				return err
			}
		default:
			t.noted.Add(r.Line, "taken as a title")
		}
	}
	return nil
}

func isLoneNumber(r row) bool { return len(r.fields) == 1 && isBareNumber(r.fields[0]) }

// isCount reports whether a lone number is the count of the cities so far, with or without those that were skipped.
func (t *table) isCount(r row) bool {
	count, ok := reading.WholeNumber(r.fields[0])
	return ok && (count == t.count || count == t.count+t.skipped)
}

var endMark = regexp.MustCompile(`^(-1|-?9{4,})$`)

// checkCount holds the table to the count above it. Once that is met, other lone numbers about the table are strays.
// Without a count, one below the table is a row that was cut short, unless it is a usual mark of the end.
func (t *table) checkCount() error {
	if !slices.ContainsFunc(t.counts, t.isCount) {
		if slices.ContainsFunc(t.trailing, func(r row) bool { return !endMark.MatchString(strings.TrimSpace(r.Text)) }) {
			if err := t.addTrailing(); err != nil {
				return err
			}
		}
		for _, r := range t.counts {
			if count, ok := reading.WholeNumber(r.fields[0]); ok && (t.header.fields == nil || r.Number < t.header.Number) {
				return r.Errorf("the count is %d, but the file has %d cities", count, t.count)
			} else if err := t.add(r); err != nil {
				return err
			}
		}
		t.counts = nil
	}
	for _, r := range slices.Concat(t.counts, t.trailing) {
		if t.isCount(r) {
			t.noted.Add(r.Line, "taken as the count of cities")
		} else {
			t.noted.Add(r.Line, reading.AsStray)
		}
	}
	return nil
}

// addTrailing takes the latest lone numbers for what they have turned out to be: rows that lack a coordinate.
func (t *table) addTrailing() error {
	for ; len(t.trailing) > 0; t.trailing = t.trailing[1:] {
		if err := t.add(t.trailing[0]); err != nil {
			return err
		}
	}
	return nil
}

// noCities blames the first cell that seems to be meant as a number, or else the first row.
func noCities(top []row) error {
	const problem = "the file has no cities"
	if len(top) == 0 {
		return errors.New(problem)
	}
	if err := damagedNumber(top); err != nil {
		return fmt.Errorf("%s: %w", problem, err)
	}
	first := top[max(0, slices.IndexFunc(top, func(r row) bool { return reading.HasDigit(r.Text) && len(r.fields) > 1 }))]
	return first.Errorf("%s: expected TSPLIB, GPX, GeoJSON, SVG, a drill file, or rows with two coordinates, not %s", problem, lines.Quote(first.Text))
}
