package top

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func ethernetBoard(t *testing.T, name string) boards.Board {
	board, err := boards.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	board.Transport = boards.Ethernet
	return board
}

func TestThePHYIsResetOnceForHalfAHeartbeat(t *testing.T) {
	board := ethernetBoard(t, "arty-a7-35")
	board.CoreMHz, board.PHY.Reference = board.OscillatorMHz, boards.Pin{} // which leaves no PLL
	config, err := Configure(board, tiny)
	if err != nil {
		t.Fatal(err)
	}
	if milliseconds := 1 << (config.HeartbeatLog2 - 1) / config.ClockKHz; milliseconds < 10 {
		t.Errorf("on a board that is %d ms, and a PHY needs 10", milliseconds)
	}
	config.HeartbeatLog2 = 9
	design, err := Design(config)
	if err != nil {
		t.Fatal(err)
	}
	const mii = 40 * sim.Nanosecond
	b := simtest.On(t, simtest.Simulators()[0].Start(t, design,
		sim.Clocks(sim.Clock{Port: ClockPort, Period: 10 * sim.Nanosecond}, sim.Clock{Port: RXClockPort, Period: mii}, sim.Clock{Port: TXClockPort, Period: mii})))
	b.Set(ButtonPort, 1)
	if cycles := b.Until(PHYResetPort); cycles < 256 || cycles > 300 {
		t.Errorf("the reset lasted %d cycles", cycles)
	}
	b.Set(ButtonPort, 0)
	b.Step(100)
	b.Expect(PHYResetPort, 1)
}

func TestTheSevenSeriesRefusesADelayThatItsPLLCannotMake(t *testing.T) {
	board := ethernetBoard(t, "nexys-video")
	board.PHY.TXDelayNS = 1.7
	if _, err := Configure(board, tiny); err == nil || !strings.Contains(err.Error(), "0, 1 or 2") {
		t.Errorf("got %v", err)
	}
}
