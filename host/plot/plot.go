// Package plot draws tours as SVG and PNG.
package plot

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/foreign"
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

// Sizes in drawing units. Whole numbers of them keep an SVG file small.
const (
	side   = 16000 // the longer one
	margin = 400
	footer = 500
	extent = side + 2*margin

	captionSize = 280
	labelSize   = 220
	labelShift  = 90
)

// Each mark costs a viewer far more than a line segment, so large tours go without.
const (
	mostDots   = 2000
	mostLabels = 60
)

// palette is told apart by colour-blind readers too (Okabe and Ito).
var palette = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"}

type point struct{ x, y int }

// drawing is a tour laid out, for either format to write.
type drawing struct {
	at             []point // of each city, and then of each bend in an edge
	colours        []uint8 // of each city, in the palette. An edge has that of the city it leaves
	paths          []instance.Tour
	dots           instance.Tour
	labels         []label
	caption        label
	size           point
	stroke, radius float64
}

type label struct {
	text   string
	at     point
	endsAt bool // the text lies to the left, which keeps it inside the picture
}

func newDrawing(in *instance.Instance, tour instance.Tour, clusters [][]int) (*drawing, error) {
	if in.Unplaced {
		return nil, errors.New("cities without coordinates cannot be drawn")
	}
	d := &drawing{colours: make([]uint8, len(in.Cities)), paths: in.Paths(tour)}
	for i, cluster := range clusters {
		for _, city := range cluster {
			d.colours[city] = uint8(i % len(palette))
		}
	}
	if !in.IsOpen() && len(tour) > 0 {
		d.paths[0] = append(slices.Clip(tour), tour[0])
	}
	d.at, d.size = layOut(d.chart(in))
	d.size = point{max(d.size.x, side/2) + 2*margin, d.size.y + 2*margin + footer}
	d.stroke = min(40, max(10, side/8/math.Sqrt(float64(len(tour)))))
	d.radius = 1.4 * d.stroke
	d.caption = label{text: fmt.Sprintf("%s: %d cities, length %.10g", in.Name, len(tour), in.Length(tour)), at: point{margin, d.size.y - footer/2}}
	if len(tour) <= mostDots {
		d.dots = tour
	}
	if len(tour) <= mostLabels && in.Names != nil {
		for city, p := range d.at[:len(in.Cities)] {
			l := label{text: in.Label(city), at: point{p.x + labelShift, p.y - labelShift}, endsAt: p.x > d.size.x/2}
			if l.endsAt {
				l.at.x = p.x - labelShift
			}
			d.labels = append(d.labels, l)
		}
	}
	return d, nil
}

// layOut scales the cities to drawing units, with Y upwards.
func layOut(cities []instance.Point) (at []point, size point) {
	box := grid.Bounds(cities)
	scale := func(offset float64) int {
		if offset == 0 {
			return 0
		}
		return int(math.Round(offset / box.Span() * side))
	}
	at = make([]point, len(cities))
	for i, city := range cities {
		at[i] = point{margin + scale(city.X-box.Min.X), margin + scale(box.Max.Y-city.Y)}
	}
	return at, point{scale(box.Max.X - box.Min.X), scale(box.Max.Y - box.Min.Y)}
}
