package golden

import (
	"math/bits"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// nearby lists the cities that a search may join to one city. It is filled up with the city itself.
type nearby struct {
	cities    [Neighbours]cityID
	distances [Neighbours]Cost
}

// box bounds a block of cities.
type box struct{ least, most Point }

func boxOf(cities []Point) box {
	b := box{cities[0], cities[0]}
	for _, p := range cities {
		b = box{Point{min(b.least.X, p.X), min(b.least.Y, p.Y)}, Point{max(b.most.X, p.X), max(b.most.Y, p.Y)}}
	}
	return b
}

// gapTo returns the larger of the gaps along the two axes, or zero if the boxes meet.
func (b box) gapTo(o box) int {
	return max(0, int(b.least.X)-int(o.most.X), int(o.least.X)-int(b.most.X), int(b.least.Y)-int(o.most.Y), int(o.least.Y)-int(b.most.Y))
}

// survey finds for each city the nearest in each octant, among the blocks near its own, and keeps the nearest of those.
// It measures as on a street grid, which takes the least hardware and picks as well as any metric.
func (m Metric) survey(cities []Point) []nearby {
	blocks := slices.Collect(slices.Chunk(cities, chainrule.BlockCities))
	boxes := make([]box, len(blocks))
	for i, block := range blocks {
		boxes[i] = boxOf(block)
	}
	all := make([]nearby, len(cities))
	for own, block := range blocks {
		near := nearBlocks(boxes, own)
		for i, from := range block {
			self := cityID(own*chainrule.BlockCities + i)
			view := newLookout(from, self)
			for _, b := range near {
				if view.mayGainFrom(boxes[b]) {
					view.scan(blocks[b], cityID(b*chainrule.BlockCities))
				}
			}
			for rank, city := range view.nearest() {
				all[self].cities[rank], all[self].distances[rank] = city, m.Distance(from, cities[city])
			}
		}
	}
	return all
}

// lookout keeps the first of the nearest cities that one city has seen in each octant.
type lookout struct {
	x, y      int32
	self      cityID
	distances [8]int32 // by octant: 1 for lesser x, 2 for lesser y, 4 if the gap in y is the larger
	cities    [8]cityID
}

const unseen = 1 << 20 // further than any city

func newLookout(from Point, self cityID) lookout {
	l := lookout{x: int32(from.X), y: int32(from.Y), self: self}
	for octant := range l.cities {
		l.distances[octant], l.cities[octant] = unseen, self
	}
	return l
}

func (l *lookout) scan(block []Point, first cityID) {
	for i, to := range block {
		dx, dy := int32(to.X)-l.x, int32(to.Y)-l.y
		gapX, gapY := max(dx, -dx), max(dy, -dy)
		octant := dx>>31&1 | dy>>31&2 | (gapX-gapY)>>31&4
		if city := first + cityID(i); gapX+gapY < l.distances[octant] && city != l.self {
			l.distances[octant], l.cities[octant] = gapX+gapY, city
		}
	}
}

// mayGainFrom reports whether a city in the box could be nearer than what some octant holds. It only saves time.
func (l *lookout) mayGainFrom(b box) bool {
	// How far the box reaches each way, and how near it comes. A reach below zero means that none of it lies that way.
	reachX := [2]int32{int32(b.most.X) - l.x, l.x - int32(b.least.X)}
	reachY := [2]int32{int32(b.most.Y) - l.y, l.y - int32(b.least.Y)}
	gapX, gapY := max(0, -reachX[0], -reachX[1]), max(0, -reachY[0], -reachY[1])
	flat, steep := max(gapX, gapY)+gapY, max(gapX, gapY)+gapX
	for quadrant := range 4 {
		x, y := reachX[quadrant&1], reachY[quadrant>>1]
		if x|y >= 0 && (x >= gapY && flat < l.distances[quadrant] || y > gapX && steep < l.distances[quadrant|4]) {
			return true
		}
	}
	return false
}

// nearest returns the cities of the nearest octants, nearest first. Of equals, the lower octant comes first.
func (l *lookout) nearest() (cities [Neighbours]cityID) {
	for octant, d := range l.distances {
		rank := int32(0)
		for other, e := range l.distances {
			rank -= (e<<3 + int32(other) - d<<3 - int32(octant)) >> 31
		}
		if rank < Neighbours {
			cities[rank] = l.cities[octant]
		}
	}
	return cities
}

// nearBlocks returns the blocks whose boxes are nearest to one's own, nearest first. Ties go to the block whose number
// differs in the lower bits, so its own comes first.
func nearBlocks(boxes []box, own int) []int {
	shift := bits.Len(uint(len(boxes)))
	near := make([]int, len(boxes))
	for i, b := range boxes {
		near[i] = boxes[own].gapTo(b)<<shift | (i ^ own)
	}
	slices.Sort(near)
	near = near[:min(len(near), chainrule.NearBlocks)]
	for i, key := range near {
		near[i] = key&(1<<shift-1) ^ own
	}
	return near
}
