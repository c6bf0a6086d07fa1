package golden_test

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func TestOnlyTheChainRefinersEffortsDifferFromTheRelease(t *testing.T) {
	for _, effort := range golden.Efforts() {
		released := effort.Settings(100)
		annealing, chained := effort.SettingsFor(golden.Anneal, 100), effort.SettingsFor(golden.Chain, 100)
		if annealing != released || (chained != released) != released.Refines() {
			t.Errorf("%s: released %+v, annealing %+v, chained %+v", effort, released, annealing, chained)
		}
	}
}

func pathOf(cities []golden.Point, order []int) (path []golden.Point) {
	for _, i := range order {
		path = append(path, cities[i])
	}
	return path
}

// shortestPath tries every order of the cities between the ends, from the given one on.
func shortestPath(path []golden.Point, from int) golden.Cost {
	best := golden.TwoSegment.Length(path)
	for i := from; i < len(path)-1; i++ {
		path[from], path[i] = path[i], path[from]
		best = min(best, shortestPath(path, from+1))
		path[from], path[i] = path[i], path[from]
	}
	return best
}

func TestChainsNearlyAlwaysFindTheShortestOfShortPaths(t *testing.T) {
	const size, paths = 9, 40
	shortest := 0
	for cities := range slices.Chunk(uniform(paths*size), size) {
		order := golden.TwoSegment.ChainWindow(cities, 30_000, golden.NewLFSR(1, 0))
		if golden.TwoSegment.Length(pathOf(cities, order)) == shortestPath(cities, 1) {
			shortest++
		}
	}
	if shortest < paths*9/10 {
		t.Errorf("only %d of %d paths are the shortest", shortest, paths)
	}
}

func TestMoreKicksNeverLengthenAPath(t *testing.T) {
	cities := solve(t, golden.Job{Cities: uniform(800)}, golden.Options{}).Tour
	var lengths []golden.Cost
	for _, rounds := range []int{2000, 500, 100, 0} {
		order := golden.TwoSegment.ChainWindow(cities, rounds, golden.NewLFSR(1, 0))
		lengths = append(lengths, golden.TwoSegment.Length(pathOf(cities, order)))
	}
	if !slices.IsSorted(lengths) || lengths[0] == lengths[len(lengths)-1] {
		t.Errorf("from most kicks to none, the lengths are %v", lengths)
	}
}

func TestRefinersAreKnownByName(t *testing.T) {
	for _, want := range []golden.Refiner{golden.Anneal, golden.Chain} {
		var got golden.Refiner
		if text, _ := want.MarshalText(); got.UnmarshalText(text) != nil || got != want {
			t.Errorf("%v came back as %v", want, got)
		}
	}
	if _, err := golden.ParseRefiner("lkh"); err == nil {
		t.Error("an unknown refiner was accepted")
	}
}
