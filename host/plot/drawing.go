package plot

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Sizes in drawing units. Whole numbers of them keep an SVG file small.
const (
	side   = 16000 // the longer one
	margin = 400
	extent = side + 2*margin
)

// mostDots is there because each mark costs a viewer far more than a line segment.
const mostDots = 2000

// palette starts with colours that colour-blind readers tell apart too (Okabe and Ito).
var palette = [...]string{
	"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#8c510a", "#7f9a00", "#882255",
}

// ink is the colour of what belongs to no tour.
const ink = "#222222"

type point struct{ x, y int }

func (p point) vector() complex128 { return complex(float64(p.x), float64(p.y)) }

// drawing is tours laid out, for either format to write. It numbers the cities of all routes in one run.
type drawing struct {
	routes []Route
	firsts []int // each route's first city

	at      []point // of each city, and then of each bend in an edge
	colours []uint8 // of each of those, in the palette. An edge has that of the city it leaves
	paths   []instance.Tour
	dots    instance.Tour
	shapes  []shape
	labels  []label  // of cities
	notes   []label  // below the map
	keys    []string // what each colour stands for, if anything
	title   string

	size           point
	stroke, radius float64
}

func newDrawing(routes []Route, clusters [][]int) (*drawing, error) {
	if len(routes) == 0 {
		return nil, errors.New("there is no tour to draw")
	}
	d := &drawing{routes: routes}
	for _, r := range routes {
		if r.Instance.Unplaced {
			return nil, errors.New("cities without coordinates cannot be drawn")
		} else if r.Instance.Metric.OnGlobe() != routes[0].Instance.Metric.OnGlobe() {
			return nil, errors.New("cities on the globe and in the plane cannot share a picture")
		}
		d.add(r)
	}
	cities := len(d.colours)
	if len(routes) == 1 {
		d.colourWithin(routes[0].Instance, clusters)
	}
	d.layOut(d.chart(routes))
	d.stroke = min(40, max(10, side/8/math.Sqrt(float64(cities))))
	if d.radius = 1.4 * d.stroke; cities > mostDots {
		d.dots = nil
	}
	d.markEnds()
	d.markDirection(cities)
	d.labelStops()
	d.addFooter(cities)
	return d, nil
}

func (d *drawing) add(r Route) {
	first, in := len(d.colours), r.Instance
	d.colours = append(d.colours, slices.Repeat([]uint8{uint8(len(d.firsts) % len(palette))}, len(in.Cities))...)
	if d.firsts = append(d.firsts, first); len(d.routes) > 1 {
		d.keys = append(d.keys, shortened(in.Name)+": "+withUnit(in.Length(r.Tour), in))
	}
	for _, path := range in.Paths(r.Tour) {
		path = slices.Clone(path)
		for i := range path {
			path[i] += first
		}
		if d.dots = append(d.dots, path...); !in.IsOpen() && len(path) > 0 {
			path = append(path, path[0])
		}
		d.paths = append(d.paths, path)
	}
}

// colourWithin colours an only route by its clusters, or else by its tools, which a drill's holes have as their names.
func (d *drawing) colourWithin(in *instance.Instance, clusters [][]int) {
	paint := func(cities []int, colour int) {
		for _, city := range cities {
			d.colours[city] = uint8(colour % len(palette))
		}
	}
	for i, cluster := range clusters {
		paint(cluster, i)
	}
	colourOf := make(map[string]int)
	for i, batch := range in.Batches {
		if clusters != nil || len(batch) == 0 {
			continue
		}
		key := "batch " + strconv.Itoa(i+1)
		if in.Program != nil {
			key = in.Label(batch[0])
		}
		if _, known := colourOf[key]; !known {
			colourOf[key], d.keys = len(d.keys), append(d.keys, key)
		}
		paint(batch, colourOf[key])
	}
}

// layOut scales the chart to drawing units.
func (d *drawing) layOut(chart []instance.Point) {
	box := grid.Bounds(chart)
	scale := func(offset float64) int {
		if offset == 0 {
			return 0
		}
		return int(math.Round(offset / box.Span() * side))
	}
	d.at = make([]point, len(chart))
	for i, p := range chart {
		d.at[i] = point{margin + scale(p.X-box.Min.X), margin + scale(box.Max.Y-p.Y)}
	}
	d.size = point{max(scale(box.Max.X-box.Min.X), side/2) + 2*margin, scale(box.Max.Y-box.Min.Y) + 2*margin}
}

// name returns the label of a city.
func (d *drawing) name(city int) string {
	route, _ := slices.BinarySearch(d.firsts, city+1)
	return d.routes[route-1].Instance.Label(city - d.firsts[route-1])
}
