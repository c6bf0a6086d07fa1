// Package blocktest makes the inputs and the rigs of the blocks' tests.
package blocktest

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// Random returns a seeded generator.
func Random(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// Cities returns n points with coordinates of so many bits. A few bits give many ties and duplicates.
func Cities(random *rand.Rand, n, coordBits int) []golden.Point {
	cities := make([]golden.Point, n)
	for i := range cities {
		cities[i] = golden.Point{X: uint16(random.IntN(1 << coordBits)), Y: uint16(random.IntN(1 << coordBits))}
	}
	return cities
}

// Awkward yields, by name, sets of cities that have broken clustering solvers.
func Awkward() iter.Seq2[string, []golden.Point] {
	return func(yield func(string, []golden.Point) bool) {
		var line, doubling, corners []golden.Point
		for i := range uint16(120) {
			line = append(line, golden.Point{X: i * 37 % 120 * 500, Y: 77})
			doubling = append(doubling, golden.Point{X: 1 << (i % 16), Y: 1 << (i / 8)})
			corners = append(corners, golden.Point{X: i & 1 * math.MaxUint16, Y: i >> 1 & 1 * math.MaxUint16})
		}
		sets := map[string][]golden.Point{
			"identical": slices.Repeat([]golden.Point{{X: 5, Y: 9}}, 1000), "line": line, "doubling": doubling, "corners": corners,
			"crowded": Cities(Random(0), 150, 3),
		}
		for _, n := range []int{1, 2, 3, 5, 6, 26} {
			sets[fmt.Sprint(n, " cities")] = Cities(Random(n), n, 16)
		}
		for _, name := range slices.Sorted(maps.Keys(sets)) {
			if !yield(name, sets[name]) {
				return
			}
		}
	}
}
