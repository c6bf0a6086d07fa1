package instance

import "math"

// place is a point on the globe, in radians.
type place struct{ latitude, longitude float64 }

func (m Metric) place(p Point) place {
	switch m {
	case Geo:
		return place{geoRadians(p.X), geoRadians(p.Y)}
	case Geom:
		p = Point{p.Y, p.X}
	}
	return place{p.Y * math.Pi / 180, p.X * math.Pi / 180}
}

// Direction returns the unit vector from the middle of the globe to a point on it.
func (m Metric) Direction(p Point) [3]float64 {
	v := m.place(p).vector()
	return [3]float64{v.x, v.y, v.z}
}

// Degrees returns a point on the globe as maps want it: X is the longitude, from -180 to 180, and Y the latitude.
func (m Metric) Degrees(p Point) Point {
	switch m {
	case Geo:
		p = Point{geoDegrees(p.Y), geoDegrees(p.X)}
	case Geom:
		p = Point{p.Y, p.X}
	}
	if p.Y = math.Remainder(p.Y, 360); math.Abs(p.Y) > 90 { // over the pole
		p = Point{p.X + 180, math.Copysign(180, p.Y) - p.Y}
	}
	return Point{math.Remainder(p.X, 360), p.Y}
}

type vector struct{ x, y, z float64 }

func (p place) vector() vector {
	sinLat, cosLat := math.Sincos(p.latitude)
	sinLon, cosLon := math.Sincos(p.longitude)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (v vector) dot(w vector) float64 { return v.x*w.x + v.y*w.y + v.z*w.z }

// angleTo keeps its precision for near and for opposite vectors, which the arc cosine does not.
func (v vector) angleTo(w vector) float64 {
	cross := vector{v.y*w.z - v.z*w.y, v.z*w.x - v.x*w.z, v.x*w.y - v.y*w.x}
	return math.Atan2(math.Sqrt(cross.dot(cross)), v.dot(w))
}

// Flatten maps points in the instance's coordinates to the plane in which its tour is routed. Points on the globe
// take a stereographic projection, which keeps local shapes true. Others are returned as they are.
func (in *Instance) Flatten(points []Point) []Point {
	return in.project(points, func(angle float64) float64 { return 2 * math.Tan(angle/2) })
}

// Chart returns the cities as they are drawn. Cities on the globe take an azimuthal equidistant projection, which
// keeps the far side on the page.
func (in *Instance) Chart() []Point { return in.ChartOf(in.Cities) }

// ChartOf returns where any points in the instance's coordinates lie on its [Instance.Chart].
func (in *Instance) ChartOf(points []Point) []Point {
	return in.project(points, func(angle float64) float64 { return angle })
}

// project is an azimuthal projection about the middle of the cities, so it has no edge at the date line or the
// poles. radius turns a point's angle from the middle into its distance from the origin, in Earth radii.
func (in *Instance) project(points []Point, radius func(angle float64) float64) []Point {
	if !in.Metric.OnGlobe() {
		return points
	}
	var sum vector
	for _, city := range in.Cities {
		v := in.Metric.place(city).vector()
		sum = vector{sum.x + v.x, sum.y + v.y, sum.z + v.z}
	}
	middle := place{math.Atan2(sum.z, math.Hypot(sum.x, sum.y)), math.Atan2(sum.y, sum.x)}
	up := middle.vector()
	east := place{0, middle.longitude + math.Pi/2}.vector()
	north := place{middle.latitude + math.Pi/2, middle.longitude}.vector()

	flat := make([]Point, len(points))
	for i, p := range points {
		v := in.Metric.place(p).vector()
		distance := meanEarthRadius * radius(up.angleTo(v))
		sin, cos := math.Sincos(math.Atan2(v.dot(north), v.dot(east)))
		flat[i] = Point{distance * cos, distance * sin}
	}
	return flat
}
