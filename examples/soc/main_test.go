package main

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/platform"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestEveryBoardTakesTheComputer(t *testing.T) {
	for _, name := range board.Names() {
		project, err := platform.Write(t.TempDir(), name, options{ramBytes: 4096}.design)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		simtest.NoWarnings(t, project.Design)
	}
}

func TestItSpeaksAtItsBaudRateOnTheBoardsPins(t *testing.T) {
	icebreaker, err := board.Load("icebreaker")
	if err != nil {
		t.Fatal(err)
	}
	project, err := platform.Simulated(icebreaker, options{ramBytes: 4096}.design)
	if err != nil {
		t.Fatal(err)
	}
	b := simtest.On(t, simtest.Simulators()[0].Start(t, project.Design))
	b.Set(platform.ResetPort, 1)
	b.Set(platform.RXPort, 1)
	for b.Get(platform.TXPort) == 1 && b.Sim.Cycle() < 50_000 {
		b.Step(1)
	}
	const clocksPerBit = 12_000_000 / baud
	b.Step(clocksPerBit / 2)
	first := 0
	for bit := range 8 {
		b.Step(clocksPerBit)
		first |= b.Get(platform.TXPort) << bit
	}
	if first != '6' {
		t.Errorf("the first byte is %q", first)
	}
}
