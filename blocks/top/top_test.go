package top

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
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
	ethernet := []Clock{{"a", 125, 0}, {"b", 125, 90}, {"c", 25, 0}}
	for _, c := range []struct {
		board  string
		clocks []Clock
		want   string // the input divider, the multiplier, and each output's divider; or the error
	}{
		{"arty-a7-200", []Clock{{MHz: 200}}, "1 10 5"},
		{"arty-a7-35", []Clock{{MHz: 125}}, "1 10 8"},
		{"arty-a7-35", []Clock{{MHz: 166.67}}, "1 10 6"},
		{"arty-a7-35", []Clock{{MHz: 175}}, "1 14 8"},
		{"nexys-video", append(ethernet, Clock{MHz: 200}), "1 10 8 8 40 5"},
		{"icebreaker", []Clock{{MHz: 24}}, "1 64 32"},
		{"ulx3s", []Clock{{MHz: 75}}, "1 30 10"},
		{"ecpix-5", []Clock{{MHz: 110}}, "2 11 5"},
		{"ecpix-5", ethernet, "1 5 4 4 20"},
		{"ecpix-5", append(ethernet, Clock{MHz: 50}), "the PLL cannot make 125 and 125 and 25 and 50 MHz from 100 MHz: that is outside its range"},
		{"ecpix-5", []Clock{{MHz: 125}, {MHz: 131}}, "the PLL cannot make 125 and 131 MHz from 100 MHz; the nearest is 128 and 128 MHz"},
	} {
		board, err := boards.Load(c.board)
		if err != nil {
			t.Fatal(err)
		}
		pll, err := findPLL(board, c.clocks...)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(pll.settings().in, pll.settings().multiply)
			for _, o := range pll.settings().outputs {
				got += fmt.Sprint(" ", o.divide)
			}
		}
		if got != c.want {
			t.Errorf("%s, %v: got %s, want %s", c.board, c.clocks, got, c.want)
		}
	}
}

func TestECP5PLLShiftsByEighthsOfItsVCO(t *testing.T) {
	m := hdl.NewModule("top")
	clocks, _ := clockGenerator(m, "clock", ecp5PLL{ratios{100, 1, 6, []output{{Clock{"late", 120, 90}, 5}}}})
	m.Output("late", clocks[0])
	text := simtest.Elaborate(t, m).Verilog()[0].Text
	for _, want := range []string{".CLKOP_DIV(6)", ".CLKOP_CPHASE(5)", ".CLKOS_DIV(5)", ".CLKOS_CPHASE(5)", ".CLKOS_FPHASE(2)", "ICP_CURRENT"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in:\n%s", want, text)
		}
	}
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
