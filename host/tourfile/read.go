package tourfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/drill"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/svg"
)

// Options settle how a tour is read. The zero value suits most files.
type Options struct {
	Notice func(string) // hears what the reader assumed or found odd; may be nil
}

// ReadFile is Read of the file at path. Its errors name the file.
func ReadFile(path string, in *instance.Instance) (instance.Tour, error) {
	return Options{}.ReadFile(path, in)
}

// Read reads a tour in any format that this package writes, in linkern's, or as a bare list of city numbers. It checks
// that the tour visits each city of the instance once, and keeps to its ends.
func Read(r io.Reader, in *instance.Instance) (instance.Tour, error) { return Options{}.Read(r, in) }

// ReadFile is the function [ReadFile] with these options.
func (o Options) ReadFile(path string, in *instance.Instance) (instance.Tour, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tour, err := o.Read(file, in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return tour, nil
}

// Read is the function [Read] with these options.
func (o Options) Read(r io.Reader, in *instance.Instance) (instance.Tour, error) {
	if o.Notice == nil {
		o.Notice = func(string) {}
	}
	file, err := lines.Open(r, "")
	if err != nil {
		return nil, err
	}
	defer file.Close()
	switch {
	case svg.Is(file):
		return readDrawing(file, in)
	case isReport(file):
		return o.readReport(file, in)
	case geofile.Is(file) && !strings.HasPrefix(file.Start(), "["):
		return readMap(file, in)
	case drill.Is(file):
		return drill.ReadOrder(file, in)
	}
	if err := file.Survey(lines.Limits{LineBytes: max(maxRowBytes, lines.RoomFor(len(in.Cities)))}); err != nil {
		return nil, err
	}
	if !in.IsOpen() && strings.Contains(file.Start(), openRemark+"\n") {
		o.Notice("the file says that it is an open path, but it is measured as a closed tour: add --open")
	}
	text := file.Lines(ignore) // only names could be in a code page, and they are not read
	list := stopList{cities: len(in.Cities)}
	if layout, ok := findCSVLayout(file.Head); ok {
		err = list.readCSV(text, layout)
	} else if isEdgeList(file) {
		err = list.readEdges(text)
	} else {
		err = list.readTSPLIB(text)
	}
	if err := cmp.Or(text.Err(), err); err != nil {
		return nil, err
	}
	return list.tour(in, o.Notice)
}

func ignore(string) {}

// stop is a city number as a tour file gives it.
type stop struct {
	number int
	line   int
}

type stopList struct {
	cities  int
	stops   []stop
	byPlace bool // the format numbers places in the file from 0, whatever the cities are called
}

func (l *stopList) add(line lines.Line, text string) error {
	number, ok := cityNumber(text)
	if !ok {
		return line.Errorf("%s is not a city number", lines.Quote(text))
	}
	if len(l.stops) > l.cities { // one more is a count in front, or the first city again
		return line.Errorf("the tour has more stops than the instance's %d cities", l.cities)
	}
	l.stops = append(l.stops, stop{number, line.Number})
	return nil
}

// cityNumber also reads 7.0 and 7e0, which is how numeric libraries save a whole number.
func cityNumber(text string) (int, bool) {
	if number, err := strconv.Atoi(text); err == nil {
		return number, true
	}
	value, err := strconv.ParseFloat(text, 64)
	return int(value), err == nil && math.Abs(value) < 1<<53 && value == math.Trunc(value) && !strings.ContainsAny(text, "xX_")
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

// tour turns the numbers into cities.
func (l *stopList) tour(in *instance.Instance, notice func(string)) (instance.Tour, error) {
	stops := l.stops
	if len(stops) == 0 {
		return nil, errors.New("the file has no tour: expected city numbers")
	}
	cityOf := make(map[int]int, l.cities)
	for city := range in.Cities {
		cityOf[in.Number(city)] = city
	}
	if len(stops) == l.cities+1 {
		// A count in front may be the last city's number too, which changes nothing of a closed tour.
		if stops[0].number == stops[l.cities].number && (stops[0].number != l.cities || !in.IsOpen()) {
			stops = stops[:l.cities]
		} else if stops[0].number == l.cities {
			stops = stops[1:] // Concorde writes the count first
		}
	}
	// A list of exactly 0 to n-1, where no city is number 0, can only mean places in the file.
	_, hasCityZero := cityOf[0]
	byPlace := l.byPlace || !hasCityZero && len(stops) == l.cities &&
		!slices.ContainsFunc(stops, func(s stop) bool { return s.number < 0 || s.number >= l.cities }) &&
		slices.ContainsFunc(stops, func(s stop) bool { return s.number == 0 })
	if byPlace && !l.byPlace {
		notice("the tour counts from 0, so its numbers are taken as places in the file of cities")
	}

	tour, visitedOn := make(instance.Tour, len(stops)), make([]int, l.cities)
	for i, s := range stops {
		city, known := cityOf[s.number]
		if byPlace {
			city, known = s.number, s.number >= 0 && s.number < l.cities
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
