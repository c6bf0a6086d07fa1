// Package plot draws tours as SVG.
package plot

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

const (
	side   = 16000 // drawing units along the longer side; whole numbers of them keep the file small
	margin = 400
	footer = 500
	pixels = 1000.0 / (side + 2*margin) // to a unit

	// Each mark costs a viewer far more than a line segment, so large tours go without.
	mostDots   = 2000
	mostLabels = 60
	// Viewers stroke very long paths slowly, and XML parsers limit an attribute's size.
	mostSegments = 2000
)

// palette is told apart by colour-blind readers too (Okabe and Ito).
var palette = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"}

type point struct{ x, y int }

// SVG draws a tour. If clusters is not nil, it lists the cities of each cluster, and the tour takes their colours.
func SVG(w io.Writer, in *instance.Instance, tour instance.Tour, clusters [][]int) error {
	colours := make([]uint8, len(in.Cities))
	for i, cluster := range clusters {
		for _, city := range cluster {
			colours[city] = uint8(i % len(palette))
		}
	}
	at, size := layOut(in.Chart())
	width, height := max(size.x, side/2)+2*margin, size.y+2*margin+footer
	stroke := min(40, max(10, side/8/math.Sqrt(float64(len(tour)))))
	caption := escape(fmt.Sprintf("%s: %d cities, length %.10g", in.Name, len(tour), in.Length(tour)))

	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%.0f" height="%.0f" font-family="sans-serif">`+"\n",
		width, height, float64(width)*pixels, float64(height)*pixels)
	fmt.Fprintf(out, "<title>%s</title>\n", caption)
	fmt.Fprintf(out, `<rect width="%d" height="%d" fill="#fff"/>`+"\n", width, height)
	fmt.Fprintf(out, `<g fill="none" stroke-width="%.0f" stroke-linejoin="round" stroke-linecap="round">`+"\n", stroke)
	for _, path := range strokes(in, tour) {
		drawEdges(out, path, at, colours)
	}
	fmt.Fprintln(out, "</g>")
	if len(tour) <= mostDots {
		for _, city := range tour {
			fmt.Fprintf(out, `<circle cx="%d" cy="%d" r="%.0f" fill="%s"><title>%s</title></circle>`+"\n",
				at[city].x, at[city].y, 1.4*stroke, palette[colours[city]], escape(in.Label(city)))
		}
	}
	if len(tour) <= mostLabels && in.Names != nil {
		drawLabels(out, in, at, width)
	}
	fmt.Fprintf(out, `<text x="%d" y="%d" font-size="280" fill="#444">%s</text>`+"\n</svg>\n", margin, height-footer/2, caption)
	return out.Flush()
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

// strokes returns the runs of cities that lines join.
func strokes(in *instance.Instance, tour instance.Tour) []instance.Tour {
	if in.IsOpen() || len(tour) == 0 {
		return in.Paths(tour)
	}
	return []instance.Tour{append(slices.Clip(tour), tour[0])}
}

// drawEdges gives each edge the colour of the city that it leaves.
func drawEdges(out io.Writer, tour instance.Tour, at []point, colours []uint8) {
	for i := 0; i < len(tour)-1; {
		colour, from := colours[tour[i]], at[tour[i]]
		fmt.Fprintf(out, `<path stroke="%s" d="M%d %dl`, palette[colour], from.x, from.y)
		for end := min(i+mostSegments, len(tour)-1); i < end && colours[tour[i]] == colour; i++ {
			to := at[tour[i+1]]
			fmt.Fprintf(out, " %d %d", to.x-from.x, to.y-from.y)
			from = to
		}
		fmt.Fprintln(out, `"/>`)
	}
}

func drawLabels(out io.Writer, in *instance.Instance, at []point, width int) {
	for city, p := range at {
		anchor, shift := "start", 90
		if p.x > width/2 { // keep the text inside the picture
			anchor, shift = "end", -90
		}
		fmt.Fprintf(out, `<text x="%d" y="%d" font-size="220" text-anchor="%s">%s</text>`+"\n",
			p.x+shift, p.y-90, anchor, escape(in.Label(city)))
	}
}

func escape(text string) string {
	var escaped strings.Builder
	xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	return escaped.String()
}
