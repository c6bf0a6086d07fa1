package solver

import (
	"cmp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// A city is squeezed if it shares a spot of 4 by 4 grid cells with another city that is not its exact duplicate:
// rounding then blurs their distance. Cities form a group if their blocks of 32 by 32 cells touch.
const (
	spotBits  = 2
	blockBits = 5
)

// block is an occupied block of the grid.
type block struct {
	x, y       int32
	start, end int32 // its cities' range of the sorted keys
	squeezed   int32
	seen       bool
}

// denseGroups returns the groups of points that a grid of their own would resolve much better. If there are none,
// crowded reports whether the grid is too coarse for the points as a whole.
func denseGroups(points []instance.Point, bits int) (groups [][]int, crowded bool) {
	keys, blocks, squeezed := survey(points, bits)
	least := 8 // a few close cities are not worth a job, unless such cities are much of the instance
	if 4*squeezed >= len(points) {
		least = 2
	}
	if squeezed < least {
		return nil, false
	}
	var touching []*block
	for i := range blocks {
		if blocks[i].seen {
			continue
		}
		touching = flood(blocks, append(touching[:0], &blocks[i]))
		cities, squeezed, span := measure(touching)
		if squeezed < least || 10*squeezed < cities || 2*span > 1<<bits {
			continue
		}
		group := make([]int, 0, cities)
		for _, b := range touching {
			for _, key := range keys[b.start:b.end] {
				group = append(group, int(uint32(key)))
			}
		}
		slices.Sort(group)
		groups = append(groups, group)
	}
	return groups, groups == nil && squeezed >= 8 && 2*squeezed >= len(points)
}

// survey sorts the points by block and by spot, and counts the squeezed ones. A key ends with the point's index.
func survey(points []instance.Point, bits int) (keys []uint64, blocks []block, squeezed int) {
	const inBlock = 1<<blockBits - 1
	g := grid.Over(grid.Bounds(points), bits)
	keys = make([]uint64, len(points))
	for i, p := range points {
		cell := g.Cell(p)
		x, y := uint64(cell.X), uint64(cell.Y)
		keys[i] = y>>blockBits<<52 | x>>blockBits<<40 | y&inBlock>>spotBits<<36 | x&inBlock>>spotBits<<32 | uint64(i)
	}
	slices.Sort(keys)

	var spotsFirst instance.Point
	for i, key := range keys {
		if i == 0 || key>>40 != keys[i-1]>>40 {
			blocks = append(blocks, block{x: int32(key >> 40 & 0xfff), y: int32(key >> 52), start: int32(i)})
		}
		b := &blocks[len(blocks)-1]
		b.end = int32(i + 1)
		if p := points[uint32(key)]; i == 0 || key>>32 != keys[i-1]>>32 {
			spotsFirst = p
		} else if p != spotsFirst {
			b.squeezed++
			squeezed++
		}
	}
	return keys, blocks, squeezed
}

// flood grows a list of one block to all that touch it, directly or through others, and marks them seen.
func flood(blocks []block, touching []*block) []*block {
	touching[0].seen = true
	for i := 0; i < len(touching); i++ {
		x, y := touching[i].x, touching[i].y
		for row := y - 1; row <= y+1; row++ {
			at, _ := slices.BinarySearchFunc(blocks, x-1, func(b block, left int32) int {
				return cmp.Or(cmp.Compare(b.y, row), cmp.Compare(b.x, left))
			})
			for ; at < len(blocks) && blocks[at].y == row && blocks[at].x <= x+1; at++ {
				if !blocks[at].seen {
					blocks[at].seen = true
					touching = append(touching, &blocks[at])
				}
			}
		}
	}
	return touching
}

// measure sums up a group of blocks. Its span is the longer side, in cells.
func measure(group []*block) (cities, squeezed, span int) {
	left, right, low, high := group[0].x, group[0].x, group[0].y, group[0].y
	for _, b := range group {
		cities += int(b.end - b.start)
		squeezed += int(b.squeezed)
		left, right, low, high = min(left, b.x), max(right, b.x), min(low, b.y), max(high, b.y)
	}
	return cities, squeezed, int(max(right-left, high-low)+1) << blockBits
}

// withLoners adds a piece for each of so many points that is in no group.
func withLoners(groups [][]int, points int) [][]int {
	grouped := make([]bool, points)
	for _, group := range groups {
		for _, i := range group {
			grouped[i] = true
		}
	}
	for i := range points {
		if !grouped[i] {
			groups = append(groups, []int{i})
		}
	}
	return groups
}
