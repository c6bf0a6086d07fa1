package plot

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// shape is a filled polygon.
type shape struct {
	corners []complex128
	colour  string
}

// All shapes wind the same way, so that in a PNG they add up where they overlap.

func circle(centre complex128, radius float64) []complex128 {
	corners := make([]complex128, 24)
	for i := range corners {
		corners[i] = centre + cmplx.Rect(radius, 2*math.Pi*float64(i)/float64(len(corners)))
	}
	return corners
}

func bar(from, to complex128, width float64) []complex128 {
	across := (to - from) * complex(0, width/2/cmplx.Abs(to-from))
	return []complex128{from - across, to - across, to + across, from + across}
}

// hollow cuts the middle out of a shape.
func hollow(corners []complex128, centre complex128) []complex128 {
	outline := append(corners, corners[0])
	for _, corner := range slices.Backward(slices.Clone(outline)) {
		outline = append(outline, centre+(corner-centre)*0.72)
	}
	return outline
}

// markRadius is the size of the ring round a start, and of the square round the end of an open path.
const markRadius = 160

func startMark(at complex128) shape { return shape{hollow(circle(at, markRadius), at), ink} }

func endMark(at complex128) shape {
	const half = 0.9 * markRadius
	return shape{hollow(bar(at-half, at+half, 2*half), at), ink}
}

const mostMarkedPaths = 100

func (d *drawing) markEnds() {
	for _, path := range d.paths[:min(len(d.paths), mostMarkedPaths)] {
		if len(path) == 0 {
			continue
		}
		if d.shapes = append(d.shapes, startMark(d.at[path[0]].vector())); path[len(path)-1] != path[0] {
			d.shapes = append(d.shapes, endMark(d.at[path[len(path)-1]].vector()))
		}
	}
}

// markDirection puts an arrow on each path's first edge that has room for one, and then at even distances.
func (d *drawing) markDirection(cities int) {
	const mostArrows = 150
	size, total := max(5.5*d.stroke, 130), 0.0
	edge := func(path instance.Tour, i int) (from, to complex128) {
		return d.at[path[i-1]].vector(), d.at[path[i]].vector()
	}
	for _, path := range d.paths {
		for i := 1; i < len(path); i++ {
			from, to := edge(path, i)
			total += cmplx.Abs(to - from)
		}
	}
	spacing, room := max(total/mostArrows, side/8), 2*size
	if cities > mostDots { // there are no dots to keep clear of, and few long edges
		spacing, room = 4*spacing, 1
	}
	for _, path := range d.paths[:min(len(d.paths), mostMarkedPaths)] {
		since := spacing - 2*markRadius
		for i := 1; i < len(path); i++ {
			from, to := edge(path, i)
			length := cmplx.Abs(to - from)
			if since += length; since >= spacing && length >= room {
				middle, along := (from+to)/2, (to-from)*complex(size/length, 0)
				corners := []complex128{middle + along*0.6, middle + along*(-0.4+0.42i), middle + along*(-0.4-0.42i)}
				colour := palette[d.colours[path[i-1]]]
				if cities > mostDots {
					colour = ink
				}
				d.shapes, since = append(d.shapes, shape{corners, colour}), 0
			}
		}
	}
}
