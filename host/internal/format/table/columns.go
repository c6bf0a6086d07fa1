package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// role is what a header says that its column holds.
type role int

const (
	noRole role = iota
	xRole
	yRole
	zRole
	latitudeRole
	longitudeRole
	nameRole
	numberRole
)

var roleOfWord = func() map[string]role {
	roles := make(map[string]role)
	for r, words := range map[role]string{
		xRole:         "x xcoord xcoordinate coordx xpos posx easting",
		yRole:         "y ycoord ycoordinate coordy ypos posy northing",
		zRole:         "z zcoord",
		latitudeRole:  "lat latitude latitud latitudine breite breitengrad",
		longitudeRole: "lon lng long longitude longitud longitudine länge laenge längengrad",
		nameRole:      "name city town place label stadt ort nom ville nombre",
		numberRole:    "id no nr num number node index idx",
	} {
		for word := range strings.FieldsSeq(words) {
			roles[word] = r
		}
	}
	return roles
}()

var camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// roleOf reads a header such as "X", "pos_x", "Latitude (deg)" or "cityName". Of "city id" the last word decides,
// but a word for a coordinate beats the others, and "X (longitude)" is a longitude.
func roleOf(header string) role {
	header = strings.ToLower(camelHump.ReplaceAllString(header, "$1 $2"))
	found := noRole
	for word := range strings.FieldsFuncSeq(header, func(c rune) bool { return !unicode.IsLetter(c) }) {
		switch r := roleOfWord[word]; {
		case r == latitudeRole || r == longitudeRole:
			found = r
		case r != noRole && (found == noRole || found >= nameRole):
			found = r
		}
	}
	return found
}

// withRole returns the columns whose header has the role.
func withRole(header []string, r role) (found []int) {
	for column, text := range header {
		if roleOf(text) == r {
			found = append(found, column)
		}
	}
	return found
}

// namesCoordinates reports whether a row is a header that names both coordinates.
func namesCoordinates(fields []string) bool {
	has := func(r role) bool { return len(withRole(fields, r)) > 0 }
	return countNumbers(fields) < 2 && (has(xRole) && has(yRole) || has(latitudeRole) && has(longitudeRole))
}

// columns says where a table keeps what.
type columns struct {
	x, y        int
	name, group int  // -1 for none
	geographic  bool // x is longitude and y is latitude
}

const pickColumns = "pick the columns with --x and --y, or --lat and --lon"

// findColumns goes by the options, then by the header, which may be empty, and then by the sample's content.
func findColumns(header row, sample []row, group int, options reading.Options) (columns, error) {
	var c columns
	var err error
	switch planar, geographic := options.X+options.Y != "", options.Latitude+options.Longitude != ""; {
	case planar && geographic:
		err = errors.New("give --x and --y, or --lat and --lon, but not both pairs")
	case planar:
		c, err = chosenColumns(header, options.X, options.Y)
	case geographic:
		c, err = chosenColumns(header, options.Longitude, options.Latitude)
		c.geographic = true
	case namesCoordinates(header.fields):
		c, err = headedColumns(header, sample, options.Notice)
	default:
		c, err = numericColumns(header, sample, group, options)
	}
	if err != nil {
		return c, err
	}
	if c.group = group; !c.geographic && !options.PicksColumns() {
		c = c.inDegrees(sample[0], namesCoordinates(header.fields), options.Notice)
	}
	if options.Name != "" {
		c.name, err = lookUp(header, options.Name)
	} else {
		c.name = nameColumn(header, sample, c)
	}
	return c, err
}

// inDegrees puts the columns on the globe if their numbers carry the degree sign or a hemisphere.
func (c columns) inDegrees(city row, headed bool, notice func(string)) columns {
	x, xHasUnit := cutUnit(city.field(c.x))
	y, yHasUnit := cutUnit(city.field(c.y))
	if !xHasUnit || !yHasUnit || x.unit != degreeSign || y.unit != degreeSign {
		return c
	}
	if c.geographic = true; x.axis() == latitudeRole || x.axis() == noRole && !headed {
		c.x, c.y = c.y, c.x
	}
	notice(fmt.Sprintf("the numbers are degrees, so column %d is taken as the latitude and column %d as the longitude", c.y+1, c.x+1))
	return c
}

func chosenColumns(header row, x, y string) (c columns, err error) {
	if x == "" || y == "" {
		return c, errors.New("one coordinate column is not enough: " + pickColumns)
	}
	if c.x, err = lookUp(header, x); err != nil {
		return c, err
	}
	if c.y, err = lookUp(header, y); err == nil && c.x == c.y {
		err = fmt.Errorf("both coordinates are set to column %d", c.x+1)
	}
	return c, err
}

func lookUp(header row, choice string) (int, error) {
	if column := slices.IndexFunc(header.fields, func(h string) bool { return strings.EqualFold(h, choice) }); column >= 0 {
		return column, nil
	}
	if number, err := strconv.Atoi(choice); err == nil && number >= 1 {
		return number - 1, nil
	}
	if header.fields == nil {
		return 0, fmt.Errorf("the table has no header, so give column %q by its number, from 1", choice)
	}
	return 0, header.Errorf("the header %s has no column %q", lines.Quote(header.Text), choice)
}

func headedColumns(header row, sample []row, notice func(string)) (columns, error) {
	// Of "long name" and "long", only one holds numbers.
	find := func(r role) []int {
		found := withRole(header.fields, r)
		if len(found) > 1 {
			found = slices.DeleteFunc(found, func(column int) bool { return !holdsNumbers(sample, column) })
		}
		return found
	}
	x, y, latitude, longitude := find(xRole), find(yRole), find(latitudeRole), find(longitudeRole)
	if len(header.fields) > 4 && slices.Equal(header.fields[:3], []string{"stop", "number", "name"}) { // a tour that solve wrote
		if roleOf(header.fields[3]) == xRole || roleOf(header.fields[3]) == longitudeRole {
			return columns{x: 3, y: 4, geographic: roleOf(header.fields[3]) == longitudeRole}, nil
		}
	}
	planar, geographic := len(x)*len(y), len(latitude)*len(longitude)
	switch {
	case planar+geographic != 1:
		pairs := slices.Concat(listPairs(header, "--x", x, "--y", y), listPairs(header, "--lon", longitude, "--lat", latitude))
		return columns{}, header.Errorf("the header names more than one pair of coordinates: pick one, with %s",
			cmp.Or(strings.Join(pairs, ", or "), "--x and --y, or --lat and --lon"))
	case geographic == 1:
		return columns{x: longitude[0], y: latitude[0], geographic: true}, nil
	case len(find(zRole)) > 0:
		notice("the z column is ignored: the tour is routed and measured in the plane")
	}
	return columns{x: x[0], y: y[0]}, nil
}

// listPairs writes the flags that would pick each pair of columns.
func listPairs(header row, xFlag string, x []int, yFlag string, y []int) (pairs []string) {
	const most = 8
	name := func(column int) string {
		if found, _ := lookUp(header, header.fields[column]); found != column { // two columns of one name
			return strconv.Itoa(column + 1)
		}
		return lines.Quote(header.fields[column])
	}
	for i := 0; i < min(max(len(x), len(y)), most) && len(x)*len(y) > 0; i++ {
		pairs = append(pairs, fmt.Sprintf("%s %s %s %s", xFlag, name(x[min(i, len(x)-1)]), yFlag, name(y[min(i, len(y)-1)])))
	}
	return pairs
}

var listsEdges = regexp.MustCompile(`(?i)(^|,)(from|source|src|origin)[^,]*,(to|target|dst|dest)[^,]*,`)

// numericColumns takes the only two columns of numbers, leaving aside one that numbers the cities.
func numericColumns(header row, sample []row, group int, options reading.Options) (columns, error) {
	if listsEdges.MatchString(strings.Join(header.fields, ",")) {
		return columns{}, header.Errorf("this seems to be a list of pairs: give --from, --to and --weight, or %s", pickColumns)
	}
	var numeric []int
	width := 0
	for _, r := range sample {
		width = max(width, len(r.fields))
	}
	for column := range width {
		switch r := roleOf(header.field(column)); {
		case r == latitudeRole || r == longitudeRole:
			return columns{}, header.Errorf("the header names only one of latitude and longitude: %s", pickColumns)
		case r < nameRole && column != group && holdsNumbers(sample, column):
			numeric = append(numeric, column)
		}
	}
	first, notice := sample[0], options.Notice
	if id, err := lookUp(header, options.IDColumn); options.IDColumn != "" && err == nil {
		numeric = slices.DeleteFunc(numeric, func(column int) bool { return column == id })
	}
	switch {
	case len(numeric) == 3 && options.IDs && options.IDColumn == "" && numeric[0] == 0 && tellsApart(sample, 0) && !countsRows(sample, numeric[2]):
		numeric = numeric[1:]
	case len(numeric) == 3 && numbersRows(sample, numeric[0]) && len(sample) > 2 && isConstant(sample, numeric[2]):
		return columns{}, first.Errorf("column %d rises as an id does, but column %d has one value throughout, as a height does: %s",
			numeric[0]+1, numeric[2]+1, pickColumns)
	case len(numeric) == 3 && numbersRows(sample, numeric[0]):
		if len(sample) > 2 && !countsRows(sample, numeric[0]) {
			notice(fmt.Sprintf("column %d rises, and is taken as an id; if it is x, give --x and --y", numeric[0]+1))
		}
		numeric = numeric[1:]
	case len(numeric) == 3 && countsRows(sample, numeric[2]):
		numeric = numeric[:2]
	case len(numeric) == 3 && len(sample) > 2 && isConstant(sample, numeric[2]):
		notice(fmt.Sprintf("column %d has one value throughout, and is ignored as a height", numeric[2]+1))
		numeric = numeric[:2]
	case len(numeric) == 3:
		return columns{}, first.Errorf("3 columns hold numbers, which could be an id, x and y, or x, y and z: %s; "+
			"for a list of pairs, give --from, --to and --weight", pickColumns)
	case len(numeric) > 2:
		return columns{}, first.Errorf("%d columns hold numbers: %s, or give --matrix for a table of distances, "+
			"or --one-a-line for a batch", len(numeric), pickColumns)
	case len(numeric) < 2:
		return columns{}, cmp.Or(damagedNumber(sample), first.Errorf("expected two coordinates in %s", lines.Quote(first.Text)))
	case width > 2 && numeric[0] == 0 && len(sample) > 2 && countsRows(sample, 0):
		return columns{}, errors.Join(first.Errorf("column 1 seems to number the cities, which leaves one column of numbers: %s", pickColumns), damagedNumber(sample))
	}
	if q, ok := cutUnit(first.field(numeric[0])); (width > 2 || header.fields != nil) && !(ok && q.unit == degreeSign) {
		notice(fmt.Sprintf("no header names the coordinates, so columns %d and %d are taken as x and y", numeric[0]+1, numeric[1]+1))
	}
	return columns{x: numeric[0], y: numeric[1]}, nil
}

// holdsNumbers goes by half of the rows, so that a damaged value is reported and does not hide its column.
func holdsNumbers(sample []row, column int) bool {
	return 2*reading.CountIf(sample, func(r row) bool { return isNumber(r.field(column)) }) >= len(sample)
}

// rises reports whether a column holds whole numbers that only rise, as city numbers do.
func rises(sample []row, column int) bool {
	last := -1
	for _, r := range sample {
		number, ok := reading.WholeNumber(r.field(column))
		if !ok || number <= last {
			return false
		}
		last = number
	}
	return true
}

// numbersRows tells city numbers from a coordinate that happens to rise: they go up by one, or else start at 0 or 1
// and mostly do.
func numbersRows(sample []row, column int) bool {
	number := func(i int) int { n, _ := reading.WholeNumber(sample[i].field(column)); return n }
	steps, ones := len(sample)-1, 0
	for i := range steps {
		if number(i+1) == number(i)+1 {
			ones++
		}
	}
	return rises(sample, column) && (ones == steps || number(0) <= 1 && 2*ones >= steps)
}

func isConstant(sample []row, column int) bool {
	return !slices.ContainsFunc(sample, func(r row) bool { return r.field(column) != sample[0].field(column) })
}

// damagedNumber blames the first cell that starts as a number does and is none. It returns nil if there is no such cell.
func damagedNumber(rows []row) error {
	for _, r := range rows {
		for column, cell := range r.fields {
			if len(r.fields) > 1 && !isComment(r.Text) && startsAsNumber(cell) && !isNumber(cell) {
				return r.Errorf("coordinate %s is not a number (column %d)", lines.Quote(cell), column+1)
			}
		}
	}
	return nil
}

func startsAsNumber(cell string) bool {
	return reading.HasDigit(cell[:min(len(cell), 2)]) && !unicode.IsLetter(rune(cell[0]))
}

// countsRows reports whether a column runs 0, 1, 2 ... or 1, 2, 3 ...
func countsRows(sample []row, column int) bool {
	last, _ := reading.WholeNumber(sample[len(sample)-1].field(column))
	return rises(sample, column) && last <= len(sample)
}

// nameColumn prefers a column headed as names, then one of text, then one of numbers. It returns -1 for none.
func nameColumn(header row, sample []row, c columns) int {
	rank := func(column int) int {
		switch r := roleOf(header.field(column)); {
		case column == c.x || column == c.y || column == c.group:
			return 0
		case strings.EqualFold(header.field(column), "name"):
			return 4
		case r == nameRole:
			return 3
		case !holdsNumbers(sample, column) && sample[0].field(column) != "":
			return 2
		case r == numberRole || header.field(column) == "" && rises(sample, column):
			return 1
		}
		return 0
	}
	best, bestRank := -1, 0
	for column := range cmp.Or(len(header.fields), len(sample[0].fields)) {
		if r := rank(column); r > bestRank {
			best, bestRank = column, r
		}
	}
	return best
}
