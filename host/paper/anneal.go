package paper

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// The schedule of Algorithm A2. Its temperatures are in the instance's own units.
const (
	firstTemperature = 1000
	lastTemperature  = 1e-3
	cooling          = 0.9
	chainLength      = 3000
)

// Anneal is the paper's baseline: Algorithm A2 on a whole instance, in floating point, from a random tour.
func Anneal(ctx context.Context, cities int, distance func(a, b int) float64, seed uint32) (instance.Tour, error) {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	a := annealer{tour: random.Perm(cities), distance: distance, random: random}
	best, bestCost := slices.Clone(a.tour), 0.0
	for a.temperature = firstTemperature; a.temperature > lastTemperature && cities > 3; a.temperature *= cooling {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		costBefore := a.cost
		for range chainLength {
			if random.IntN(2) == 0 {
				a.trySwap()
			} else {
				a.tryShift()
			}
		}
		if a.cost < bestCost {
			bestCost = a.cost
			copy(best, a.tour)
		}
		if a.cost == costBefore {
			break
		}
	}
	return best, nil
}

type annealer struct {
	tour        instance.Tour
	cost        float64 // relative to the first tour's
	temperature float64
	distance    func(a, b int) float64
	random      *rand.Rand
}

// link measures between two places of the tour.
func (a *annealer) link(i, j int) float64 {
	n := len(a.tour)
	return a.distance(a.tour[(i+n)%n], a.tour[(j+n)%n])
}

// accept applies the Metropolis rule, and books the change if it passes.
func (a *annealer) accept(change float64) bool {
	if change > 0 && a.random.Float64() >= math.Exp(-change/a.temperature) {
		return false
	}
	a.cost += change
	return true
}

// trySwap proposes to exchange two cities.
func (a *annealer) trySwap() {
	i, j := a.random.IntN(len(a.tour)), a.random.IntN(len(a.tour))
	around := func() float64 { return a.link(i-1, i) + a.link(i, i+1) + a.link(j-1, j) + a.link(j, j+1) }
	before := around()
	a.tour[i], a.tour[j] = a.tour[j], a.tour[i]
	if !a.accept(around() - before) {
		a.tour[i], a.tour[j] = a.tour[j], a.tour[i]
	}
}

// tryShift proposes to move the segment from place i to place j-1 behind that from j to k-1.
func (a *annealer) tryShift() {
	cuts := []int{a.random.IntN(len(a.tour)), a.random.IntN(len(a.tour)), a.random.IntN(len(a.tour))}
	slices.Sort(cuts)
	i, j, k := cuts[0], cuts[1], cuts[2]
	if i == j || j == k {
		return
	}
	if a.accept(a.link(i-1, j) + a.link(k-1, i) + a.link(j-1, k) - a.link(i-1, i) - a.link(j-1, j) - a.link(k-1, k)) {
		slices.Reverse(a.tour[i:j])
		slices.Reverse(a.tour[j:k])
		slices.Reverse(a.tour[i:k])
	}
}
