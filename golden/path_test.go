package golden_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func TestAPathJobKeepsItsFixedEdgesAndNeverGrows(t *testing.T) {
	config := golden.DefaultConfig()
	rapid.Check(t, func(t *rapid.T) {
		path := points(3, 80).Draw(t, "path")
		n := len(path) - 2
		marks := func(n int) *rapid.Generator[[]bool] {
			return rapid.SliceOfN(rapid.SampledFrom([]bool{false, false, false, true}), n, n)
		}
		job := golden.Job{
			Cities: path[1 : n+1], Anchors: &golden.Anchors{Before: path[0], After: path[n+1]},
			Settings: golden.Settings{Rounds: rapid.Uint16Max(500).Draw(t, "rounds")},
			Path:     &golden.Path{Fixed: marks(n+1).Draw(t, "fixed"), Settled: marks(n).Draw(t, "settled")},
		}
		result, err := golden.Solve(t.Context(), config, job)
		if err != nil {
			t.Fatal(err)
		}
		order := slices.Concat([]int{-1}, result.Order, []int{n})
		refined := make([]golden.Point, len(order))
		for at, city := range order {
			refined[at] = path[city+1]
		}
		if !slices.Equal(refined[1:n+1], result.Tour) || len(slices.Compact(slices.Sorted(slices.Values(order)))) != n+2 {
			t.Fatalf("%v is not the order of %v", result.Order, result.Tour)
		}
		for edge, isFixed := range job.Path.Fixed {
			if gap := slices.Index(order, edge) - slices.Index(order, edge-1); isFixed && gap*gap != 1 {
				t.Errorf("edge %d was cut: %v", edge, order)
			}
		}
		open := func(path []golden.Point) (length golden.Cost) {
			for i := range len(path) - 1 {
				length += config.Metric.Distance(path[i], path[i+1])
			}
			return length
		}
		if open(refined) > open(path) {
			t.Errorf("it grew from %d to %d", open(path), open(refined))
		}
	})
}

func TestPathJobsThatCannotBeSolved(t *testing.T) {
	job := golden.Job{Cities: uniform(15), Anchors: &golden.Anchors{}, Path: &golden.Path{}}
	for _, refusal := range []struct {
		spoil func(*golden.Config)
		want  error
	}{
		{func(c *golden.Config) { c.Window = 16 }, golden.ErrPathTooLong},
		{func(c *golden.Config) { c.Window = 0 }, golden.ErrNoRefinement},
		{func(c *golden.Config) { c.Revision = golden.Revision1 }, golden.ErrNoPaths},
		{func(c *golden.Config) { c.Refiner, c.Window = golden.Anneal, 1024 }, golden.ErrNoPaths},
	} {
		config := golden.DefaultConfig()
		refusal.spoil(&config)
		if _, err := golden.Solve(t.Context(), config, job); !errors.Is(err, refusal.want) {
			t.Errorf("%+v: got %v, want %v", config, err, refusal.want)
		}
	}
}
