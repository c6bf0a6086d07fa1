package tourfile

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/svg"
)

// GPX, GeoJSON and SVG have no city numbers, so their stops are known by where they are.

func readMap(file *lines.File, in *instance.Instance) (instance.Tour, error) {
	if !in.Metric.OnGlobe() {
		return nil, geofile.ErrNotOnGlobe
	}
	m, err := geofile.Read(file, reading.Options{Notice: ignore})
	if err != nil {
		return nil, err
	}
	stops := m.Stops()
	if last := len(stops) - 1; last == len(in.Cities) && stops[last].Point == stops[0].Point {
		stops = stops[:last]
	}
	for i := range stops {
		stops[i].Point = geofile.Position(instance.GreatCircle, stops[i].Point)
	}
	return match(in, stops, func(city int) instance.Point { return geofile.Position(in.Metric, in.Cities[city]) })
}

func readDrawing(file *lines.File, in *instance.Instance) (instance.Tour, error) {
	if err := svg.CheckInstance(in); err != nil {
		return nil, err
	}
	corners, err := svg.ReadLine(file)
	if err != nil {
		return nil, err
	}
	stops := make([]geofile.Place, len(corners))
	for i, corner := range corners {
		stops[i].Point = corner
	}
	return match(in, stops, func(city int) instance.Point { return svg.Position(in, city) })
}

// match finds the city at each stop. Of several in one place, it takes that of the same name first.
func match(in *instance.Instance, stops []geofile.Place, position func(city int) instance.Point) (instance.Tour, error) {
	waiting := make(map[geofile.Place][]int) // each city both with its name and without
	for city := range in.Cities {
		for _, name := range []string{in.Label(city), ""} {
			place := geofile.Place{Point: position(city), Name: name}
			waiting[place] = append(waiting[place], city)
		}
	}
	visited := make([]bool, len(in.Cities))
	take := func(place geofile.Place) (city int, ok bool) {
		cities := waiting[place]
		for ; len(cities) > 0 && !ok; cities = cities[1:] {
			city, ok = cities[0], !visited[cities[0]]
			visited[city] = true
		}
		waiting[place] = cities
		return city, ok
	}
	tour := make(instance.Tour, len(stops))
	for i, stop := range stops {
		var ok bool
		if tour[i], ok = take(stop); !ok {
			tour[i], ok = take(geofile.Place{Point: stop.Point})
		}
		if !ok {
			return nil, fmt.Errorf("stop %d is at (%v, %v), where the instance has no city left to visit", i+1, stop.X, stop.Y)
		}
	}
	return tour, in.Check(tour)
}
