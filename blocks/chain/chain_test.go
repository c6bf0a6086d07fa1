package chain_test

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/chain"
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func newBench(t *testing.T, metric golden.Metric, window int) *simtest.Bench {
	m := hdl.NewModule("rig")
	task := chain.Task{Last: hdl.Shape(parts.Index(window)), Rounds: hdl.Shape(hdl.U(16)), Seed: hdl.Shape(lfsr.Word)}
	out := chain.New(m, "refiner", distance.Unit{Metric: metric},
		chain.In{Access: blocktest.InputAccess(m, window, 16), Task: blocktest.InputFlow(m, "task", task)})
	hdl.Output(m, "city", out.City)
	m.Output("done", out.Done)
	return simtest.New(t, m)
}

// run returns the path as the hardware refines it, and fails unless that is golden's.
func run(t *testing.T, b *simtest.Bench, metric golden.Metric, cities []golden.Point, rounds int) (path []golden.Point) {
	t.Helper()
	blocktest.Load(b, 0, cities)
	simtest.Feed(b, "task", []struct{ Last, Rounds, Seed int }{{len(cities) - 1, rounds, rounds}})
	b.Run()
	if cycles, bound := b.Until("done"), len(cities)*int(chain.CyclesPerCity(len(cities), uint16(rounds))); cycles > bound {
		t.Errorf("%v, %d cities, %d rounds: took %d cycles, past the bound of %d", metric, len(cities), rounds, cycles, bound)
	}
	want := metric.ChainWindow(cities, rounds, golden.NewLFSR(uint32(rounds), 0))
	for place, got := range blocktest.Dump[blocktest.Tagged](b, 0, len(cities)) {
		if got.Index != want[place] || got.Point != cities[want[place]] {
			t.Fatalf("%v, %d cities, %d rounds, place %d: got %+v, want city %d", metric, len(cities), rounds, place, got, want[place])
		}
		path = append(path, got.Point)
	}
	return path
}

func TestWindowsOfEverySizeEqualGolden(t *testing.T) {
	const window = 32
	for _, metric := range golden.Metrics() {
		b, random := newBench(t, metric, window), blocktest.Random(int(metric))
		for size := 2; size <= window; size++ {
			run(t, b, metric, blocktest.Cities(random, size, []int{16, 3, 9}[size%3]), random.IntN(4096))
		}
	}
}

func TestAwkwardWindowsEqualGolden(t *testing.T) {
	const window = 128
	b := newBench(t, golden.TwoSegment, window)
	for _, cities := range blocktest.Awkward() {
		if len(cities) > 1 {
			run(t, b, golden.TwoSegment, cities[:min(len(cities), window)], 900)
		}
	}
}

func TestAFullWindowIsUntangled(t *testing.T) {
	const metric, window = golden.TwoSegment, 1024
	cities := blocktest.Cities(blocktest.Random(1), window, 16)
	slices.SortFunc(cities, func(a, b golden.Point) int { return int(a.X>>12)<<16 + int(a.Y) - int(b.X>>12)<<16 - int(b.Y) })
	before, after := metric.Length(cities), metric.Length(run(t, newBench(t, metric, window), metric, cities, 20))
	if after > before*3/4 {
		t.Errorf("strips of length %d only shrank to %d", before, after)
	}
}

func TestTheShortestPathIsKept(t *testing.T) {
	var line []golden.Point
	for i := range uint16(16) {
		line = append(line, golden.Point{X: 100 * i})
	}
	if got := run(t, newBench(t, golden.TwoSegment, len(line)), golden.TwoSegment, line, 1); !slices.Equal(got, line) {
		t.Errorf("got %v", got)
	}
}
