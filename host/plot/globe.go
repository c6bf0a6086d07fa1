package plot

import (
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// longestStraight is the longest edge on the globe that is drawn straight, in kilometres. A straight line between far
// cities would cross much that the journey does not.
const longestStraight = 250

// chart returns where the cities of all routes are drawn, with Y upwards. On the globe it bends long edges along their
// great circles, by adding points to the chart and to the paths.
func (d *drawing) chart(routes []Route) []instance.Point {
	const mostCities = 5000 // beyond which long edges are either rare or too many to follow
	globe := &instance.Instance{Metric: instance.GreatCircle}
	for _, r := range routes {
		for _, city := range r.Instance.Cities {
			if r.Instance.Metric.OnGlobe() {
				city = r.Instance.Metric.Degrees(city)
			} else if r.Instance.Page != nil {
				city.Y = -city.Y
			}
			globe.Cities = append(globe.Cities, city)
		}
	}
	if !routes[0].Instance.Metric.OnGlobe() {
		return globe.Cities
	} else if len(globe.Cities) > mostCities {
		return globe.Chart()
	}
	var bends []instance.Point
	var bend func(path instance.Tour, from, to instance.Point) instance.Tour
	bend = func(path instance.Tour, from, to instance.Point) instance.Tour {
		if globe.Metric.Distance(from, to) <= longestStraight {
			return path
		}
		middle := halfway(from, to)
		path = bend(path, from, middle)
		path, bends, d.colours = append(path, len(d.colours)), append(bends, middle), append(d.colours, d.colours[path[len(path)-1]])
		return bend(path, middle, to)
	}
	for i, cities := range d.paths {
		d.paths[i] = nil
		for stop, city := range cities {
			if stop > 0 {
				d.paths[i] = bend(d.paths[i], globe.Cities[cities[stop-1]], globe.Cities[city])
			}
			d.paths[i] = append(d.paths[i], city)
		}
	}
	return append(globe.Chart(), globe.ChartOf(bends)...)
}

// halfway returns the middle of the shortest way between two longitudes and latitudes.
func halfway(a, b instance.Point) instance.Point {
	u, v := instance.GreatCircle.Direction(a), instance.GreatCircle.Direction(b)
	x, y, z := u[0]+v[0], u[1]+v[1], u[2]+v[2]
	if math.Hypot(math.Hypot(x, y), z) < 1e-9 { // opposite points have every way as short, so take a meridian
		return instance.Point{X: a.X, Y: a.Y - math.Copysign(90, a.Y)}
	}
	return instance.Point{X: math.Atan2(y, x) * 180 / math.Pi, Y: math.Atan2(z, math.Hypot(x, y)) * 180 / math.Pi}
}
