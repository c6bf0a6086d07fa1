package sim_test

import (
	"flag"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var (
	firstSeed = flag.Int("first-seed", 0, "the seed of the first random netlist")
	seeds     = flag.Int("seeds", 8, "the number of random netlists")
)

func TestRandomNetlistsAgreeInEveryCycle(t *testing.T) {
	var want [][]*big.Int
	var printed, wantPrinted strings.Builder
	options := []sim.Option{sim.Output(&printed)}
	simtest.EachWith(t, randomDesign(*firstSeed, *seeds), options, func(t *testing.T, b *simtest.Bench) {
		defer printed.Reset()
		got := exercise(b.Sim, 200)
		if err := b.Sim.Err(); err != nil {
			t.Fatal(err)
		}
		if want == nil {
			want = got
			wantPrinted.WriteString(printed.String())
		}
		if diff := cmp.Diff(wantPrinted.String(), printed.String()); diff != "" || printed.Len() == 0 {
			t.Errorf("it prints %d bytes, which differ from the Go simulator's in:\n%s", printed.Len(), diff)
		}
		for cycle := range got {
			for i, p := range b.Sim.Ports() {
				if got[cycle][i].Cmp(want[cycle][i]) != 0 {
					t.Fatalf("in cycle %d, %s is %#x, and %#x in the Go simulator", cycle, p.Name, got[cycle][i], want[cycle][i])
				}
			}
		}
	})
}

// exercise returns every port in every cycle. Many inputs keep their values, which tests the tracking of activity.
func exercise(s sim.Simulator, cycles int) [][]*big.Int {
	r := rand.New(rand.NewPCG(1, 2))
	trace := make([][]*big.Int, cycles)
	for cycle := range trace {
		for _, p := range s.Ports() {
			switch {
			case p.IsOutput:
			case p.Name == "rst":
				s.Set(p, uint64(r.IntN(20)/19))
			case p.Name == "rst_n":
				s.Set(p, uint64(min(r.IntN(20), 1)))
			case strings.HasSuffix(p.Name, ".drive"):
				s.Set(p, uint64(r.IntN(2)))
			case r.IntN(1+cycle%8) == 0:
				s.SetBig(p, randomBits(r, p.Type.Width()))
			}
		}
		for _, p := range s.Ports() {
			trace[cycle] = append(trace[cycle], s.GetBig(p))
		}
		s.Step()
	}
	return trace
}

func TestRandomNetlistsPassLint(t *testing.T) {
	simtest.Lint(t, randomDesign(*firstSeed, 2**seeds))
}
