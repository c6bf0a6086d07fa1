package tourfile

import (
	"bufio"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Series writes the tours of many instances into one file, in memory that does not grow with their number.
type Series interface {
	Add(in *instance.Instance, tour instance.Tour) error
	// End completes the file, once a tour was added, and frees any temporary one.
	End() error
}

// NewSeries returns the series of the format that a file's name says. A name that says none gets TSPLIB's tours, one
// after the other.
func NewSeries(w io.Writer, path string) (Series, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return &csvSeries{w: w, spool: lines.Spool{InMemory: 1 << 20}}, nil
	case ".gpx":
		return &geofile.GPX{Out: bufio.NewWriter(w), Many: true}, nil
	case ".geojson", ".json":
		return &geofile.GeoJSON{Out: bufio.NewWriter(w), Many: true}, nil
	}
	if _, err := WriterFor(path, &instance.Instance{Metric: instance.Explicit}); err != nil {
		return nil, errors.New("the tours of many instances are written as .tour, .csv, .gpx or .geojson")
	}
	return tsplibSeries{w}, nil
}

type tsplibSeries struct{ w io.Writer }

func (s tsplibSeries) Add(in *instance.Instance, tour instance.Tour) error {
	return WriteTSPLIB(s.w, in, tour)
}
func (s tsplibSeries) End() error { return nil }
