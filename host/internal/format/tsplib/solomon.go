package tsplib

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

const asOneTour = "this is a vehicle-routing problem: demands, capacities and times are ignored, and one tour visits all its places"

var solomonHeader = regexp.MustCompile(`(?i)^\W*CUST\W*NO\W+XCOORD\W+YCOORD\W+DEMAND`)

// IsSolomon recognises Solomon's layout of routing problems with time windows.
func IsSolomon(head []lines.Line, options reading.Options) bool {
	return !options.PicksColumns() && slices.ContainsFunc(head[:min(len(head), 20)], func(line lines.Line) bool {
		return solomonHeader.MatchString(line.Text)
	})
}

// ReadSolomon takes each customer's number and place. The depot is the first.
func ReadSolomon(file *lines.File, options reading.Options) (*instance.Instance, error) {
	if err := file.Survey(lines.Limits{LineBytes: reading.MaxRowBytes, Check: reading.CheckSize}); err != nil {
		return nil, err
	}
	text := file.Lines(options.Notice)
	var cities cityList
	width, inTable := 0, false
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		if !inTable || strings.HasPrefix(line.Text, "#") {
			inTable = inTable || solomonHeader.MatchString(line.Text)
			continue
		}
		fields := strings.Fields(line.Text)
		if width = cmp.Or(width, max(len(fields), 3)); len(fields) != width {
			return nil, line.Errorf("the row has %d fields where %d are expected", len(fields), width)
		} else if err := cities.add(lines.Line{Text: strings.Join(fields[:3], " ")}); err != nil {
			return nil, line.Errorf("%w", err)
		}
	}
	if text.Err() != nil || len(cities.points) == 0 {
		return nil, cmp.Or(text.Err(), errors.New("the file has no customers"))
	}
	options.Notice(asOneTour)
	return &instance.Instance{Metric: instance.Euclidean, Cities: cities.points, Numbers: cities.numbers.All}, nil
}
