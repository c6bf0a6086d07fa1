package core_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

var refining = golden.Settings{Rounds: 100, Passes: 2}

func uniform(n int, settings golden.Settings) golden.Job {
	return golden.Job{Cities: blocktest.Cities(blocktest.Random(n), n, 16), Settings: settings}
}

func TestAwkwardCitiesBackToBack(t *testing.T) {
	t.Parallel()
	b := newBench(t, small())
	for name, cities := range blocktest.Awkward() {
		for _, settings := range []golden.Settings{{}, refining} {
			b.solve(name, golden.Job{Cities: cities, Settings: settings})
			if len(cities) < 300 {
				b.solve(name, golden.Job{Cities: cities, Settings: settings, Anchors: &golden.Anchors{After: golden.Point{X: 9000}}})
			}
		}
	}
}

// onVariedCores runs a test on cores that between them vary every generator parameter.
func onVariedCores(t *testing.T, test func(*bench, *rand.Rand)) {
	for i, config := range []protocol.Config{
		{Capacity: 16, CoordBits: 8, Metric: golden.Manhattan, Lanes: 1, Refiners: 1, Window: 64, Clusters: 64},
		{Capacity: 200, CoordBits: 12, Metric: golden.Octile, Lanes: 2, Engines: 1, Refiners: 3, Window: 16, Clusters: 32, NoDSP: true},
		{Capacity: 256, CoordBits: 15, Metric: golden.Euclidean, Lanes: 3, Engines: 3, Refiners: 1, Window: 32, Clusters: 8},
		{Capacity: 150, CoordBits: 16, Metric: golden.SquaredEuclidean, Lanes: 4, Refiners: 2, Window: 16, Clusters: 256, PackedPool: true},
		{Capacity: 300, CoordBits: 14, Metric: golden.TwoSegment, Lanes: 5, Engines: 9, Clusters: 16, PackedPool: true},
	} {
		for _, config.Refiner = range []golden.Refiner{golden.Chain, golden.Anneal}[:min(1+config.Refiners, 2)] {
			config := config
			t.Run(fmt.Sprint(config.Metric, "/", config.Refiner), func(t *testing.T) {
				t.Parallel()
				test(newBench(t, config), blocktest.Random(i))
			})
		}
	}
}

// randomJob returns a job of at most so many cities that the core can solve, and that is not a path job.
func randomJob(random *rand.Rand, config protocol.Config, most int) golden.Job {
	points := func(n int) []golden.Point { return blocktest.Cities(random, n, config.CoordBits) }
	job := golden.Job{Cities: points(1 + random.IntN(most))}
	job.Seed, job.PinEnds = random.Uint32(), random.IntN(2) == 0
	if random.IntN(8) == 0 {
		job.Paper, job.Cities = true, points(1+random.IntN(min(most, 12)))
	}
	if config.Refiners > 0 && random.IntN(4) > 0 {
		mostRounds := map[golden.Refiner]int{golden.Anneal: 9, golden.Chain: 300}[config.Refiner]
		job.Rounds, job.Passes = uint16(1+random.IntN(mostRounds)), uint8(1+random.IntN(3))
	}
	if random.IntN(2) == 0 {
		job.Anchors = &golden.Anchors{Before: points(1)[0], After: points(1)[0]}
	}
	if random.IntN(3) == 0 {
		job.Centroids = (*[golden.Ways]golden.Point)(points(golden.Ways))
	}
	return job
}

func TestRandomJobsOnVariedCores(t *testing.T) {
	t.Parallel()
	onVariedCores(t, func(b *bench, random *rand.Rand) {
		for trial := range 6 {
			b.solve(fmt.Sprint("trial ", trial), randomJob(random, b.config, b.config.Capacity))
		}
	})
}

func TestEnginesLanesAndStallsChangeOnlyTheTime(t *testing.T) {
	t.Parallel()
	job := uniform(200, refining)
	one := small()
	one.Engines, one.Refiners, one.Lanes = 0, 1, 1
	slow, quick := newBench(t, one), newBench(t, small())
	slow.stall, quick.stall = 0.8, 0
	a, b := slow.solve("few engines", job), quick.solve("more engines", job)
	if !slices.Equal(a.Tour, b.Tour) {
		t.Error("the tours differ")
	}
	for phase := range packet.PhaseCount {
		if b.Phases[phase] == 0 || a.Phases[phase] <= b.Phases[phase] {
			t.Errorf("%v took %d cycles with few engines and stalls, and %d with more and none", phase, a.Phases[phase], b.Phases[phase])
		}
	}
}

func TestSubtreesTooLargeForAnEngine(t *testing.T) {
	t.Parallel()
	config := small()
	config.Clusters = 8
	job := uniform(1400, golden.Settings{})
	for i := range 1200 {
		job.Cities[i].X, job.Cities[i].Y = job.Cities[i].X>>6, job.Cities[i].Y>>6
	}
	newBench(t, config).solve("a dense town", job)
}

func TestRefusalsLeaveTheCoreReady(t *testing.T) {
	t.Parallel()
	config := protocol.Config{Capacity: 100, CoordBits: 12, Metric: golden.TwoSegment, Lanes: 5, Clusters: 8}
	b := newBench(t, config)
	uniform := func(n int, settings golden.Settings) golden.Job {
		return golden.Job{Cities: blocktest.Cities(blocktest.Random(n), n, config.CoordBits), Settings: settings}
	}
	anchored := uniform(1, golden.Settings{})
	anchored.Anchors = &golden.Anchors{}
	for _, refusal := range []struct {
		request []uint32
		want    packet.Status
	}{
		{packet.Request(uniform(101, golden.Settings{})), packet.OverCapacity},
		{packet.Request(uniform(300, golden.Settings{})), packet.OverCapacity},
		{packet.Request(uniform(20, refining)), packet.NoRefinement},
		{packet.Request(anchored)[:1], packet.Truncated},
		{packet.Request(anchored)[:5], packet.Truncated},
		{[]uint32{packet.BatchVersion + 1, 0, 0, 7, 8}, packet.WrongVersion},
		{[]uint32{packet.Version, 0, 0, 7, 1 << 12, 8}, packet.OffGrid},
	} {
		if _, err := b.exchange(refusal.request, 5000); fmt.Sprint(err) != refusal.want.Err().Error() {
			t.Errorf("got %v, want %v", err, refusal.want.Err())
		}
		b.solve("a full pool after a refusal", uniform(config.Capacity, golden.Settings{}))
	}
}

func TestResetAbandonsAJobAtAnyTime(t *testing.T) {
	t.Parallel()
	b := newBench(t, small())
	job := uniform(40, golden.Settings{Rounds: 20, Passes: 1})
	begun := b.sim.Cycle()
	b.solve("undisturbed", job)
	duration := b.sim.Cycle() - begun
	for cycles := uint64(1); cycles < duration; cycles += duration/40 + 1 {
		check(t, sim.Traffic{Sources: []*sim.Source{b.source(packet.Request(job))}}.Run(t.Context(), b.sim))
		_, err := b.sim.RunUntil(cycles)
		check(t, errors.Join(err, sim.Reset(b.sim)))
		b.solve(fmt.Sprint("after a reset at cycle ", cycles), job)
	}
}

func TestImpossibleConfigurationsAreRefused(t *testing.T) {
	for reason, spoil := range map[string]func(*protocol.Config){
		"capacity":           func(c *protocol.Config) { c.Capacity = protocol.MaxCapacity + 1 },
		"lanes":              func(c *protocol.Config) { c.Lanes = 6 },
		"subtree engines":    func(c *protocol.Config) { c.Engines = -1 },
		"refinement engines": func(c *protocol.Config) { c.Refiners = 65 },
		"need a window":      func(c *protocol.Config) { c.Window = 0 },
		"block RAM":          func(c *protocol.Config) { c.Refiner, c.Window = golden.Anneal, 2048 },
		"power of two":       func(c *protocol.Config) { c.Window = 100 },
		"cluster table":      func(c *protocol.Config) { c.Clusters = 4 },
		"coordinates":        func(c *protocol.Config) { c.CoordBits = 17 },
		"unknown refiner":    func(c *protocol.Config) { c.Refiner = 2 },
		"legacy":             func(c *protocol.Config) { c.Legacy = true },
		"metric":             func(c *protocol.Config) { c.Metric = 9 },
	} {
		config := small()
		spoil(&config)
		if _, err := core.Design(config); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%+v: got %v, want an error about %q", config, err, reason)
		}
	}
}
