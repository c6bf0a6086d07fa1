// Package geofile reads and writes the formats of maps: GPX and GeoJSON.
//
// Both are read as streams of tokens, so that memory follows the places and not the text.
package geofile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// Limits on a file.
const (
	MaxBytes     = 256 << 20
	MaxPositions = 2_000_000 // of any kind
)

var errTooMany = fmt.Errorf("the file is past the limit of %d positions", MaxPositions)

// Place is a position, with its name if it has one. X is the longitude.
type Place struct {
	instance.Point
	Name string
	own  *properties // nil unless they are kept
}

// Map is what a file holds.
type Map struct {
	Name   string
	Points []Place   // that stand alone
	Routes [][]Place // and lines
	Tracks [][]Place // that were recorded
	System string    // of the coordinates, if they are not degrees

	polygons int // that were left out
}

var (
	startsJSON = regexp.MustCompile(`^\x1e?(\{\s*["}]|\[\s*([\[\]]|\{\s*"))`)
	// GeoJSON under a comment, in a script or in Markdown is damaged, but it is no table.
	wrapsJSON = regexp.MustCompile("^(```|//|/\\*|(var|let|const) )" + `(?s:.*)[^"]"type"\s*:\s*"Feature`)
)

// Is reports whether a file is XML or JSON, and so Read's to take or to refuse.
func Is(file *lines.File) bool {
	start := file.Start()
	return tokens.IsXML(start) || startsJSON.MatchString(start) || wrapsJSON.MatchString(start)
}

// Read reads GPX or GeoJSON.
func Read(file *lines.File, options reading.Options) (*Map, error) {
	if err := file.Survey(lines.Limits{Bytes: MaxBytes}); err != nil {
		return nil, err
	}
	isXML := tokens.IsXML(file.Start())
	text, err := file.Text(func(string) {})
	if err == nil && file.Size.Bytes > MaxPositions {
		_, err = io.Copy(&positionCounter{isXML: isXML}, text)
	}
	if err != nil {
		return nil, err
	}
	if text, err = file.Text(options.Notice); err != nil {
		return nil, err
	} else if isXML {
		return readGPX(text, options)
	}
	return readGeoJSON(text, options)
}

// ReadInstance returns a map's cities: its points, or else those of its routes, or else those of its tracks.
func ReadInstance(file *lines.File, options reading.Options) (*instance.Instance, error) {
	m, err := Read(file, options)
	if err != nil {
		return nil, err
	}
	places, passed, notice := m.Points, m.Routes, options.Notice
	if len(places) == 0 && len(passed) == 0 {
		passed = m.Tracks
	}
	if len(places) == 0 {
		for _, line := range passed {
			places = append(places, withoutReturn(line)...)
		}
		if len(places) == 0 && m.polygons > 0 {
			return nil, errors.New("the file has no cities, only polygons: " + visitPolygons)
		} else if len(places) == 0 {
			return nil, errors.New("the file has no cities: it holds no points, routes, tracks or lines")
		}
		notice(fmt.Sprintf("no points stand alone, so the cities are the %d along its lines; a return to a line's start is left out", len(places)))
	}
	if others := len(m.Routes) + len(m.Tracks); len(m.Points) > 0 && others > 0 {
		notice(fmt.Sprintf("the cities are the %d points; routes, tracks and lines are left out: %d", len(places), others))
	} else if len(m.Routes) > 0 && len(m.Tracks) > 0 {
		notice(fmt.Sprintf("tracks are left out: %d", len(m.Tracks)))
	}

	in := &instance.Instance{Name: m.Name, Metric: instance.GreatCircle, Cities: make([]instance.Point, len(places))}
	if m.System != "" {
		in.Metric = instance.Euclidean
		notice(fmt.Sprintf("the coordinates are in %s, and are taken as flat", lines.Quote(m.System)))
	}
	if slices.ContainsFunc(places, func(p Place) bool { return p.Name != "" }) {
		in.Names = make([]string, len(places))
	}
	for city, p := range places {
		if in.Cities[city] = p.Point; in.Names != nil {
			in.Names[city] = p.Name
		}
	}
	if options.KeepRecords {
		in.Records, err = newRecords(places)
	}
	return in, err
}

// Stops returns the map as a tour: its line if it has just one, or else its points in order.
func (m *Map) Stops() []Place {
	if all := slices.Concat(m.Routes, m.Tracks); len(all) == 1 {
		return all[0]
	}
	return m.Points
}

func withoutReturn(line []Place) []Place {
	if last := len(line) - 1; last > 0 && line[last].Point == line[0].Point {
		return line[:last]
	}
	return line
}

func checkDegrees(p instance.Point) error {
	switch {
	case !(math.Abs(p.Y) <= 90):
		return fmt.Errorf("latitude %v is not within 90 degrees of the equator", p.Y)
	case !(math.Abs(p.X) <= 360):
		return fmt.Errorf("longitude %v is not within 360 degrees of Greenwich", p.X)
	}
	return nil
}

// Position returns where a city on the globe is written. Longitudes run from -180 to just short of 180, as in GPX.
func Position(metric instance.Metric, city instance.Point) instance.Point {
	p := metric.Degrees(city)
	if p.X == 180 {
		p.X = -180
	}
	return p
}

// ErrNotOnGlobe is the answer to an instance that no map can show.
var ErrNotOnGlobe = errors.New("GPX and GeoJSON hold latitudes and longitudes, and these cities have none")

// drawn returns the cities along a tour's line, which ends with the first again if the tour is closed.
func drawn(in *instance.Instance, tour instance.Tour) instance.Tour {
	if in.IsOpen() || len(tour) < 2 {
		return tour
	}
	return append(slices.Clip(tour), tour[0])
}

// positionCounter finds too many positions far sooner than a parser, and in no memory. It counts the attributes lat of
// XML, and the lists of JSON that start with a number.
type positionCounter struct {
	isXML  bool
	recent [4]byte
	count  int
}

func (c *positionCounter) Write(text []byte) (int, error) {
	for _, b := range text {
		if c.isXML {
			afterName := (c.recent[0] <= ' ' || strings.IndexByte(`:"'`, c.recent[0]) >= 0) && string(c.recent[1:]) == "lat"
			if afterName && b <= ' ' {
				continue
			} else if afterName && b == '=' {
				c.count++
			}
		} else if b <= ' ' || b == '"' && c.recent[3] == '[' { // a number may be quoted
			continue
		} else if c.recent[3] == '[' && (b == '-' || b-'0' < 10) {
			c.count++
		}
		c.recent = [4]byte{c.recent[1], c.recent[2], c.recent[3], b}
	}
	if c.count > MaxPositions {
		return 0, errTooMany
	}
	return len(text), nil
}
