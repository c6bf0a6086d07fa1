package recursion_test

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/recursion"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

const capacity = 1024

func newBench(t *testing.T) *simtest.Bench {
	m, point, bit := hdl.NewModule("rig"), grid.PointShape(16), hdl.Shape(hdl.Bit)
	cluster := grid.Cluster{Start: hdl.Shape(hdl.U(20)), Count: hdl.Shape(parts.Count(capacity)), Centroid: point}
	config := recursion.Config{Capacity: capacity, Lanes: golden.Ways, Distance: distance.Unit{Metric: golden.TwoSegment}}
	out, _ := recursion.Engine(m, "engine", config, recursion.EngineIn{
		Access: blocktest.InputAccess(m, capacity, 16),
		Task: blocktest.InputFlow(m, "task",
			recursion.Task{Cluster: cluster, Anchors: grid.Anchors{Before: point, After: point}, IsRoot: bit, Split: bit, Keep: bit}),
		Settings: hdl.InputLike(m, "job", recursion.Settings{Seed: hdl.Shape(lfsr.Word), Paper: bit, PinEnds: bit, Closed: bit, UseGiven: bit}),
	})
	hdl.Output(m, "city", out.City)
	m.Output("done", out.Done)
	return simtest.New(t, m)
}

type cluster struct {
	golden.Range
	Centroid golden.Point
}

type task struct {
	Cluster cluster
	Anchors golden.Anchors
}

// solve fails unless the engine orders the cities as golden does when they lie at that place of the pool.
// It returns the greatest depth of the stack.
func solve(t *testing.T, b *simtest.Bench, name string, start int, cities []golden.Point, settings golden.Settings) (mostWaiting int) {
	t.Helper()
	subtree := golden.Cluster{Range: golden.Range{Start: start, Count: len(cities)}, Centroid: cities[0], Depth: 1}
	anchors := golden.Anchors{Before: golden.Point{X: 1 << 15}, After: golden.Point{Y: 65535}}
	b.Set("job_seed", int(settings.Seed))
	simtest.Set(b, "job", struct{ Paper, PinEnds bool }{settings.Paper, settings.PinEnds})
	blocktest.Load(b, start%capacity, cities)
	simtest.Feed(b, "task", []task{{cluster{subtree.Range, subtree.Centroid}, anchors}})
	b.Run()
	for cycle := 0; b.Get("done") == 0 && cycle < 1_000_000; cycle++ {
		mostWaiting = max(mostWaiting, b.Get("engine.unit.waiting"))
		b.Step(1)
	}

	pool := append(make([]golden.Point, start), cities...)
	golden.SolveSubtree(golden.TwoSegment, golden.Job{Cities: pool, Settings: settings}, subtree, anchors)
	if got := blocktest.Dump[golden.Point](b, start%capacity, len(cities)); !slices.Equal(got, pool[start:]) {
		t.Fatalf("%s, %+v: got %v, want %v", name, settings, got, pool[start:])
	}
	return mostWaiting
}

func TestSubtreesEqualGolden(t *testing.T) {
	b := newBench(t)
	for name, cities := range blocktest.Awkward() {
		solve(t, b, name, 5*capacity+7, cities, golden.Settings{Seed: 1})
		solve(t, b, name, 0, cities[:min(len(cities), 30)], golden.Settings{Seed: 2, Paper: true, PinEnds: true})
	}
	solve(t, b, "a full memory", capacity, blocktest.Cities(blocktest.Random(1), capacity, 16), golden.Settings{PinEnds: true})
}

// Rings that shrink towards the first anchor are peeled off one by one, and wait on the stack while the rest is split.
func TestAFullStackFallsBackToHalving(t *testing.T) {
	var rings []golden.Point
	for radius := 1; radius < 1<<15; radius *= 2 {
		for _, dx := range []int{-radius, radius} {
			rings = append(rings, golden.Point{X: uint16(1<<15 + dx)}, golden.Point{X: uint16(1<<15 + dx/2), Y: uint16(radius)})
		}
	}
	rings = slices.Repeat(rings, 12)
	if waiting := solve(t, newBench(t), "rings", 0, rings, golden.Settings{}); waiting <= golden.StackLimit {
		t.Errorf("at most %d clusters waited, so the limit of %d was not tested", waiting, golden.StackLimit)
	}
}
