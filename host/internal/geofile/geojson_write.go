package geofile

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// WriteGeoJSON writes a point for each stop in order, and then the tour as a line.
func WriteGeoJSON(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	if !in.Metric.OnGlobe() {
		return ErrNotOnGlobe
	}
	out, comma := bufio.NewWriter(w), ""
	feature := func(properties, kind string, coordinates []byte) {
		fmt.Fprintf(out, "%s\n"+`{"type":"Feature","properties":{%s},"geometry":{"type":%q,"coordinates":%s}}`, comma, properties, kind, coordinates)
		comma = ","
	}
	fmt.Fprintf(out, `{"type":"FeatureCollection","name":%s,"features":[`, marshal(in.Name))
	for stop, city := range tour {
		p := Position(in.Metric, in.Cities[city])
		feature(fmt.Sprintf(`"stop":%d,"number":%d,"name":%s`, stop+1, in.Number(city), marshal(in.Label(city))), "Point", marshal(position{p.X, p.Y}))
	}
	properties := fmt.Sprintf(`"name":%s,"length":%s,"metric":%q,"open":%t`, marshal(in.Name), marshal(in.Length(tour)), in.Metric, in.IsOpen())
	if parts := cutAtDateLine(in, drawn(in, tour)); len(parts) > 1 {
		feature(properties, "MultiLineString", marshal(parts))
	} else if len(tour) > 1 {
		feature(properties, "LineString", marshal(parts[0]))
	}
	out.WriteString("\n]}\n")
	return out.Flush()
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
