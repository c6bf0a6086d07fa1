package svg

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// CheckInstance returns why an instance's tour cannot be one line on paper.
func CheckInstance(in *instance.Instance) error {
	if !in.Metric.InPlane() || in.Batches != nil {
		return errors.New("a line for a plotter needs one tour of cities in the plane; --plot draws a picture of others")
	}
	return nil
}

// Position returns where a city is drawn. Y points down the page, so only a drawing's own cities keep theirs.
func Position(in *instance.Instance, city int) instance.Point {
	p := in.Cities[city]
	if in.Page == nil {
		p.Y = 0 - p.Y
	}
	return p
}

// Write draws a tour as one path and nothing else: on the cities' own page, or else to scale on one that just holds it.
func Write(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	if err := CheckInstance(in); err != nil {
		return err
	}
	box, page := grid.Bounds(in.Cities), in.Page
	span := cmp.Or(box.Span(), 1)
	if page == nil {
		page = pageFor(box, span/50, in.Unit)
	}
	out := bufio.NewWriter(w)
	out.WriteString(xml.Header + `<svg xmlns="http://www.w3.org/2000/svg"`)
	for _, attribute := range [][2]string{
		{"width", page.Width}, {"height", page.Height}, {"viewBox", page.ViewBox}, {"preserveAspectRatio", page.PreserveAspectRatio},
	} {
		if attribute[1] != "" {
			fmt.Fprintf(out, ` %s="%s"`, attribute[0], tokens.Escape(attribute[1]))
		}
	}
	stroke := span / max(300, 8*math.Sqrt(float64(len(tour))))
	fmt.Fprintf(out, ">\n"+`<path fill="none" stroke="black" stroke-width="%.2g" stroke-linejoin="round" d="`, stroke)
	command := "M"
	for _, city := range tour {
		p := Position(in, city)
		out.WriteString(command + instance.Format(p.X) + " " + instance.Format(p.Y))
		command = "\nL"
	}
	if !in.IsOpen() {
		out.WriteString("\nZ")
	}
	out.WriteString("\"/>\n</svg>\n")
	return out.Flush()
}

func pageFor(box grid.Box, margin float64, unit string) *instance.Page {
	width, height := box.Max.X-box.Min.X+2*margin, box.Max.Y-box.Min.Y+2*margin
	left, top := box.Min.X-margin, -box.Max.Y-margin
	page := &instance.Page{ViewBox: fmt.Sprintf("%.12g %.12g %.12g %.12g", left, top, width, height)}
	if unit == "mil" {
		width, height, unit = width/1000, height/1000, "in"
	}
	if unit != "" && pixels[unit] > 0 {
		page.Width, page.Height = fmt.Sprintf("%.12g%s", width, unit), fmt.Sprintf("%.12g%s", height, unit)
	}
	return page
}

var errNotALine = errors.New("a tour in SVG is one <path> of straight lines between absolute places, as --tour writes")

// ReadLine returns the corners of the path that [Write] drew.
func ReadLine(file *lines.File) (corners []instance.Point, _ error) {
	d, err := readDocument(file, true, func(string) {})
	if err != nil {
		return nil, err
	}
	_, err = d.paint(func(e *element, at context) error {
		data := strings.TrimRight(e.get("d"), "Zz")
		values, ok := numbers(strings.ReplaceAll(strings.TrimPrefix(data, "M"), "L", " "))
		if e.kind != "path" || corners != nil || !ok || len(values)%2 == 1 {
			return errNotALine
		}
		for xy := range slices.Chunk(values, 2) {
			corners = append(corners, at.apply(instance.Point{X: xy[0], Y: xy[1]}))
		}
		return nil
	})
	if err == nil && corners == nil {
		err = errNotALine
	}
	return corners, err
}
