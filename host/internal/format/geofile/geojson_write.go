package geofile

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// GeoJSON writes tours as one collection: for each, a point for each stop in order, and then the tour as a line.
type GeoJSON struct {
	Out   *bufio.Writer
	Many  bool // each stop names its instance
	comma string
}

// Add writes a tour.
func (g *GeoJSON) Add(in *instance.Instance, tour instance.Tour) error {
	if !in.Metric.OnGlobe() {
		return ErrNotOnGlobe
	}
	if g.comma == "" && g.Many {
		g.Out.WriteString(`{"type":"FeatureCollection","features":[`)
	} else if g.comma == "" {
		fmt.Fprintf(g.Out, `{"type":"FeatureCollection","name":%s,"features":[`, marshal(in.Name))
	}
	for stop, city := range tour {
		p, own := Position(in.Metric, in.Cities[city]), propertiesOf(in, city)
		members := fmt.Appendf(nil, `"stop":%d,"number":%d,"name":%s`, stop+1, in.Number(city), marshal(in.Label(city)))
		ours := []string{"stop", "number", "name"}
		if g.Many {
			members, ours = fmt.Appendf(members, `,"instance":%s`, marshal(in.Name)), append(ours, "instance")
		}
		g.feature(own.id.json, appendMembers(members, ours, own.besides(in.Label(city))), "Point", marshal(position{p.X, p.Y}))
	}
	members := fmt.Appendf(nil, `"name":%s,"length":%s,"metric":%q,"open":%t`,
		marshal(in.Name), marshal(in.Length(tour)), in.Metric, in.IsOpen())
	if parts := cutAtDateLine(in, drawn(in, tour)); len(parts) > 1 {
		g.feature("", members, "MultiLineString", marshal(parts))
	} else if len(tour) > 1 {
		g.feature("", members, "LineString", marshal(parts[0]))
	}
	return nil
}

// End completes the file.
func (g *GeoJSON) End() error {
	g.Out.WriteString("\n]}\n")
	return g.Out.Flush()
}

func (g *GeoJSON) feature(id string, properties []byte, kind string, coordinates []byte) {
	if id != "" {
		id = `"id":` + id + ","
	}
	fmt.Fprintf(g.Out, "%s\n"+`{"type":"Feature",%s"properties":{%s},"geometry":{"type":%q,"coordinates":%s}}`,
		g.comma, id, properties, kind, coordinates)
	g.comma = ","
}

func appendMembers(members []byte, ours []string, own []property) []byte {
	keys := make([]string, len(own))
	for i, p := range own {
		keys[i] = p.key
	}
	for i, key := range reading.Apart(ours, keys) {
		members = fmt.Appendf(members, ",%s:%s", marshal(key), cmp.Or(own[i].json, string(marshal(own[i].text))))
	}
	return members
}

// position is a longitude and a latitude.
type position [2]float64

// marshal cannot fail, for the numbers of an instance are finite.
func marshal[T string | float64 | position | []position | [][]position](value T) []byte {
	text, _ := json.Marshal(value)
	return text
}

// cutAtDateLine parts a line where it crosses the date line, so that maps do not draw it the long way round.
func cutAtDateLine(in *instance.Instance, cities instance.Tour) (parts [][]position) {
	var part []position
	var from instance.Point
	for i, city := range cities {
		to := Position(in.Metric, in.Cities[city])
		if i > 0 && math.Abs(to.X-from.X) > 180 {
			edge := math.Copysign(180, from.X)
			before, after := math.Abs(edge-from.X), math.Abs(-edge-to.X)
			latitude := from.Y + (to.Y-from.Y)*before/(before+after)
			parts, part = append(parts, append(part, position{edge, latitude})), []position{{-edge, latitude}}
		}
		part, from = append(part, position{to.X, to.Y}), to
	}
	return append(parts, part)
}
