// Package degenerate builds the sets of cities that have broken clustering solvers. The regression, the self-test and
// the blocks' tests all run them.
package degenerate

import (
	"fmt"
	"math/rand/v2"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// Set is a set of cities with a name.
type Set struct {
	Name   string
	Cities []golden.Point
}

// Sets returns every set on a grid of so many bits. None has more than most cities, and each keeps its nature at any size.
func Sets(coordBits, most int) []Set {
	random := rand.New(rand.NewPCG(1, 1))
	last := 1<<coordBits - 1
	var sets []Set
	add := func(name string, count int, city func(i, count int) (x, y int)) {
		cities := make([]golden.Point, min(count, most))
		for i := range cities {
			x, y := city(i, len(cities))
			cities[i] = golden.Point{X: uint16(x), Y: uint16(y)}
		}
		sets = append(sets, Set{name, cities})
	}

	// These sizes lie on either side of one leaf, and of two full levels.
	for _, count := range []int{1, 2, 3, golden.Ways, golden.Ways + 1, golden.Ways*golden.Ways + 1} {
		add(fmt.Sprint("size ", count), count, func(int, int) (x, y int) { return random.IntN(last + 1), random.IntN(last + 1) })
	}
	add("identical points", 1000, func(int, int) (x, y int) { return last, last / 3 })
	add("points on a line", 120, func(i, count int) (x, y int) {
		const stride = 127 // a prime above any count, so that it shuffles
		return i * stride % count * last / count, 3
	})
	add("exponential spacing", 120, func(i, count int) (x, y int) { return 1 << (i % coordBits), 1 << (i * coordBits / count) })
	// Opposite edges of the grid give the multipliers their largest operands, of both signs.
	add("corners of the grid", 120, func(i, _ int) (x, y int) { return i & 1 * last, i >> 1 & 1 * last })
	nearEdge := func() int { return random.IntN(16) ^ last*random.IntN(2) }
	add("near the corners", 60, func(int, int) (x, y int) { return nearEdge(), nearEdge() })
	add("crowded", 150, func(int, int) (x, y int) { return random.IntN(8), random.IntN(8) })
	return sets
}
