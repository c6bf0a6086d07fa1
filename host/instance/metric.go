package instance

import "math"

// Metric is the rule by which an instance's distances are measured.
type Metric string

// TSPLIB's metrics, under its names, and the two unrounded ones of plain tables.
const (
	Euc2D    Metric = "EUC_2D"
	Ceil2D   Metric = "CEIL_2D"
	Man2D    Metric = "MAN_2D"
	Max2D    Metric = "MAX_2D"
	ATT      Metric = "ATT"
	Geo      Metric = "GEO"      // X is latitude and Y longitude, written as degrees.minutes
	Geom     Metric = "GEOM"     // X is latitude and Y longitude, in degrees; lengths are metres
	Explicit Metric = "EXPLICIT" // distances come from Instance.Weight

	Euclidean   Metric = "euclidean"
	GreatCircle Metric = "great-circle-km" // X is longitude and Y latitude, in degrees
)

// Distance measures from a to b. Explicit has no formula, and gives the Euclidean distance.
func (m Metric) Distance(a, b Point) float64 {
	dx, dy := math.Abs(a.X-b.X), math.Abs(a.Y-b.Y)
	switch m {
	case Euc2D:
		return nearest(root(dx, dy, 1))
	case Ceil2D:
		return math.Ceil(root(dx, dy, 1))
	case Man2D:
		return nearest(dx + dy)
	case Max2D:
		return nearest(max(dx, dy))
	case ATT:
		return math.Ceil(root(dx, dy, 10))
	case Geo:
		return geoDistance(m.place(a), m.place(b))
	case Geom, GreatCircle:
		return m.Arc(m.place(a).vector().angleTo(m.place(b).vector()))
	}
	return math.Hypot(dx, dy)
}

// OnGlobe reports whether the metric's points are latitudes and longitudes.
func (m Metric) OnGlobe() bool { return m == Geo || m == Geom || m == GreatCircle }

// InPlane reports whether distances follow from two flat coordinates, which is all that the core can measure.
func (m Metric) InPlane() bool { return m != Explicit && !m.OnGlobe() }

// Arc returns the distance between two points on the globe that lie so many radians apart.
func (m Metric) Arc(angle float64) float64 {
	switch m {
	case Geo:
		return math.Floor(float64(tsplibEarthRadius*angle) + 1)
	case Geom:
		return math.Floor(float64(1000*tsplibEarthRadius*angle) + 1)
	}
	return meanEarthRadius * angle
}

// Unrounded is Distance without TSPLIB's rounding to whole numbers.
func (m Metric) Unrounded(a, b Point) float64 {
	dx, dy := math.Abs(a.X-b.X), math.Abs(a.Y-b.Y)
	switch m {
	case Euc2D, Ceil2D:
		return root(dx, dy, 1)
	case Man2D:
		return dx + dy
	case Max2D:
		return max(dx, dy)
	case ATT:
		return root(dx, dy, 10)
	case Geo:
		return tsplibEarthRadius * m.place(a).vector().angleTo(m.place(b).vector())
	case Geom:
		return 1000 * tsplibEarthRadius * m.place(a).vector().angleTo(m.place(b).vector())
	}
	return m.Distance(a, b)
}

// nearest is TSPLIB's nint: halves round up.
func nearest(x float64) float64 { return math.Floor(x + 0.5) }

// root returns sqrt((dx² + dy²) / divisor) with the roundings of TSPLIB's formulas, which decide the halves.
func root(dx, dy, divisor float64) float64 {
	sum := float64(dx*dx) + float64(dy*dy) // the conversions forbid a fused multiply-add
	if math.IsInf(sum, 0) {
		return math.Hypot(dx, dy) / math.Sqrt(divisor)
	}
	return math.Sqrt(sum / divisor)
}

// Radii in kilometres.
const (
	meanEarthRadius   = 6371.0088
	tsplibEarthRadius = 6378.388
)

func geoDistance(a, b place) float64 {
	q1 := math.Cos(a.longitude - b.longitude)
	q2 := math.Cos(a.latitude - b.latitude)
	q3 := math.Cos(a.latitude + b.latitude)
	cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
	return Geo.Arc(math.Acos(max(-1, min(cosine, 1))))
}

// geoRadians cuts pi short, as TSPLIB does.
func geoRadians(x float64) float64 {
	const pi = 3.141592
	return pi * geoDegrees(x) / 180
}

// geoDegrees reads degrees.minutes. Like TSPLIB it truncates towards zero, and takes any minutes.
func geoDegrees(x float64) float64 {
	degrees, minutes := math.Modf(x)
	return degrees + 5*minutes/3
}
