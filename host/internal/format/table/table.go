// Package table reads tables as people save them: of coordinates, of distances as a square or as pairs, of groups,
// and of one instance a line.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// table is the layout of a plain table, and the cities read from it so far.
type table struct {
	columns
	options   reading.Options
	separator separator
	header    row   // has no fields if the table has no header
	headed    []int // the columns that it names as coordinates
	width     int   // the most fields that a city's row may have
	notation  *notation
	unit      string // of the first coordinate that carried one
	hashNames bool   // the first column is text, so a row that starts with # may be a city

	statedUnit string // by the header or a title
	pairs      *pairColumn
	ids        idColumn

	cities           *gathering
	groups           *groups // nil unless the cities are sorted into groups instead
	count, widest    int     // of the cities so far, and their most fields
	box              grid.Box
	sum              instance.Point
	skipped          int   // rows without a coordinate
	counts, trailing []row // lone numbers above the cities, and since the last of them
	noted            reading.Tally
}

// Read reads a table of coordinates, or a square of distances.
func Read(file *lines.File, options reading.Options) (*instance.Instance, error) {
	return (&table{options: options}).readFile(file)
}

// readFile returns no instance for a table of groups.
func (t *table) readFile(file *lines.File) (*instance.Instance, error) {
	options := t.options
	if err := file.Survey(lines.Limits{LineBytes: reading.MaxRowBytes, Check: reading.CheckSize}); err != nil {
		return nil, err
	}
	text := file.Lines(options.Notice)
	rows := rowReader{text: text, separator: findSeparator(file.Head), isLenient: t.groups != nil}
	if !options.Matrix {
		rows.lookForPairs(file.Head, options)
	}
	top := rows.sample()
	if rows.err != nil || len(top) == 0 {
		return nil, cmp.Or(text.Err(), rows.err, noCities(top))
	}
	var in *instance.Instance
	var err error
	if layout, ok := findSquare(top, &rows, options); ok && t.groups == nil {
		in, err = layout.read(&rows, file.Size, options)
	} else if options.Matrix {
		err = errors.New("the file has no table of distances")
	} else {
		if rows.pairs != nil {
			t.options = rows.pairs.choose(options)
		}
		t.separator, t.pairs = rows.separator, rows.pairs
		in, err = t.read(top, &rows, file.Size)
	}
	// A file that broke off explains whatever the parser made of its remains.
	return in, cmp.Or(text.Err(), rows.err, err)
}

func (t *table) read(top []row, rows *rowReader, size lines.Size) (*instance.Instance, error) {
	above, body := t.findHeader(top)
	t.headed = coordinateColumns(t.header.fields)
	sample := t.cityRows(body)
	if len(sample) == 0 {
		return nil, noCities(top)
	}
	cities := size.Rows - reading.CountIf(above, func(r row) bool { return reading.HasDigit(r.Text) })
	if cities > instance.MaxCities {
		return nil, reading.ErrTooManyCities
	}
	if err := t.learn(sample); err != nil {
		return nil, err
	}
	if t.statedUnit = t.findUnit(above); t.groups == nil {
		t.cities = t.newGathering()
		t.cities.points = make([]instance.Point, 0, max(cities, 0))
	}
	if err := t.takeAbove(above, sample[0]); err != nil {
		return nil, err
	}
	for r := range rows.after(body) {
		if err := t.take(r); err != nil {
			return nil, err
		}
	}
	for _, r := range rows.unclosed {
		if err := t.groups.fail(t.joined(r), r.Errorf("%w", errOpenQuote)); err != nil {
			return nil, err
		}
	}
	if err := t.checkCount(); err != nil {
		return nil, err
	}
	if t.couldBeShape(sample[0]) {
		t.doubtAsCity(sample[0])
	}
	t.noted.Report(t.options.Notice)
	rows.noted.Report(t.options.Notice)
	if t.doubtPlane(sample); t.groups != nil && len(t.groups.list) > 0 {
		return nil, nil
	} else if t.count == 0 {
		return nil, noCities(top)
	}
	return t.cities.instance(t, t.options.Notice), nil
}

// cityRows returns the rows from which to learn the table's layout.
func (t *table) cityRows(body []row) (cities []row) {
	// Comments serve only if there is nothing else, as when every name starts with #.
	for _, comments := range []bool{false, true} {
		for _, r := range body {
			if isComment(r.Text) == comments && !isEOF(r) && !isLoneNumber(r) && (!comments || countNumbers(r.fields) >= 2) {
				cities = append(cities, t.joined(r))
			}
		}
		if cities != nil {
			break
		}
	}
	return cities
}

func isEOF(r row) bool {
	return len(r.fields) == 1 && (strings.EqualFold(r.fields[0], "EOF") || strings.EqualFold(r.fields[0], "END"))
}

// joined returns the row with the names and units that blanks have split made whole. A row that has a field for each
// of the header's is whole already.
func (t *table) joined(r row) row {
	if t.separator != blanks || fillsHeader(r, t.header, t.headed) {
		return r
	}
	if len(r.fields) > 2 && slices.ContainsFunc(r.fields, startsWord) {
		r.fields = joinWords(joinUnits(slices.Clone(r.fields)))
	}
	return r
}

// learn finds the columns, the width and the notation of the cities' rows.
func (t *table) learn(sample []row) (err error) {
	group := -1
	if t.groups != nil {
		if group, err = lookUp(t.header, t.options.Group); err != nil {
			return err
		} else if !slices.ContainsFunc(sample, func(r row) bool { return group < len(r.fields) }) && group >= len(t.header.fields) {
			return fmt.Errorf("the table has no column %d to group by", group+1)
		}
		t.groups.column = group
	}
	if t.columns, err = findColumns(t.header, sample, group, t.options); err != nil {
		return err
	}
	if t.ids, err = findIDs(t.header, sample, t.columns, t.options); err != nil {
		return err
	}
	t.width = cmp.Or(len(t.header.fields), len(sample[0].fields))
	t.hashNames = t.separator != blanks && t.x != 0 && t.y != 0 && (!holdsNumbers(sample, 0) || roleOf(t.header.field(0)) == nameRole)
	var coordinates []string
	for _, r := range sample {
		coordinates = append(coordinates, r.field(t.x), r.field(t.y))
	}
	t.notation, err = newNotation(t.options.Decimal, t.separator, withoutUnits(coordinates))
	return err
}

// take accounts for a row below the header: it is a city, or is left out, or is refused.
func (t *table) take(r row) error {
	const mostStrays = 8
	switch {
	case isEOF(r):
		return nil
	case isLoneNumber(r) && len(t.trailing) < mostStrays:
		t.trailing = append(t.trailing, row{r.Line, slices.Clone(r.fields)})
		return nil
	case isComment(r.Text):
		if !t.hashNames || !isNumber(r.field(t.x)) || !isNumber(r.field(t.y)) || t.isMisaligned(r) {
			if reading.HasDigit(r.Text) && len(r.fields) > 1 {
				t.noted.Add(r.Line, reading.AsComment)
			}
			return nil
		}
		t.noted.Add(r.Line, "taken as a city whose name starts with #")
	}
	if err := t.addTrailing(); err != nil {
		return err
	}
	return t.add(t.joined(r))
}

// add takes a city's row. In a table of groups, a fault in it is only its group's.
func (t *table) add(r row) error {
	if t.count == instance.MaxCities {
		return r.Errorf("%w", reading.ErrTooManyCities)
	}
	err := t.addCity(r)
	if err != nil && t.groups != nil {
		return t.groups.fail(r, err)
	}
	return err
}

func (t *table) addCity(r row) error {
	x, xErr := t.coordinate(r, t.x, longitudeRole)
	y, yErr := t.coordinate(r, t.y, latitudeRole)
	if t.y < t.x {
		xErr, yErr = yErr, xErr // the first fault in the row is the one to name
	}
	if err := cmp.Or(xErr, yErr); err != nil {
		return t.leaveOut(r, err)
	}
	switch {
	case t.isSummary(r, x, y, totalLabel, 1):
		t.noted.Add(r.Line, "left out as the sums of the rows above")
		return nil
	case t.isSummary(r, x, y, meanLabel, t.count):
		t.noted.Add(r.Line, "left out as the means of the rows above")
		return nil
	case t.isMisaligned(r):
		return r.Errorf("the row has %d fields where %d are expected: quote any field that holds the separator", len(r.fields), t.width)
	case t.geographic && math.Abs(y) > 90:
		return r.Errorf("latitude %v is not within 90 degrees of the equator %s: are the columns swapped?", y, t.header.describe(t.y))
	case t.geographic && math.Abs(x) > 360:
		return r.Errorf("longitude %v is not within 360 degrees of Greenwich %s", x, t.header.describe(t.x))
	}
	c := city{Point: instance.Point{X: x, Y: y}, line: r.Number, name: r.field(t.name), id: r.field(t.ids.column)}
	if t.options.KeepRecords {
		c.text = r.Text
	}
	if t.count == 0 {
		t.box = grid.Box{Min: c.Point, Max: c.Point}
	}
	t.count, t.widest, t.box = t.count+1, max(t.widest, len(r.fields)), t.box.With(c.Point)
	if t.sum.X, t.sum.Y = t.sum.X+x, t.sum.Y+y; t.groups != nil {
		return t.groups.add(r, c)
	}
	return t.cities.add(c)
}

var noValue = regexp.MustCompile(`(?i)^(|-+|—|–|\?|#?n/?a|nan|null|none|nil)$`)

// leaveOut passes over a row without coordinates if there is a reason to, and otherwise returns its fault.
func (t *table) leaveOut(r row, fault error) error {
	x, y := r.field(t.x), r.field(t.y)
	rest, marked := strings.CutPrefix(r.fields[0], "#")
	isBlank := noValue.MatchString(x) || noValue.MatchString(y)
	switch {
	case slices.Equal(r.fields, t.header.fields):
		t.noted.Add(r.Line, "left out as a repeat of the header")
	case marked && (isNumber(rest) || !isNumber(x) && !isNumber(y)): // but #N/A or #REF! beside a number is a damaged city
		t.noted.Add(r.Line, reading.AsComment)
	case isBlank && t.options.SkipBlank:
		t.skipped++
		t.noted.Add(r.Line, "skipped for want of a coordinate")
	case isBlank:
		return fmt.Errorf("%w; --skip-blank skips such rows and counts them", fault)
	default:
		return fault
	}
	return nil
}

var (
	totalLabel = regexp.MustCompile(`(?i)\b(totale?s?|sum|summe|somme|suma|gesamt)\b`)
	meanLabel  = regexp.MustCompile(`(?i)\b(average|avg|mean|mittelwert|durchschnitt|moyenne|promedio)\b`)
)

// isSummary knows a spreadsheet's row of sums or means by its label and by its values, which may be rounded.
func (t *table) isSummary(r row, x, y float64, label *regexp.Regexp, divisor int) bool {
	near := func(value, sum float64) bool { return math.Abs(value*float64(divisor)-sum) <= 1e-3*math.Abs(sum) }
	return t.count > 1 && near(x, t.sum.X) && near(y, t.sum.Y) && label.MatchString(r.Text)
}

// isMisaligned reports whether the row's coordinates may have slipped into other columns.
func (t *table) isMisaligned(r row) bool {
	if len(r.fields) > t.width {
		// A remark after the last column moves nothing.
		return countNumbers(r.fields[t.width:]) > 0 || max(t.x, t.y) < t.width-1
	}
	return len(r.fields) < t.width && t.separator == blanks && t.header.fields != nil
}

// coordinate reads a cell. The axis is what it stands for if the table is in degrees.
func (t *table) coordinate(r row, column int, axis role) (float64, error) {
	text := r.field(column)
	if text == "" {
		return 0, r.Errorf("column %d has no coordinate in %s", column+1, lines.Quote(r.Text))
	}
	if letter := r.field(column + 1); t.geographic && len(letter) == 1 && t.hasHemispheres(r) {
		text = strings.TrimSuffix(text, degreeSign) + degreeSign + letter
	}
	value, err := t.notation.parse(text)
	if err == reading.ErrNotANumber {
		q, ok := cutUnit(text)
		if !ok && t.geographic {
			q, ok = cutLooseAngle(text)
		}
		if ok {
			value, err = q.value(t.notation)
			err = cmp.Or(err, t.checkUnit(q, axis))
		}
	}
	if err != nil {
		return 0, r.Errorf("coordinate %s %w %s", lines.Quote(r.field(column)), err, t.header.describe(column))
	}
	return value, nil
}

// hasHemispheres reports whether each coordinate is followed by a field for its hemisphere.
func (t *table) hasHemispheres(r row) bool {
	north, east := r.field(t.y+1), r.field(t.x+1)
	return (north == "N" || north == "S") && (east == "E" || east == "W")
}

// checkUnit holds all coordinates to one unit, since none is converted. Its errors read on from the quoted text.
func (t *table) checkUnit(q quantity, axis role) error {
	if t.geographic {
		t.unit = degreeSign
	}
	switch t.unit = cmp.Or(t.unit, q.unit); {
	case q.unit != t.unit:
		return fmt.Errorf("is not in %s, as the others are", t.unit)
	case t.geographic && q.axis() != noRole && q.axis() != axis:
		return errors.New("has the other coordinate's hemisphere")
	}
	return nil
}
