package top

import (
	"fmt"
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

func TestBaudRatesThatTheBridgeMakes(t *testing.T) {
	for baud, want := range map[int]string{
		115_200: "<nil>", 2_000_000: "<nil>", 3_000_000: "<nil>", 2_500_000: "the nearest is 3000000", 25_000_000: "an ft232r",
	} {
		if _, err := configure(t, "nexys-video", 200, baud); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%d baud: got %v, want %s", baud, err, want)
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
