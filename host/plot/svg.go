package plot

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// Viewers stroke very long paths slowly, and XML parsers limit an attribute's size.
const mostSegments = 2000

// SVG draws a tour. If clusters is not nil, it lists the cities of each cluster, and the tour takes their colours.
func SVG(w io.Writer, in *instance.Instance, tour instance.Tour, clusters [][]int) error {
	d, err := newDrawing([]Route{{in, tour}}, clusters)
	if err != nil {
		return err
	}
	return d.writeSVG(w)
}

func (d *drawing) writeSVG(w io.Writer) error {
	const pixels = 1000.0 / extent // to a unit
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%.0f" height="%.0f" font-family="sans-serif">`+"\n",
		d.size.x, d.size.y, float64(d.size.x)*pixels, float64(d.size.y)*pixels)
	fmt.Fprintf(out, "<title>%s</title>\n", tokens.Escape(d.title))
	fmt.Fprintf(out, `<rect width="%d" height="%d" fill="#fff"/>`+"\n", d.size.x, d.size.y)
	fmt.Fprintf(out, `<g fill="none" stroke-width="%.0f" stroke-linejoin="round" stroke-linecap="round">`+"\n", d.stroke)
	for _, path := range d.paths {
		drawEdges(out, path, d.at, d.colours)
	}
	fmt.Fprintln(out, "</g>")
	for _, city := range d.dots {
		fmt.Fprintf(out, `<circle cx="%d" cy="%d" r="%.0f" fill="%s"><title>%s</title></circle>`+"\n",
			d.at[city].x, d.at[city].y, d.radius, palette[d.colours[city]], tokens.Escape(d.name(city)))
	}
	for _, s := range d.shapes {
		fmt.Fprintf(out, `<polygon fill="%s" points="`, s.colour)
		for _, corner := range s.corners {
			fmt.Fprintf(out, " %.0f,%.0f", real(corner), imag(corner))
		}
		fmt.Fprintln(out, `"/>`)
	}
	for _, l := range slices.Concat(d.labels, d.notes) {
		anchor := "start"
		if l.endsAt {
			anchor = "end"
		}
		fmt.Fprintf(out, `<text x="%d" y="%d" font-size="%d" text-anchor="%s" fill="%s">%s</text>`+"\n",
			l.at.x, l.at.y, l.size, anchor, l.colour, tokens.Escape(l.text))
	}
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}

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
