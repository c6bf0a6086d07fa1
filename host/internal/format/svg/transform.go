package svg

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// transform is SVG's matrix(a b c d e f).
type transform [6]float64

var identity = transform{1, 0, 0, 1, 0, 0}

func (t transform) apply(p instance.Point) instance.Point {
	return instance.Point{X: t[0]*p.X + t[2]*p.Y + t[4], Y: t[1]*p.X + t[3]*p.Y + t[5]}
}

// times returns the transform that applies inner first.
func (t transform) times(inner transform) transform {
	shift := t.apply(instance.Point{X: inner[4], Y: inner[5]})
	return transform{
		t[0]*inner[0] + t[2]*inner[1], t[1]*inner[0] + t[3]*inner[1],
		t[0]*inner[2] + t[2]*inner[3], t[1]*inner[2] + t[3]*inner[3],
		shift.X, shift.Y,
	}
}

func parseTransform(text string) (transform, error) {
	t := identity
	if text == "" || text == "none" {
		return t, nil
	}
	for rest := text; strings.TrimSpace(rest) != ""; {
		call, after, isClosed := strings.Cut(rest, ")")
		name, list, _ := strings.Cut(call, "(")
		values, areNumbers := numbers(cssUnits.Replace(list))
		step, isKnown := transformOf(strings.Trim(name, ", \t\r\n"), values)
		if !isClosed || !areNumbers || !isKnown {
			return t, fmt.Errorf("the transform %s is damaged, or not one of SVG's", lines.Quote(strings.TrimSpace(rest)))
		}
		t, rest = t.times(step), after
	}
	return t, nil
}

// cssUnits removes the units that a style must give, and an attribute implies.
var cssUnits = strings.NewReplacer("px", " ", "deg", " ")

func transformOf(name string, v []float64) (transform, bool) {
	if len(v) == 0 {
		return identity, false
	}
	radians := v[0] * math.Pi / 180
	switch count := len(v); {
	case name == "matrix" && count == 6:
		return transform(v), true
	case name == "translate" && count <= 2, name == "translateX" && count == 1:
		return transform{1, 0, 0, 1, v[0], append(v, 0)[1]}, true
	case name == "translateY" && count == 1:
		return transform{1, 0, 0, 1, 0, v[0]}, true
	case name == "scale" && count <= 2:
		return transform{v[0], 0, 0, v[count-1], 0, 0}, true
	case name == "skewX" && count == 1:
		return transform{1, 0, math.Tan(radians), 1, 0, 0}, true
	case name == "skewY" && count == 1:
		return transform{1, math.Tan(radians), 0, 1, 0, 0}, true
	case name == "rotate" && (count == 1 || count == 3):
		sin, cos := math.Sincos(radians)
		v = append(v, 0, 0)
		return transform{cos, sin, -sin, cos, v[1], v[2]}.times(transform{1, 0, 0, 1, -v[1], -v[2]}), true
	}
	return identity, false
}

// fit maps a viewBox onto a viewport of some size, as preserveAspectRatio says.
func fit(box []float64, size [2]float64, aspect string) transform {
	scale := [2]float64{size[0] / box[2], size[1] / box[3]}
	if strings.Contains(aspect, "slice") && !strings.Contains(aspect, "none") {
		scale = [2]float64{max(scale[0], scale[1]), max(scale[0], scale[1])}
	} else if !strings.Contains(aspect, "none") {
		scale = [2]float64{min(scale[0], scale[1]), min(scale[0], scale[1])}
	}
	var shift [2]float64
	for axis, letter := range []string{"x", "Y"} {
		share := 0.5
		if strings.Contains(aspect, letter+"Min") {
			share = 0
		} else if strings.Contains(aspect, letter+"Max") {
			share = 1
		}
		shift[axis] = share*(size[axis]-box[2+axis]*scale[axis]) - box[axis]*scale[axis]
	}
	return transform{scale[0], 0, 0, scale[1], shift[0], shift[1]}
}

// A number needs no separator before a sign or a second point: "1-2.5.5" is three.
var leadingNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

func cutNumber(text string) (value float64, rest string, ok bool) {
	digits := leadingNumber.FindString(text[:min(len(text), 400)])
	value, err := reading.Coordinate(digits)
	return value, text[len(digits):], err == nil
}

func cutUnit(text string) (value float64, unit string, ok bool) {
	if value, err := reading.Coordinate(text); err == nil {
		return value, "", true
	}
	value, unit, ok = cutNumber(text)
	return value, strings.ToLower(unit), ok
}

// numbers reads a list, which blanks or commas part.
func numbers(text string) (values []float64, ok bool) {
	for {
		if text = strings.TrimLeft(text, ", \t\r\n"); text == "" {
			return values, true
		}
		var value float64
		if value, text, ok = cutNumber(text); !ok {
			return nil, false
		}
		values = append(values, value)
	}
}
