package geofile

import (
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// shape is the positions of a geometry.
type shape struct {
	places []Place
	starts []int // of each innermost list
	outers []int // the starts that are the first in a list of lists, as a polygon's outline is
	depth  int   // of the lists round a position
}

// line returns one of the innermost lists.
func (s shape) line(i int) []Place {
	if i+1 < len(s.starts) {
		return s.places[s.starts[i]:s.starts[i+1]]
	}
	return s.places[s.starts[i]:]
}

// centre returns the centroid of the area of polygons, less their holes. Without an area it is the mean corner.
func (s shape) centre() instance.Point {
	origin := s.places[0].Point
	isDegrees := !slices.ContainsFunc(s.places, func(p Place) bool { return checkDegrees(p.Point) != nil })
	offset := func(p Place) complex128 {
		x := p.X - origin.X
		if isDegrees && math.Abs(x) > 350 { // across the date line
			x -= math.Copysign(360, x)
		}
		return complex(x, p.Y-origin.Y)
	}
	var area, corners float64
	var moment, sum complex128
	for i, start := range s.starts {
		ring := withoutReturn(s.line(i))
		var ringArea float64
		var ringMoment complex128
		for j := range ring {
			a, b := offset(ring[j]), offset(ring[(j+1)%len(ring)])
			cross := real(a)*imag(b) - imag(a)*real(b)
			ringArea, ringMoment = ringArea+cross, ringMoment+(a+b)*complex(cross/3, 0)
			corners, sum = corners+1, sum+a
		}
		// Files wind their rings either way.
		if _, isOuter := slices.BinarySearch(s.outers, start); isOuter != (ringArea > 0) {
			ringArea, ringMoment = -ringArea, -ringMoment
		}
		area, moment = area+ringArea, moment+ringMoment
	}
	box := grid.Box{Min: origin, Max: origin}
	at := func(offset complex128, weight float64) instance.Point {
		return instance.Point{X: origin.X + real(offset)/weight, Y: origin.Y + imag(offset)/weight}
	}
	for _, p := range s.places {
		box = box.With(at(offset(p), 1))
	}
	centre := at(moment, area)
	if !(area > 0) || box.With(centre) != box { // as for an outline that crosses itself
		centre = at(sum, corners)
	}
	if isDegrees && math.Abs(centre.X) > 180 {
		centre.X -= math.Copysign(360, centre.X)
	}
	return centre
}
