package tourfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/foreign"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/svg"
)

// Writer writes a tour in one format.
type Writer func(w io.Writer, in *instance.Instance, tour instance.Tour) error

// WriterFor returns the writer of the format that a file's name says, or why the instance's tours cannot have it.
// A name that says none gets TSPLIB's format, or a drill file if the cities came from one.
func WriterFor(path string, in *instance.Instance) (Writer, error) {
	extension := strings.ToLower(filepath.Ext(path))
	onGlobe := func(w Writer) (Writer, error) {
		if !in.Metric.OnGlobe() {
			return nil, geofile.ErrNotOnGlobe
		}
		return w, nil
	}
	switch extension {
	case ".tour":
		return WriteTSPLIB, nil
	case ".csv":
		return WriteCSV, nil
	case ".tsv", ".tab":
		return nil, errors.New("a tour cannot be written with tabs: use .csv")
	case ".gpx":
		return onGlobe(WriteGPX)
	case ".geojson", ".json":
		return onGlobe(WriteGeoJSON)
	case ".svg":
		return WriteSVG, svg.CheckInstance(in)
	case ".drl", ".xln", ".exc", ".drd", ".xnc", ".nc":
		if in.Program == nil {
			return nil, errNoProgram
		}
	}
	if name, ok := foreign.Name(extension); ok {
		return nil, fmt.Errorf("a tour cannot be written as %s: use .tour, .csv, .gpx, .geojson, .svg or .drl", name)
	}
	if in.Program != nil {
		return WriteDrill, nil
	}
	return WriteTSPLIB, nil
}

// WriteGPX writes the stops of a tour on the globe as waypoints, and again as a route.
func WriteGPX(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	return writeOnly(&geofile.GPX{Out: bufio.NewWriter(w)}, in, tour)
}

// WriteGeoJSON writes the stops of a tour on the globe as points, and again as a line.
func WriteGeoJSON(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	return writeOnly(&geofile.GeoJSON{Out: bufio.NewWriter(w)}, in, tour)
}

func writeOnly(s Series, in *instance.Instance, tour instance.Tour) error {
	if err := s.Add(in, tour); err != nil {
		return err
	}
	return s.End()
}

// WriteSVG writes a tour in the plane as one path for a plotter, in the units of the drawing that it came from.
// Its edges may cross unless the tour is from [Fit].
func WriteSVG(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	return svg.Write(w, in, tour)
}

// Fit returns a tour as the format that a file's name says should have it: for SVG, with no edge that crosses another.
func Fit(path string, in *instance.Instance, tour instance.Tour) instance.Tour {
	if strings.EqualFold(filepath.Ext(path), ".svg") && svg.CheckInstance(in) == nil {
		return svg.Uncross(in, tour)
	}
	return tour
}

var errNoProgram = errors.New("a drill file needs the tools and units of one, and the cities are not from a drill file")

// WriteDrill writes again the drill file that the cities came from, with its holes in the tour's order.
func WriteDrill(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	if in.Program == nil {
		return errNoProgram
	}
	return in.Program.Reorder(w, tour)
}

// HoldsRecords reports whether the format that a file's name says has room for an instance's Records.
func HoldsRecords(path string) bool {
	return slices.Contains([]string{".csv", ".gpx", ".geojson", ".json"}, strings.ToLower(filepath.Ext(path)))
}
