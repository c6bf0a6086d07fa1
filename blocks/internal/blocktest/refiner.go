package blocktest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// WindowTask converts to the task of either refiner.
type WindowTask struct{ Last, Rounds, Seed hdl.Signal }

// Refiner is a kind of refinement engine, and what to expect of it.
type Refiner struct {
	Build  func(*hdl.Module, distance.Unit, pool.Access[grid.Point], hdl.Flow[WindowTask]) (city hdl.Flow[grid.Tagged], done hdl.Signal)
	Golden func(golden.Metric, []golden.Point, int, golden.LFSR) []int

	CyclesPerCity func(window int, rounds uint16) uint64 // a bound; optional
	RandomRounds  func(*rand.Rand) int                   // for the windows of every size
	AwkwardRounds int
}

// Test runs the tests that every refiner must pass.
func (r Refiner) Test(t *testing.T) {
	t.Run("windows of every size equal golden", func(t *testing.T) {
		const window = 32
		for _, metric := range golden.Metrics() {
			refine, random := r.start(t, metric, window), Random(int(metric))
			for size := 2; size <= window; size++ {
				refine(Cities(random, size, []int{16, 3, 9}[size%3]), r.RandomRounds(random))
			}
		}
	})
	t.Run("awkward windows equal golden", func(t *testing.T) {
		const window = 128
		refine := r.start(t, golden.TwoSegment, window)
		for _, cities := range Awkward() {
			if len(cities) > 1 {
				refine(cities[:min(len(cities), window)], r.AwkwardRounds)
			}
		}
	})
	t.Run("a full window is untangled", func(t *testing.T) {
		const metric, window = golden.TwoSegment, 1024
		cities := Cities(Random(1), window, 16)
		slices.SortFunc(cities, func(a, b golden.Point) int { return int(a.X>>12)<<16 + int(a.Y) - int(b.X>>12)<<16 - int(b.Y) })
		before, after := metric.Length(cities), metric.Length(r.start(t, metric, window)(cities, 20))
		if after > before*3/4 {
			t.Errorf("strips of length %d only shrank to %d", before, after)
		}
	})
	t.Run("the shortest path is kept", func(t *testing.T) {
		var line []golden.Point
		for i := range uint16(16) {
			line = append(line, golden.Point{X: 100 * i})
		}
		if got := r.start(t, golden.TwoSegment, len(line))(line, 1); !slices.Equal(got, line) {
			t.Errorf("got %v", got)
		}
	})
}

// start builds an engine. The function returns a path as that refines it, and fails unless it is golden's.
func (r Refiner) start(t *testing.T, metric golden.Metric, window int) func(cities []golden.Point, rounds int) []golden.Point {
	m := hdl.NewModule("rig")
	task := WindowTask{Last: hdl.Shape(parts.Index(window)), Rounds: hdl.Shape(hdl.U(16)), Seed: hdl.Shape(lfsr.Word)}
	city, done := r.Build(m, distance.Unit{Metric: metric}, InputAccess(m, window, 16), InputFlow(m, "task", task))
	hdl.Output(m, "city", city)
	m.Output("done", done)
	b := simtest.New(t, m)

	return func(cities []golden.Point, rounds int) (path []golden.Point) {
		t.Helper()
		Load(b, 0, cities)
		simtest.Feed(b, "task", []struct{ Last, Rounds, Seed int }{{len(cities) - 1, rounds, rounds}})
		b.Run()
		if cycles := b.Until("done"); r.CyclesPerCity != nil {
			if bound := len(cities) * int(r.CyclesPerCity(len(cities), uint16(rounds))); cycles > bound {
				t.Errorf("%v, %d cities, %d rounds: took %d cycles, past the bound of %d", metric, len(cities), rounds, cycles, bound)
			}
		}
		want := r.Golden(metric, cities, rounds, golden.NewLFSR(uint32(rounds), 0))
		for place, got := range Dump[Tagged](b, 0, len(cities)) {
			if got.Index != want[place] || got.Point != cities[want[place]] {
				t.Fatalf("%v, %d cities, %d rounds, place %d: got %+v, want city %d", metric, len(cities), rounds, place, got, want[place])
			}
			path = append(path, got.Point)
		}
		return path
	}
}
