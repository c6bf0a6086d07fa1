package tourfile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// ReadFile is Read of the file at path. Its errors name the file.
func ReadFile(path string, in *instance.Instance) (instance.Tour, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tour, err := Read(file, in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return tour, nil
}

// Read reads a TSPLIB tour, a bare list of city numbers or what WriteCSV wrote, and checks that it visits each
// city of the instance once.
func Read(r io.Reader, in *instance.Instance) (instance.Tour, error) {
	text, err := lines.NewReader(r, "", func(string) {}) // only names could be in a code page, and they are not read
	if err != nil {
		return nil, err
	}
	list := stopList{cities: len(in.Cities)}
	if separator, column, ok := csvLayout(text.Peek(1)[0].Text); ok {
		err = list.readCSV(text, separator, column)
	} else {
		err = list.readTSPLIB(text)
	}
	if err := cmp.Or(text.Err(), err); err != nil {
		return nil, err
	}
	return list.tour(in)
}

// stop is a city number as a tour file gives it.
type stop struct {
	number int
	line   int
}

type stopList struct {
	cities int
	stops  []stop
}

func (l *stopList) add(line lines.Line, text string) error {
	number, err := strconv.Atoi(text)
	if err != nil {
		return line.Errorf("%s is not a city number", lines.Quote(text))
	}
	if len(l.stops) > l.cities { // one more is a count in front, or the first city again
		return line.Errorf("the tour has more stops than the instance's %d cities", l.cities)
	}
	l.stops = append(l.stops, stop{number, line.Number})
	return nil
}

func (l *stopList) readTSPLIB(text *lines.Reader) error {
	ended := false
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		keyword, value := line.Keyword()
		switch {
		case keyword == "DIMENSION":
			if dimension, err := strconv.Atoi(value); err != nil || dimension != l.cities {
				return line.Errorf("DIMENSION is %s, but the instance has %d cities", lines.Quote(value), l.cities)
			}
			continue
		case keyword == "NODE_COORD_SECTION" || keyword == "EDGE_WEIGHT_SECTION":
			return line.Errorf("this is a file of cities, not a tour")
		case keyword != "" && keyword != "TOUR_SECTION", strings.HasPrefix(value, "#"):
			continue
		}
		for field := range strings.FieldsFuncSeq(value, isSeparator) {
			switch {
			case field == "-1" || strings.EqualFold(field, "EOF"):
				ended = true
			case ended:
				return line.Errorf("a second tour starts here; give one to a file")
			default:
				if err := l.add(line, field); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func isSeparator(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(",;[]", c) }

// csvLayout recognises the header of WriteCSV, also after a spreadsheet has saved it again.
func csvLayout(header string) (separator rune, column int, ok bool) {
	for _, separator := range ",;\t" {
		column := slices.IndexFunc(strings.Split(header, string(separator)), func(field string) bool {
			return strings.EqualFold(strings.Trim(field, `" `), numberColumn)
		})
		if column >= 0 {
			return separator, column, true
		}
	}
	return 0, 0, false
}

func (l *stopList) readCSV(text *lines.Reader, separator rune, column int) error {
	text.Next()
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		for quotes := strings.Count(line.Text, `"`); quotes%2 == 1; { // a name may span lines
			more, ok := text.Next()
			if !ok || len(line.Text) > maxRowBytes {
				return line.Errorf("a quoted field is never closed")
			}
			line.Text += " " + more.Text
			quotes += strings.Count(more.Text, `"`)
		}
		row := csv.NewReader(strings.NewReader(line.Text))
		row.Comma, row.LazyQuotes = separator, true
		fields, err := row.Read()
		if err == nil && strings.TrimSpace(strings.Join(fields, "")) == "" {
			continue
		}
		if err != nil || column >= len(fields) {
			return line.Errorf("the row %s has no city number", lines.Quote(line.Text))
		}
		if err := l.add(line, strings.TrimSpace(fields[column])); err != nil {
			return err
		}
	}
	return nil
}

// maxRowBytes stops a stray quote from gathering the rest of the file.
const maxRowBytes = 64 << 10

// tour turns the numbers into cities.
func (l *stopList) tour(in *instance.Instance) (instance.Tour, error) {
	stops := l.stops
	if len(stops) == 0 {
		return nil, errors.New("the file has no tour: expected city numbers")
	}
	cityOf := make(map[int]int, l.cities)
	for city := range in.Cities {
		cityOf[in.Number(city)] = city
	}
	if len(stops) == l.cities+1 {
		if stops[0].number == stops[l.cities].number {
			stops = stops[:l.cities]
		} else if stops[0].number == l.cities {
			stops = stops[1:] // Concorde writes the count first
		}
	}
	// A list of exactly 0 to n-1, where no city is number 0, can only mean places in the file.
	_, hasCityZero := cityOf[0]
	byPlace := !hasCityZero && len(stops) == l.cities &&
		!slices.ContainsFunc(stops, func(s stop) bool { return s.number < 0 || s.number >= l.cities }) &&
		slices.ContainsFunc(stops, func(s stop) bool { return s.number == 0 })

	tour, visitedOn := make(instance.Tour, len(stops)), make([]int, l.cities)
	for i, s := range stops {
		city, known := cityOf[s.number]
		if byPlace {
			city, known = s.number, true
		}
		if !known {
			return nil, fmt.Errorf("line %d: the instance has no city %d", s.line, s.number)
		}
		if visitedOn[city] != 0 {
			return nil, fmt.Errorf("line %d: the tour visits city %d twice, first on line %d", s.line, s.number, visitedOn[city])
		}
		tour[i], visitedOn[city] = city, s.line
	}
	return tour, in.Check(tour)
}
