package sim_test

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// BenchmarkCycle times one cycle of random netlists, whose inputs change every 64 cycles.
func BenchmarkCycle(b *testing.B) {
	design := simtest.Elaborate(b, randomDesign(0, 10))
	for _, simulator := range simtest.Simulators() {
		b.Run(simulator.Name, func(b *testing.B) {
			bench := simtest.On(b, simulator.Start(b, design, sim.Output(io.Discard)))
			r := rand.New(rand.NewPCG(1, 2))
			ports := bench.Sim.Ports()
			b.ReportAllocs()
			b.ResetTimer()
			for left := b.N; left > 0; left -= 64 {
				for _, p := range ports {
					if !p.IsOutput && p.Name != "rst" && p.Name != "rst_n" && !strings.HasSuffix(p.Name, ".drive") {
						bench.Sim.Set(p, r.Uint64())
					}
				}
				bench.Step(min(left, 64))
			}
		})
	}
}
