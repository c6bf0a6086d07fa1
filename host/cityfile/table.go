package cityfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// table is the layout of a plain table, and the cities read from it so far.
type table struct {
	columns
	separator separator
	header    row // has no fields if the table has no header
	width     int // the most fields that a city's row may have
	notation  *notation
	cities    instance.Instance
	sum       instance.Point
	notice    func(string)
}

func readTable(text *lines.Reader, options Options) (*instance.Instance, error) {
	t := table{separator: findSeparator(text.Peek(sampleLines)), notice: options.Notice}
	rows := rowReader{text: text, separator: t.separator}
	var top []row
	for len(top) < sampleLines {
		r, ok := rows.next(nil)
		if !ok {
			break
		}
		top = append(top, r)
	}
	if rows.err != nil {
		return nil, rows.err
	}

	above, sample := t.findHeader(top)
	if len(sample) == 0 {
		return nil, noCities(top)
	}
	if err := t.learn(sample, options); err != nil {
		return nil, err
	}
	if err := t.checkAbove(above, sample[0]); err != nil {
		return nil, err
	}
	for _, r := range sample {
		if err := t.add(r); err != nil {
			return nil, err
		}
	}
	for r, ok := rows.next(nil); ok; r, ok = rows.next(r.fields) {
		if city, ok := t.asCity(r); ok {
			if err := t.add(city); err != nil {
				return nil, err
			}
		}
	}
	if rows.err == nil && len(t.cities.Cities) == 0 {
		return nil, noCities(top)
	}
	return &t.cities, cmp.Or(rows.err, checkCount(above, len(t.cities.Cities)))
}

func noCities(top []row) error {
	if len(top) == 0 {
		return errors.New("the file has no cities")
	}
	last := top[len(top)-1]
	return last.Errorf("the file has no cities: expected TSPLIB, or rows with two coordinates, not %s", lines.Quote(last.Text))
}

// findHeader sets the header, and parts the rows above the first city from the cities.
func (t *table) findHeader(top []row) (above, cities []row) {
	isCity := func(r row) bool { return countNumbers(r.fields) >= 2 && !isComment(r.Text) }
	start := slices.IndexFunc(top, isCity)
	if start < 0 {
		return top, nil
	}
	// A title may hold two numbers, and so pass for a city until the next row shows it up.
	isHeader := func(r row) bool { return namesCoordinates(r.fields) && !isComment(r.Text) }
	if next := start + 1; next < len(top) && !slices.ContainsFunc(top[:start], isHeader) {
		if isHeader(top[next]) && countNumbers(top[start].fields) < len(top[start].fields) {
			start = next + 1
		} else if isCity(top[next]) && isTitleOver(top[start], top[next]) {
			start = next
		}
	}
	// pandas heads unnamed columns with numbers, after an empty header for its index.
	if start < len(top) && slices.Equal(top[start].fields, []string{"", "0", "1"}) {
		start++
		top[start-1].fields = []string{"index", "x", "y"}
	}
	for _, r := range top[start:] {
		if city, ok := t.asCity(r); ok {
			cities = append(cities, city)
		}
	}
	above = top[:start]
	if len(cities) == 0 {
		return above, nil
	}

	for _, r := range slices.Backward(above) {
		comment := isComment(r.Text)
		if comment && len(r.fields) > len(cities[0].fields) && r.fields[0] == "#" {
			r.fields = r.fields[1:]
		}
		fits := len(r.fields) == len(cities[0].fields)
		if namesCoordinates(r.fields) && (fits || !comment && (t.separator != blanks || isAllRoles(r.fields))) {
			t.header = r
			break
		}
		if t.header.fields == nil && !comment && fits && countNumbers(r.fields) == 0 {
			t.header = r
		}
	}
	return above, cities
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

// asCity returns the row as a city's, or false for a comment or a closing EOF.
func (t *table) asCity(r row) (row, bool) {
	if isComment(r.Text) || len(r.fields) == 1 && strings.EqualFold(r.fields[0], "EOF") {
		return r, false
	}
	if t.separator == blanks && len(r.fields) > 2 {
		r.fields = joinWords(r.fields)
	}
	return r, true
}

// learn finds the columns, the width and the notation of the cities' rows.
func (t *table) learn(sample []row, options Options) (err error) {
	if t.columns, err = findColumns(t.header, sample, options); err != nil {
		return err
	}
	t.width = cmp.Or(len(t.header.fields), len(sample[0].fields))
	var coordinates []string
	for _, r := range sample {
		coordinates = append(coordinates, r.field(t.x), r.field(t.y))
	}
	t.cities.Metric = instance.Euclidean
	if t.geographic {
		t.cities.Metric = instance.GreatCircle
	}
	t.notation, err = newNotation(options.Decimal, t.separator, coordinates)
	return err
}

// checkAbove refuses to drop a damaged first city as if it were a title.
func (t *table) checkAbove(above []row, firstCity row) error {
	for _, r := range above {
		underHeader := t.header.fields != nil && r.Number > t.header.Number
		if _, isCount := statedCount(r); isCount && !underHeader || isComment(r.Text) || r.Number == t.header.Number {
			continue
		}
		overHeader := t.header.fields != nil && r.Number < t.header.Number
		hasCoordinate := isNumber(r.field(t.x)) || isNumber(r.field(t.y))
		isSentence := t.separator == blanks && len(r.fields) > t.width
		if underHeader || hasCoordinate && !overHeader && !isSentence && !isTitleOver(r, firstCity) {
			if err := t.add(r); err != nil {
				return err
			}
			continue
		}
		t.notice(fmt.Sprintf("line %d is taken as a title: %s", r.Number, lines.Quote(r.Text)))
	}
	return nil
}

func statedCount(r row) (int, bool) {
	count, ok := wholeNumber(r.fields[0])
	return count, ok && len(r.fields) == 1
}

func checkCount(above []row, cities int) error {
	for _, r := range above {
		if count, ok := statedCount(r); ok && count != cities {
			return r.Errorf("the count is %d, but the file has %d cities", count, cities)
		}
	}
	return nil
}

// add takes a city's row.
func (t *table) add(r row) error {
	if len(t.cities.Cities) == instance.MaxCities {
		return r.Errorf("%w", errTooManyCities)
	}
	x, xErr := t.coordinate(r, t.x)
	y, yErr := t.coordinate(r, t.y)
	switch err := cmp.Or(xErr, yErr); {
	case err != nil && t.isNoCity(r):
		return nil
	case err != nil:
		return err
	case t.isTotal(r, x, y):
		t.notice(fmt.Sprintf("line %d holds the sums of the rows above, and is left out", r.Number))
		return nil
	case t.isMisaligned(r):
		return r.Errorf("the row has %d fields where %d are expected: quote any field that holds the separator", len(r.fields), t.width)
	case t.geographic && math.Abs(y) > 90:
		return r.Errorf("latitude %v is not within 90 degrees of the equator: are the columns swapped?", y)
	case t.geographic && math.Abs(x) > 360:
		return r.Errorf("longitude %v is not within 360 degrees of Greenwich", x)
	}
	t.cities.Cities = append(t.cities.Cities, instance.Point{X: x, Y: y})
	t.sum.X, t.sum.Y = t.sum.X+x, t.sum.Y+y
	if t.name >= 0 {
		t.cities.Names = append(t.cities.Names, strings.Clone(r.field(t.name)))
	}
	return nil
}

// isNoCity knows the header repeated by joining files, and a city commented out.
func (t *table) isNoCity(r row) bool {
	if slices.Equal(r.fields, t.header.fields) {
		return true
	}
	// A spreadsheet's #N/A or #REF! beside a number is a damaged city.
	rest, marked := strings.CutPrefix(r.fields[0], "#")
	return marked && (isNumber(rest) || !isNumber(r.field(t.x)) && !isNumber(r.field(t.y)))
}

var totalLabel = regexp.MustCompile(`(?i)\b(totale?s?|sum|summe|somme|suma|gesamt)\b`)

// isTotal knows a spreadsheet's row of sums by its label and by its values.
func (t *table) isTotal(r row, x, y float64) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*math.Abs(b) }
	return len(t.cities.Cities) > 1 && near(x, t.sum.X) && near(y, t.sum.Y) && totalLabel.MatchString(r.Text)
}

// isMisaligned reports whether the row's coordinates may have slipped into other columns.
func (t *table) isMisaligned(r row) bool {
	if len(r.fields) > t.width {
		// A remark after the last column moves nothing.
		return countNumbers(r.fields[t.width:]) > 0 || max(t.x, t.y) < t.width-1
	}
	return len(r.fields) < t.width && t.separator == blanks && t.header.fields != nil
}

func (t *table) coordinate(r row, column int) (float64, error) {
	text := r.field(column)
	if text == "" {
		return 0, r.Errorf("column %d has no coordinate in %s", column+1, lines.Quote(r.Text))
	}
	value, err := t.notation.parse(text)
	if err != nil {
		return 0, r.Errorf("coordinate %s %w", lines.Quote(text), err)
	}
	return value, nil
}
