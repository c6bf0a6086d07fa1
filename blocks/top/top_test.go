package top

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var tiny = protocol.Config{Capacity: 64, CoordBits: 8, Metric: golden.Manhattan, Lanes: 1, Clusters: 8}

func configure(t *testing.T, name string, megahertz float64, baud int) (Config, error) {
	t.Helper()
	board, err := boards.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	board.CoreMHz, board.Baud = megahertz, baud
	return Configure(board, tiny)
}

func TestClocks(t *testing.T) {
	for _, c := range []struct {
		board     string
		megahertz float64
		want      PLL
	}{
		{"arty-a7-200", 100, nil},
		{"arty-a7-200", 200, series7PLL{ratio{100, 1, 14, 7}}},
		{"arty-a7-35", 125, series7PLL{ratio{100, 1, 15, 12}}},
		{"arty-a7-35", 166.67, series7PLL{ratio{100, 1, 15, 9}}},
		{"icebreaker", 12, nil},
		{"icebreaker", 24, ice40PLL{ratio{12, 1, 64, 32}, true}},
	} {
		got, err := configure(t, c.board, c.megahertz, 1_000_000)
		if err != nil || got.PLL != c.want {
			t.Errorf("%s at %g MHz: got %+v, %v; want %+v", c.board, c.megahertz, got.PLL, err, c.want)
		}
	}
}

func TestImpossibleTimingIsRefused(t *testing.T) {
	for _, c := range []struct {
		megahertz float64
		baud      int
		want      string
	}{{20, 1_000_000, "the nearest is 19.875 MHz"}, {12, 3_000_000, "too fast"}, {12, 1_600_000, "misses 1600000 baud"}, {12, 0, "baud rate"}} {
		if _, err := configure(t, "icebreaker", c.megahertz, c.baud); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestResetAndReadyLight(t *testing.T) {
	for name, lit := range map[string]int{"arty-a7-35": 1, "icebreaker": 0} {
		board, _ := boards.Load(name) // configure checks it
		config, err := configure(t, name, board.OscillatorMHz, board.Baud)
		if err != nil {
			t.Fatal(err)
		}
		design, err := Design(config)
		if err != nil {
			t.Fatal(err)
		}
		s, err := sim.New(design)
		if err != nil {
			t.Fatal(err)
		}
		b := simtest.On(t, s)
		for range 2 { // from power-on, then from the button, which both boards have active low
			b.Set(ButtonPort, 1)
			b.Step(16)
			b.Expect(LEDPort(0), 1-lit)
			b.Step(4)
			b.Expect(LEDPort(0), lit)
			b.Set(ButtonPort, 0)
			b.Step(4)
			b.Expect(LEDPort(0), 1-lit)
			b.Expect(TXPort, 1)
		}
	}
}
