// Package grid holds the bundles that the solver's blocks pass to each other.
package grid

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Point is a city, a centroid or an anchor.
type Point struct{ X, Y hdl.Signal }

// PointShape returns the shape of a point with coordinates of so many bits.
func PointShape(coordBits int) Point {
	return Point{hdl.Shape(hdl.U(coordBits)), hdl.Shape(hdl.U(coordBits))}
}

// Anchors are the fixed points before and after a path.
type Anchors struct{ Before, After Point }

// Tagged is a point with its index in a list.
type Tagged struct {
	Index hdl.Signal
	Point Point
}

// Range is a run of the pool.
type Range struct{ Start, Count hdl.Signal }

// Cluster is a range of the pool, with the point that stands for its cities.
type Cluster struct {
	Start, Count hdl.Signal
	Centroid     Point
}
