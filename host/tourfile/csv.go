package tourfile

import (
	"encoding/csv"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// The columns of a CSV tour that hold the city numbers and, among many tours, the name of each one's instance.
const (
	numberColumn   = "number"
	instanceColumn = "instance"
)

var (
	stopColumns  = []string{"stop", numberColumn, "name"}
	legColumns   = []string{"leg", "distance"}
	planeColumns = []string{"x", "y"}
	globeColumns = []string{"longitude", "latitude"}
)

// WriteCSV writes a row for each stop, with the city's number, name and any coordinates. If the instance has Records,
// the city's own cells follow, and then the leg from the stop before and the distance so far.
func WriteCSV(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	place := placeColumns(in)
	header := slices.Concat(stopColumns, place)
	var own []string
	if in.Records != nil {
		own = in.Records.Columns()
		header = slices.Concat(header, ownHeader(place, own), legColumns)
	}
	out := csv.NewWriter(w)
	out.Write(header) // the writer keeps its first error for the end
	for r := range rowsOf(in, tour) {
		row := slices.Concat(r.stop, r.place[:len(place)])
		if in.Records != nil {
			row = slices.Concat(row, padded(r.own, len(own)), r.leg)
		}
		out.Write(row)
	}
	out.Flush()
	return out.Error()
}

func placeColumns(in *instance.Instance) []string {
	switch {
	case in.Unplaced:
		return nil
	case in.Metric == instance.GreatCircle:
		return globeColumns
	}
	return planeColumns
}

func ownHeader(place, own []string) []string {
	header := make([]string, len(own))
	for i, name := range own {
		header[i] = asText(name)
	}
	return reading.Apart(slices.Concat(stopColumns, place, legColumns, []string{instanceColumn}), header)
}

func padded(cells []string, width int) []string {
	return append(cells, make([]string, max(width-len(cells), 0))...)
}

// csvRow is the cells of a stop.
type csvRow struct{ stop, place, own, leg []string }

func rowsOf(in *instance.Instance, tour instance.Tour) iter.Seq[csvRow] {
	return func(yield func(csvRow) bool) {
		stop, distance := 0, 0.0
		for _, path := range in.Paths(tour) {
			for i, city := range path {
				stop++
				r := csvRow{stop: []string{strconv.Itoa(stop), strconv.Itoa(in.Number(city)), asText(in.Label(city))}}
				if r.place = make([]string, 2); !in.Unplaced {
					r.place[0], r.place[1] = instance.Format(in.Cities[city].X), instance.Format(in.Cities[city].Y)
				}
				leg := 0.0
				if i > 0 {
					leg = in.Distance(path[i-1], city)
				}
				distance += leg
				if r.leg = []string{instance.Brief(leg), instance.Brief(distance)}; in.Records != nil {
					for _, cell := range in.Records.Cells(city) {
						r.own = append(r.own, asCell(cell))
					}
				}
				if !yield(r) {
					return
				}
			}
		}
	}
}

// signedQuantity is a number with a sign and perhaps a unit, which no spreadsheet runs and a machine must get as it is.
var signedQuantity = regexp.MustCompile(`^-$|^[-+][\d.,]*\d\.?([eE][-+]?\d+)? ?[\pL°%]{0,4}$`)

func asCell(text string) string {
	if strings.IndexAny(text, "+-") == 0 && signedQuantity.MatchString(text) {
		return text
	}
	return asText(text)
}

// asText keeps a spreadsheet from running a name as a formula, and a terminal from obeying it.
func asText(name string) string {
	parts := strings.Split(name, "\n")
	for i, part := range parts {
		parts[i] = lines.OneLine(part)
	}
	if name = strings.Join(parts, "\n"); strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		return "'" + name
	}
	return name
}

// csvSeries holds its rows back, since a later instance may bring columns that the header must have.
type csvSeries struct {
	w     io.Writer
	spool lines.Spool
	place []string
	own   []string
}

// A held row has the stop, the place, the leg and the instance, and then its own cells.
const heldPlace, heldLeg, heldOwn = 3, 5, 8

func (s *csvSeries) Add(in *instance.Instance, tour instance.Tour) error {
	if place := placeColumns(in); s.place == nil || slices.Equal(place, planeColumns) {
		s.place = place
	}
	var columnOf []int
	if in.Records != nil {
		for _, name := range reading.Apart(nil, in.Records.Columns()) {
			if !slices.Contains(s.own, name) {
				s.own = append(s.own, name)
			}
			columnOf = append(columnOf, slices.Index(s.own, name))
		}
	}
	held := csv.NewWriter(&s.spool)
	for r := range rowsOf(in, tour) {
		own := make([]string, len(s.own))
		for i, cell := range r.own {
			own[columnOf[i]] = cell
		}
		held.Write(slices.Concat(r.stop, r.place, r.leg, []string{asCell(in.Name)}, own))
	}
	held.Flush()
	return held.Error()
}

func (s *csvSeries) End() error {
	defer s.spool.Close()
	held, out := csv.NewReader(s.spool.Reader()), csv.NewWriter(s.w)
	held.FieldsPerRecord = -1
	out.Write(slices.Concat(stopColumns, s.place, ownHeader(s.place, s.own), legColumns, []string{instanceColumn}))
	for row, err := held.Read(); err != io.EOF; row, err = held.Read() {
		if err != nil {
			return err
		}
		out.Write(slices.Concat(row[:heldPlace+len(s.place)], padded(row[heldOwn:], len(s.own)), row[heldLeg:heldOwn]))
	}
	out.Flush()
	return out.Error()
}
