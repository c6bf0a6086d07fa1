package lfsr_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestWordsEqualGoldenUnderStalls(t *testing.T) {
	m := hdl.NewModule("rig")
	in := lfsr.In{Seed: blocktest.InputFlow(m, "seed", hdl.Shape(lfsr.Word)), Step: m.Input("step", hdl.Bit)}
	m.Output("word", lfsr.New(m, "lfsr", in))
	b, stalls := simtest.New(t, m), blocktest.Random(1)

	for _, seed := range []uint32{0, 1, 2, 1 << 31, 0xdeadbeef} {
		b.Set("seed_data", int(seed))
		b.Pulse("seed_valid")
		b.Step(3)
		want := golden.NewLFSR(seed, 0)
		for range 100 {
			b.Expect("word", int(want.Next()))
			b.Pulse("step")
			b.Step(stalls.IntN(3))
		}
	}
}
