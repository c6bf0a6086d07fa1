package plot

import (
	"fmt"
	"math"
	"math/cmplx"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

const (
	noteSize   = 280
	noteHeight = 460
	mostKeys   = 30
)

// footer sets notes in rows below the map, which grows to hold them.
type footer struct {
	*drawing
	x int // where the last row is free
}

// addFooter says what is drawn, how long it is, what the marks and colours stand for, and the scale.
func (d *drawing) addFooter(cities int) {
	in, length := d.routes[0].Instance, 0.0
	for _, r := range d.routes {
		length += r.Instance.Length(r.Tour)
	}
	name := shortened(in.Name)
	if len(d.routes) > 1 {
		name = fmt.Sprintf("%d tours", len(d.routes))
	}
	d.title = fmt.Sprintf("%s: %d cities, length %s", name, cities, withUnit(length, in))
	d.size.x = max(d.size.x, min(textWidth(d.title, noteSize), side)+2*margin)
	f := &footer{d, d.size.x}
	f.note(d.title, 0)
	f.x = d.size.x
	d.shapes = append(d.shapes, startMark(f.note("start", 2*markRadius)))
	if in.IsOpen() {
		d.shapes = append(d.shapes, endMark(f.note("end", 2*markRadius)))
	}
	if units, text := d.scaleBar(); text != "" {
		middle, half := f.note(text, int(units)), complex(units/2, 0)
		d.shapes = append(d.shapes, shape{bar(middle-half, middle+half, 50), ink})
	}
	for i, key := range d.keys[:min(len(d.keys), mostKeys)] {
		const half = 200
		middle := f.note(key, 2*half)
		d.shapes = append(d.shapes, shape{bar(middle-half, middle+half, 140), palette[i%len(palette)]})
	}
	if len(d.keys) > mostKeys {
		f.note(fmt.Sprintf("and %d more", len(d.keys)-mostKeys), 0)
	}
	d.size.y += margin / 2
}

// note sets a text after room for its sign, and returns the middle of that room.
func (f *footer) note(text string, sign int) complex128 {
	gap := min(sign, 120)
	width := sign + gap + textWidth(text, noteSize)
	if f.x+width > f.size.x-margin {
		f.x, f.size.y = margin, f.size.y+noteHeight
	}
	middle := point{f.x + sign/2, f.size.y - noteHeight/2}
	f.notes = append(f.notes, label{text: text, at: point{f.x + sign + gap, middle.y + noteSize/3}, size: noteSize, colour: ink})
	f.x += width + 400
	return middle.vector()
}

func unitOf(in *instance.Instance) string {
	switch in.Metric {
	case instance.GreatCircle, instance.Geo:
		return "km"
	case instance.Geom:
		return "m"
	}
	return in.Unit
}

func withUnit(length float64, in *instance.Instance) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(length, 'g', 6, 64), 64)
	if math.Abs(length) >= 1e6 {
		rounded = math.Round(length)
	}
	return strings.TrimSpace(instance.Format(rounded) + " " + unitOf(in))
}

// scaleBar returns a round distance and how long it is drawn. A matrix has no scale, and nor has much of the globe.
func (d *drawing) scaleBar() (units float64, text string) {
	in, far := d.routes[0].Instance, 0
	drawn := func(city int) float64 { return cmplx.Abs(d.at[city].vector() - d.at[0].vector()) }
	for city := range in.Cities {
		if drawn(city) > drawn(far) {
			far = city
		}
	}
	if in.Metric == instance.Explicit || len(in.Cities) == 0 || drawn(far) < side/100 {
		return 0, ""
	}
	distance := instance.Euclidean.Distance(in.Cities[0], in.Cities[far])
	if in.Metric.OnGlobe() || in.Metric == instance.ATT {
		distance = in.Metric.Unrounded(in.Cities[0], in.Cities[far])
	}
	perUnit := distance / drawn(far)
	if in.Metric.OnGlobe() && perUnit*side > in.Metric.Arc(0.7) {
		return 0, ""
	}
	round := math.Pow(10, math.Floor(math.Log10(perUnit*side/6)))
	for _, factor := range []float64{5, 2} {
		if round*factor <= perUnit*side/6 {
			round *= factor
			break
		}
	}
	return round / perUnit, withUnit(round, in)
}
