// Package blocktest makes the inputs and the rigs of the blocks' tests.
package blocktest

import (
	"iter"
	"math/rand/v2"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/degenerate"
	"github.com/tourmaline-hdl/tourmaline/protocol"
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

// Awkward yields the degenerate sets of cities by name, on the full grid.
func Awkward() iter.Seq2[string, []golden.Point] {
	return func(yield func(string, []golden.Point) bool) {
		for _, set := range degenerate.Sets(16, protocol.MaxCapacity) {
			if !yield(set.Name, set.Cities) {
				return
			}
		}
	}
}
