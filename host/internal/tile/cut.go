package tile

import (
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Cut is a division of the plane into tiles that hold equally many cities. It does not depend on the tour, so it can
// be made while a device works on the pass before.
type Cut struct {
	tiles  int
	tileOf []int32 // by city
	turn   turn
}

// turn is a rotation of the plane.
type turn struct{ sin, cos float64 }

func (t turn) of(p instance.Point) instance.Point {
	// The conversions forbid a fused multiply-add, so that every processor cuts alike.
	return instance.Point{X: float64(p.X*t.cos) + float64(p.Y*t.sin), Y: float64(p.Y*t.cos) - float64(p.X*t.sin)}
}

// site is a city in the turned plane.
type site struct {
	at   [2]float64
	city int32
}

func (s site) isBefore(o site, axis int) bool {
	return s.at[axis] < o.at[axis] || s.at[axis] == o.at[axis] && s.city < o.city
}

// Cut turns the plane by an angle, and then halves it again and again across its wider side. It reads nothing that a
// pass changes, but only one call may run at a time.
func (r *Ring) Cut(tiles int, angle float64) *Cut {
	cut := &Cut{tileOf: make([]int32, len(r.points))}
	cut.turn.sin, cut.turn.cos = math.Sincos(angle)
	if r.sites == nil {
		r.sites = make([]site, len(r.points))
	}
	for i, p := range r.points {
		p = cut.turn.of(p)
		r.sites[i] = site{[2]float64{p.X, p.Y}, int32(i)}
	}
	cut.divide(r.sites, min(tiles, len(r.points)))
	return cut
}

func (c *Cut) divide(sites []site, tiles int) {
	if tiles == 1 {
		for _, s := range sites {
			c.tileOf[s.city] = int32(c.tiles)
		}
		c.tiles++
		return
	}
	middle := int(int64(len(sites)) * int64(tiles/2) / int64(tiles))
	partition(sites, middle, widerAxis(sites))
	c.divide(sites[:middle], tiles/2)
	c.divide(sites[middle:], tiles-tiles/2)
}

// widerAxis judges by a sample.
func widerAxis(sites []site) int {
	least, most := sites[0].at, sites[0].at
	for i := 0; i < len(sites); i += 1 + len(sites)/64 {
		for axis, at := range sites[i].at {
			least[axis], most[axis] = min(least[axis], at), max(most[axis], at)
		}
	}
	if most[1]-least[1] > most[0]-least[0] {
		return 1
	}
	return 0
}

// partition puts at one place the site that sorting would, with the lesser ones before it. It is Hoare's selection.
func partition(sites []site, place, axis int) {
	draw := uint64(len(sites))
	for low, high := 0, len(sites)-1; low < high; {
		draw = draw*6364136223846793005 + 1442695040888963407 // random pivots keep any order of cities quick
		pivot, i, j := sites[low+int(draw>>33)%(high-low+1)], low, high
		for i <= j {
			for sites[i].isBefore(pivot, axis) {
				i++
			}
			for pivot.isBefore(sites[j], axis) {
				j--
			}
			if i <= j {
				sites[i], sites[j] = sites[j], sites[i]
				i, j = i+1, j-1
			}
		}
		if j < place {
			low = i
		}
		if place < i {
			high = j
		}
	}
}
