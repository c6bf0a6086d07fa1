package solver

import (
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// anchorsOf returns the anchors of pieces in visiting order. Two pieces in a row are joined where they come
// closest: the first makes for a city of the second, which sets out from the nearest city of the first. Both then
// agree on the seam without waiting for each other.
func anchorsOf(p problem, pieces [][]int) [][2]instance.Point {
	anchors := make([][2]instance.Point, len(pieces))
	for i, from := range pieces {
		next := (i + 1) % len(pieces)
		entry := nearest(p.points, pieces[next], centre(p.points, from))
		exit := nearest(p.points, from, entry)
		anchors[i][1], anchors[next][0] = nearest(p.points, pieces[next], exit), exit
	}
	if p.anchors != nil {
		anchors[0][0], anchors[len(pieces)-1][1] = p.anchors[0], p.anchors[1]
	}
	return anchors
}

func nearest(points []instance.Point, piece []int, to instance.Point) instance.Point {
	best, least := points[piece[0]], math.Inf(1)
	for _, i := range piece {
		if distance := instance.Euclidean.Distance(points[i], to); distance < least {
			best, least = points[i], distance
		}
	}
	return best
}

func centre(points []instance.Point, piece []int) instance.Point {
	var sum instance.Point
	for _, i := range piece {
		sum.X += points[i].X
		sum.Y += points[i].Y
	}
	return instance.Point{X: sum.X / float64(len(piece)), Y: sum.Y / float64(len(piece))}
}

// drawNear moves a far anchor straight towards a box, until the two fit a grid of twice the box's size.
// Seen from the box, it still lies in the same direction.
func drawNear(box grid.Box, anchor instance.Point) instance.Point {
	x, y := (box.Min.X+box.Max.X)/2, (box.Min.Y+box.Max.Y)/2
	dx, dy := anchor.X-x, anchor.Y-y
	reach := max(math.Abs(dx), math.Abs(dy))
	if reach <= box.Span() {
		return anchor
	}
	return instance.Point{X: x + dx/reach*box.Span(), Y: y + dy/reach*box.Span()}
}
