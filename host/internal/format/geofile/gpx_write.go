package geofile

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// GPX writes the stops of tours in order as waypoints, and each tour again as a route.
type GPX struct {
	Out  *bufio.Writer
	Many bool // the file has no name of its own

	routes  lines.Spool // which GPX wants after all waypoints
	started bool
}

// Add writes a tour.
func (g *GPX) Add(in *instance.Instance, tour instance.Tour) error {
	if !in.Metric.OnGlobe() {
		return ErrNotOnGlobe
	}
	name := "<name>" + tokens.Escape(in.Name) + "</name>"
	if !g.started {
		g.started, g.routes.InMemory = true, 1<<20
		g.Out.WriteString(xml.Header)
		g.Out.WriteString(`<gpx version="1.1" creator="Tourmaline" xmlns="http://www.topografix.com/GPX/1/1">` + "\n")
		if !g.Many {
			g.Out.WriteString("  <metadata>" + name + "</metadata>\n")
		}
	}
	for _, city := range tour {
		writePoint(g.Out, "  ", "wpt", in, city)
	}
	route := bufio.NewWriter(&g.routes)
	route.WriteString("  <rte>\n    " + name + "\n")
	for _, city := range drawn(in, tour) {
		writePoint(route, "    ", "rtept", in, city)
	}
	route.WriteString("  </rte>\n")
	return route.Flush()
}

// End completes the file, and frees any temporary one.
func (g *GPX) End() error {
	defer g.routes.Close()
	_, err := g.Out.ReadFrom(g.routes.Reader())
	g.Out.WriteString("</gpx>\n")
	return cmp.Or(err, g.Out.Flush())
}

// writePoint gives a place from GPX its own elements. Any other's properties become its description.
func writePoint(out *bufio.Writer, indent, element string, in *instance.Instance, city int) {
	decimal := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) } // GPX allows no exponent
	at, own := Position(in.Metric, in.Cities[city]), propertiesOf(in, city)
	fmt.Fprintf(out, `%s<%s lat="%s" lon="%s">%s<name>%s</name>%s`,
		indent, element, decimal(at.Y), decimal(at.X), own.beforeName, tokens.Escape(in.Label(city)), own.afterName)
	var description []string
	for _, p := range own.all() {
		if !own.isGPX && p.text != "" && p.text != in.Label(city) {
			description = append(description, p.key+": "+p.text)
		}
	}
	if description != nil {
		out.WriteString("<desc>" + tokens.Escape(strings.Join(description, "\n")) + "</desc>")
	}
	out.WriteString("</" + element + ">\n")
}
