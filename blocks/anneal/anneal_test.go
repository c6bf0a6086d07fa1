package anneal_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/anneal"
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

const metric = golden.TwoSegment

func newBench(t *testing.T) *simtest.Bench {
	m, point, bit := hdl.NewModule("rig"), grid.PointShape(16), hdl.Shape(hdl.Bit)
	step := m.Wire("step", hdl.Bit)
	out := anneal.New(m, "annealer", distance.Unit{Metric: metric}, anneal.In{
		Load:    blocktest.InputFlow(m, "load", grid.Tagged{Index: hdl.Shape(hdl.U(3)), Point: point}),
		Start:   m.Input("start", hdl.Bit),
		Anchors: hdl.InputLike(m, "anchor", grid.Anchors{Before: point, After: point}),
		Mode:    hdl.InputLike(m, "mode", anneal.Mode{Closed: bit, PinEnds: bit, Paper: bit}),
		Random:  lfsr.New(m, "lfsr", lfsr.In{Seed: blocktest.InputFlow(m, "seed", hdl.Shape(lfsr.Word)), Step: step}),
		Tick:    blocktest.Stalls(m),
	})
	step.Set(out.UsesRandom)
	hdl.Output(m, "stop", out.Stop)
	return simtest.New(t, m)
}

// solve returns the hardware's order of the route, and fails unless it is golden's.
func solve(t *testing.T, b *simtest.Bench, route golden.Route, paper bool, seed uint32) (order []int) {
	t.Helper()
	simtest.Set(b, "anchor", route.Anchors)
	simtest.Set(b, "mode", struct{ Closed, PinEnds, Paper bool }{route.Closed, route.PinEnds, paper})
	var points []blocktest.Tagged
	for i, point := range route.Points {
		points = append(points, blocktest.Tagged{Index: i, Point: point})
	}
	simtest.Feed(b, "seed", []uint32{seed})
	simtest.Feed(b, "load", points)
	b.Run()
	b.Pulse("start")
	stops := simtest.Collect[struct{ blocktest.Tagged }](b, "stop", len(points))
	b.Run()
	for _, stop := range slices.Backward(*stops) {
		if order = append(order, stop.Index); stop.Tagged != points[stop.Index] {
			t.Fatalf("%+v came back as %+v", points[stop.Index], stop.Tagged)
		}
	}
	random := golden.NewLFSR(seed, 0)
	if want := route.Anneal(metric, paper, &random); !slices.Equal(order, want) {
		t.Fatalf("%+v, paper %v: got %v, want %v", route, paper, order, want)
	}
	return order
}

func randomRoute(seed, points int) golden.Route {
	all := blocktest.Cities(blocktest.Random(seed), points+2, 16)
	return golden.Route{Points: all[2:], Anchors: golden.Anchors{Before: all[0], After: all[1]}}
}

func TestEveryModeEqualsGolden(t *testing.T) {
	b := newBench(t)
	for trial := range 400 {
		route := randomRoute(trial, 1+trial%golden.Ways)
		route.Closed, route.PinEnds = trial/5%2 == 1, trial/10%2 == 1
		solve(t, b, route, trial < 20, uint32(trial))
	}
}

func TestRoutesAgainstExhaustiveSearch(t *testing.T) {
	b := newBench(t)
	for _, schedule := range []struct {
		name          string
		paper, closed bool
		trials        int
		optimal       float64 // the least share of routes
	}{
		{"A2", true, true, 5, 1}, {"A3", true, false, 30, 0.95}, {"tuned tour", false, true, 200, 0.95}, {"tuned path", false, false, 200, 0.85},
	} {
		optimal := 0
		for trial := range schedule.trials {
			route := randomRoute(trial, golden.Ways)
			route.Closed = schedule.closed
			if length(route, solve(t, b, route, schedule.paper, uint32(trial))) == shortest(route, nil) {
				optimal++
			}
		}
		if float64(optimal) < schedule.optimal*float64(schedule.trials) {
			t.Errorf("%s found %d optima in %d routes", schedule.name, optimal, schedule.trials)
		}
	}
}

func length(route golden.Route, order []int) golden.Cost {
	var path []golden.Point
	for _, i := range order {
		path = append(path, route.Points[i])
	}
	if route.Closed {
		return metric.Length(append(path, path[0]))
	}
	return metric.Length(slices.Concat([]golden.Point{route.Before}, path, []golden.Point{route.After}))
}

// shortest tries every order that begins with the given one.
func shortest(route golden.Route, order []int) golden.Cost {
	if len(order) == len(route.Points) {
		return length(route, order)
	}
	best := golden.Cost(math.MaxInt64)
	for i := range route.Points {
		if !slices.Contains(order, i) {
			best = min(best, shortest(route, append(order, i)))
		}
	}
	return best
}
