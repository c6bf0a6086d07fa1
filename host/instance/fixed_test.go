package instance

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestAnyTourCanBeGivenItsFixedEdges(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 2 + random.IntN(12)
		in, valid := Uniform(n, 1), Tour(random.Perm(n))
		first, last := &valid[0], &valid[n-1]
		in.Ends = []Ends{{}, {Start: last}, {Open: true}, {Open: true, Start: first}, {End: last}, {Start: first, End: last}}[seed%6]
		for from, to := range in.Edges(valid) {
			if random.IntN(4) < int(seed%5) {
				in.Fixed = append(in.Fixed, [2]int{from, to})
			}
		}
		if err := in.ValidateEnds(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if err := in.Check(in.WithFixedEdges(random.Perm(n))); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestImpossibleFixedEdgesAreRefused(t *testing.T) {
	zero, two := 0, 2
	for want, in := range map[string]Instance{
		"there are 5 cities": {Fixed: [][2]int{{0, 5}}},
		"to itself":          {Fixed: [][2]int{{1, 1}}},
		"more than two":      {Fixed: [][2]int{{0, 1}, {0, 2}, {3, 0}}},
		"ring of 3":          {Fixed: [][2]int{{0, 1}, {1, 2}, {2, 0}}},
		"cannot be an end":   {Fixed: [][2]int{{0, 1}, {0, 2}}, Ends: Ends{End: &zero}},
		"leave out":          {Fixed: [][2]int{{0, 1}, {1, 2}}, Ends: Ends{Start: &zero, End: &two}},
	} {
		in.Cities = make([]Point, 5)
		if err := in.ValidateEnds(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	in := Instance{Cities: make([]Point, 4), Fixed: [][2]int{{0, 3}}, Ends: Ends{Open: true}}
	if in.Check(Tour{0, 1, 2, 3}) == nil {
		t.Error("the ends of a path passed for an edge")
	}
}
