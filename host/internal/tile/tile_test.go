package tile

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// scramble stands for a device that is careless of length: it makes random reversals that keep the fixed edges.
func scramble(random *rand.Rand, fixed []bool, reversals int) []int {
	order := make([]int, len(fixed)+1)
	for i := range order {
		order[i] = i
	}
	isFree := func(cut int) bool {
		a, b := order[cut-1], order[cut]
		return max(a-b, b-a) != 1 || !fixed[min(a, b)]
	}
	for range reversals * min(len(fixed), 1) {
		if a, b := 1+random.IntN(len(fixed)), 1+random.IntN(len(fixed)); isFree(a) && isFree(b) {
			slices.Reverse(order[min(a, b):max(a, b)])
		}
	}
	return order
}

func TestTilesThatClashLeaveOneTourThatIsNoLonger(t *testing.T) {
	clashes := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		in := instance.Uniform(1+random.IntN(120), uint32(seed))
		isFlat := seed%2 == 0 // every change is as good as any other, so only a clash can drop one
		if isFlat {
			in.Metric, in.Weight = instance.Explicit, func(a, b int) float64 { return 1 }
		}
		tour := random.Perm(len(in.Cities))
		ring := NewRing(in.Cities, tour, in.Distance)
		if seed%3 == 0 {
			in.Ends = instance.Ends{Start: &tour[0], End: &tour[len(tour)-1]}
			ring.Open()
		}
		for i := 1; i < len(tour); i += 1 + random.IntN(30) {
			in.Fixed = append(in.Fixed, [2]int{tour[i-1], tour[i]})
			ring.Fix(tour[i-1], tour[i])
		}
		for length, turn := in.Length(tour), 0; turn < 5; turn++ {
			pass := ring.Begin(ring.Cut(1+random.IntN(5), float64(turn)), random.Uint32())
			before, cuts := edgesOf(ring.Order()), 0
			for i := range pass.Tiles {
				_, fixed := pass.Tiles[i].Path(true)
				if !pass.Tiles[i].Answer(scramble(random, fixed, random.IntN(60))) {
					t.Fatalf("seed %d: a sound answer is refused", seed)
				}
				cuts += len(pass.Tiles[i].change.cuts)
			}
			gain := pass.Splice()
			after := ring.Order()
			if err := in.Check(after); err != nil || gain < 0 || math.Abs(length-gain-in.Length(after)) > 1e-6 {
				t.Fatalf("seed %d: %v; a gain of %v takes %v to %v", seed, err, gain, length, in.Length(after))
			}
			length -= gain
			for edge := range edgesOf(after) {
				if !before[edge] {
					cuts--
				}
			}
			if isFlat && cuts > 0 {
				clashes++
			}
		}
	}
	if clashes < 50 {
		t.Errorf("only %d passes had a clash", clashes)
	}
}

func edgesOf(tour []int) map[[2]int]bool {
	edges := make(map[[2]int]bool)
	for i, a := range tour {
		b := tour[(i+1)%len(tour)]
		edges[[2]int{min(a, b), max(a, b)}] = true
	}
	return edges
}

func TestAnAnswerMayNotMoveAnEndOrCutAFixedEdge(t *testing.T) {
	in := instance.Uniform(5, 1)
	ring := NewRing(in.Cities, []int{0, 1, 2, 3, 4}, in.Distance)
	ring.Open()
	ring.Fix(1, 2)
	tile := &ring.Begin(ring.Cut(1, 0), 0).Tiles[0]
	for _, order := range [][]int{{1, 0, 2, 3, 4}, {0, 1, 2, 4, 3}, {0, 1, 3, 2, 4}, {0, 4}} {
		if tile.Answer(order) {
			t.Errorf("%v is taken", order)
		}
	}
}

func TestTilesAreEqualWhereverTheCitiesLie(t *testing.T) {
	for name, place := range map[string]func(i int) instance.Point{
		"one point": func(int) instance.Point { return instance.Point{} },
		"a line":    func(i int) instance.Point { return instance.Point{X: float64(i)} },
		"far apart": func(i int) instance.Point { return instance.Point{X: math.Ldexp(1, i-500), Y: float64(i % 2)} },
	} {
		points, order := make([]instance.Point, 1000), make([]int, 1000)
		for i := range points {
			points[i], order[i] = place(i), i
		}
		ring := NewRing(points, order, nil)
		for _, tile := range ring.Begin(ring.Cut(7, 0.7), 0).Tiles {
			if tile.Size() != 142 && tile.Size() != 143 {
				t.Errorf("%s: a tile has %d cities", name, tile.Size())
			}
		}
	}
}
