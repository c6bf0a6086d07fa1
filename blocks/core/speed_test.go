package core_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// BenchmarkGoSimulator times a cycle of the core, with its assertions, over a job that has every phase.
func BenchmarkGoSimulator(b *testing.B) {
	for name, refiner := range map[string]golden.Refiner{"anneal": golden.Anneal, "chain": golden.Chain} {
		b.Run(name, func(b *testing.B) {
			config := small()
			config.Refiner, config.Window = refiner, 256
			bench, request := newBench(b, config), packet.Request(uniform(1000, golden.Settings{Rounds: 30, Passes: 2}))
			for b.Loop() {
				_, err := bench.exchange(request, 1<<30)
				check(b, err)
			}
			b.ReportMetric(float64(bench.sim.Cycle())/float64(b.N), "cycles/op")
			b.ReportMetric(float64(b.Elapsed())/float64(bench.sim.Cycle()), "ns/cycle")
		})
	}
}
