package main

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestMeter(t *testing.T) {
	type sample struct{ I, Q int }
	simtest.Each(t, meter(2), func(t *testing.T, b *simtest.Bench) {
		got := simtest.Transfer[int](b, "in", []sample{{-128, -128}, {3, -4}}, "energy", 1)
		if want := 2*128*128 + 25; got[0] != want {
			t.Errorf("the energy is %d, want %d", got[0], want)
		}
	})
	simtest.Lint(t, meter(2))
}
