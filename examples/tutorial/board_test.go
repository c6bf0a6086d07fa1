package main

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/platform"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestTheLEDShowsLoudSamples(t *testing.T) {
	ulx3s, err := board.Load("ulx3s")
	if err != nil {
		t.Fatal(err)
	}
	project, err := platform.Simulated(ulx3s, onBoard)
	if err != nil {
		t.Fatal(err)
	}
	b := simtest.On(t, simtest.Simulators()[0].Start(t, project.Design))
	simtest.Set(b, platform.ResetPort, ulx3s.Pins.Reset.ActiveLow)
	b.Set(platform.RXPort, 1)
	b.Step(100)
	for _, c := range []struct{ i, q, isLit int }{{-50, 29, 1}, {50, 28, 0}} {
		for range runLength {
			for _, part := range []int{c.i, c.q} {
				for frame := part&0xff<<1 | 1<<9; frame != 0; frame >>= 1 {
					b.Set(platform.RXPort, frame&1)
					b.Step(24_000_000 / 115_200)
				}
			}
		}
		b.Expect("led0", c.isLit)
	}
}

func TestEveryBoardTakesTheMeter(t *testing.T) {
	for _, name := range board.Names() {
		var said strings.Builder
		if err := writeFolder(&said, t.TempDir(), name); err != nil || !strings.HasPrefix(said.String(), "wrote") {
			t.Errorf("%s: %v\n%s", name, err, &said)
		}
	}
}
