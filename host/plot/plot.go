// Package plot draws tours as SVG and PNG.
package plot

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/foreign"
)

// Writer draws a tour in one format. If clusters is not nil, it lists the cities of each cluster, and the tour takes
// their colours.
type Writer func(w io.Writer, in *instance.Instance, tour instance.Tour, clusters [][]int) error

// WriterFor returns the writer of the format that a file's name says. A name that says none gets SVG.
func WriterFor(path string) (Writer, error) {
	extension := strings.ToLower(filepath.Ext(path))
	switch _, isForeign := foreign.Name(extension); {
	case extension == ".png":
		return PNG, nil
	case extension != ".svg" && isForeign, slices.Contains([]string{".csv", ".gpx", ".geojson", ".json", ".drl", ".tour"}, extension):
		return nil, fmt.Errorf("a plot cannot be written as %s: use .svg or .png", extension)
	}
	return SVG, nil
}

// Route is a tour of an instance.
type Route struct {
	Instance *instance.Instance
	Tour     instance.Tour
}

// Routes draws tours in one picture, each in a colour of its own, in the format that a file's name says. All must be
// on the globe, or all in the plane.
func Routes(w io.Writer, path string, routes []Route) error {
	if _, err := WriterFor(path); err != nil {
		return err
	}
	d, err := newDrawing(routes, nil)
	if err != nil {
		return err
	} else if strings.EqualFold(filepath.Ext(path), ".png") {
		return d.writePNG(w)
	}
	return d.writeSVG(w)
}
