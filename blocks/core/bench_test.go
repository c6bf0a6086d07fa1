package core_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// small has every block, at sizes that a few hundred cities overflow.
func small() protocol.Config {
	return protocol.Config{Capacity: 1400, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 5, Engines: 2, Refiners: 2, Refiner: golden.Chain, Window: 32, Clusters: 128}
}

// bench runs jobs on one simulated core, back to back.
type bench struct {
	t       testing.TB
	config  protocol.Config
	sim     sim.Simulator
	in, out sim.Channel
	stall   float64
}

func newBench(t testing.TB, config protocol.Config) *bench {
	t.Helper()
	design, err := core.Design(config)
	check(t, err)
	simtest.NoWarnings(t, design)
	b := &bench{t: t, config: config, stall: 0.3}
	b.sim, err = sim.New(design)
	check(t, err)
	t.Cleanup(func() { check(t, b.sim.Close()) })
	b.in, err = sim.NewChannel(b.sim, "s_axis_tvalid", "s_axis_tready", "s_axis_tdata", "s_axis_tlast")
	check(t, err)
	b.out, err = sim.NewChannel(b.sim, "m_axis_tvalid", "m_axis_tready", "m_axis_tdata", "m_axis_tlast")
	check(t, err)
	check(t, sim.Reset(b.sim))
	return b
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b *bench) source(request []uint32) *sim.Source {
	source := &sim.Source{Channel: b.in, Stall: b.stall}
	for _, word := range request {
		source.Beats = append(source.Beats, sim.Beat{uint64(word), 0})
	}
	source.Beats[len(request)-1][1] = 1
	return source
}

// exchange sends a request and reads the response.
func (b *bench) exchange(request []uint32, maxCycles uint64) (packet.Response, error) {
	b.t.Helper()
	return packet.ParseResponse(b.exchangeWords(request, maxCycles))
}

func (b *bench) exchangeWords(request []uint32, maxCycles uint64) []uint32 {
	b.t.Helper()
	sink := &sim.Sink{Channel: b.out, Stall: b.stall, Done: func(beats []sim.Beat) bool { return beats[len(beats)-1][1] == 1 }}
	traffic := sim.Traffic{Sources: []*sim.Source{b.source(request)}, Sinks: []*sim.Sink{sink}, Seed: b.sim.Cycle(), MaxCycles: maxCycles}
	check(b.t, traffic.Run(b.t.Context(), b.sim))
	var words []uint32
	for _, beat := range sink.Beats {
		words = append(words, uint32(beat[0]))
	}
	return words
}

// solve runs a job, and fails unless the tour is golden's.
func (b *bench) solve(name string, job golden.Job) packet.Response {
	b.t.Helper()
	got, err := b.exchange(packet.Request(job), b.config.CycleBound(job))
	check(b.t, err)
	want, err := golden.Solve(b.t.Context(), b.config.Golden(), job)
	check(b.t, err)
	if diff := cmp.Diff(want.Tour, got.Tour); diff != "" {
		b.t.Fatalf("%s, %d cities, %+v, anchors %v (-golden +hardware):\n%.2000s", name, len(job.Cities), job.Settings, job.Anchors, diff)
	}
	return got
}

// solveBatch runs jobs in one request, and fails unless each gets golden's tour or golden's refusal.
func (b *bench) solveBatch(name string, jobs ...golden.Job) packet.BatchResponse {
	b.t.Helper()
	got, err := packet.ParseBatchResponse(b.exchangeWords(packet.BatchRequest(jobs...), b.config.CycleBound(jobs...)), jobs...)
	check(b.t, err)
	for i, job := range jobs {
		want, refusal := golden.Solve(b.t.Context(), b.config.Golden(), job)
		answer := got.Answers[i]
		if (refusal == nil) != (answer.Err == nil) {
			b.t.Fatalf("%s, job %d of %d: golden says %v, and the hardware %v", name, i+1, len(jobs), refusal, answer.Err)
		}
		if diff := cmp.Diff(want.Tour, answer.Tour) + cmp.Diff(want.Order, answer.Order); diff != "" {
			b.t.Fatalf("%s, job %d of %d, %d cities, %+v, anchors %v, path %t (-golden +hardware):\n%.1000s",
				name, i+1, len(jobs), len(job.Cities), job.Settings, job.Anchors, job.Path != nil, diff)
		}
	}
	return got
}
