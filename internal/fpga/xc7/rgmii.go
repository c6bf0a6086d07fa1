package xc7

import (
	"embed"
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

//go:embed models
var models embed.FS

// CalibrationMHz is the clock by which the delay lines are calibrated.
const CalibrationMHz = 200

const tapNS = 1e3 / CalibrationMHz / 64

// rgmiiClocks has the PLL delay the TX clock, since Artix-7's outputs have no delay lines.
func rgmiiClocks(d fpga.Delays) ([]fpga.Clock, error) {
	degrees := int(math.Round(d.TXClockNS * fpga.RGMIIMHz * 360 / 1e3))
	if degrees%45 != 0 {
		return nil, fmt.Errorf("on a 7-series part ethernet.tx_delay_ns must be 0, 1 or 2, not %g", d.TXClockNS)
	}
	return []fpga.Clock{{Name: "gigabit_late", MHz: fpga.RGMIIMHz, Degrees: degrees}, {Name: "calibration", MHz: CalibrationMHz}}, nil
}

// delay is a delay line for a signal of a pattern: DATA or CLOCK. Even without taps, it takes more than half a nanosecond.
func delay(m *hdl.Module, name, pattern string, ns float64, pin hdl.Signal) hdl.Signal {
	line := fpga.Primitive(m, models, name, "IDELAYE2").Text("IDELAY_TYPE", "FIXED").Text("SIGNAL_PATTERN", pattern).
		Int("IDELAY_VALUE", int(math.Round(ns/tapNS))).Input("IDATAIN", pin).Input("CNTVALUEIN", hdl.Const(hdl.U(5), 0))
	for _, idle := range []string{"C", "CE", "INC", "LD", "LDPIPEEN", "REGRST", "CINVCTRL", "DATAIN"} {
		line.Input(idle, hdl.False)
	}
	return line.Output("DATAOUT", hdl.Bit)
}

// receive gives the clock a delay line unless only the data are to be delayed. Where the PHY adds no delay, the clock's
// buffer alone is too quick for the setup time.
func receive(m *hdl.Module, s fpga.Skew, clock, pins hdl.Signal) (hdl.Signal, ddr.Pair) {
	if s.RXClockNS > 0 || s.RXDataNS == 0 {
		clock = delay(m, "rx_clock_delay", "CLOCK", s.RXClockNS, clock)
	}
	// The regional buffers vary far less with temperature than a global one, and are in step with each other.
	// A BUFIO reaches the pins' registers and nothing else.
	pinClock := fpga.Primitive(m, models, "rx_pin_buffer", "BUFIO").Input("I", clock).Output("O", hdl.Bit)
	logicClock := fpga.Primitive(m, models, "rx_logic_buffer", "BUFR").Text("BUFR_DIVIDE", "BYPASS").
		Input("I", clock).Input("CE", hdl.True).Input("CLR", hdl.False).Output("O", hdl.Bit)
	fpga.Primitive(m, models, "calibration", "IDELAYCTRL").Input("REFCLK", s.Calibration).Input("RST", s.Unlocked).
		Output("RDY", hdl.Bit)

	var rise, fall []hdl.Signal
	for i, pin := range slices.Backward(pins.Bits()) {
		if s.RXDataNS > 0 {
			pin = delay(m, fmt.Sprint("rx_delay", i), "DATA", s.RXDataNS, pin)
		}
		register := fpga.Primitive(m, models, fmt.Sprint("rx_pin", i), "IDDR").Text("DDR_CLK_EDGE", "SAME_EDGE_PIPELINED").
			Clock("C", pinClock).Input("D", pin).Input("CE", hdl.True).Input("R", hdl.False).Input("S", hdl.False)
		rise, fall = append(rise, register.Output("Q1", hdl.Bit)), append(fall, register.Output("Q2", hdl.Bit))
	}
	return logicClock, cdc.Steady(m, "rx_at", ddr.Pair{Rise: hdl.Cat(rise...), Fall: hdl.Cat(fall...)})
}

// sendClock relays the halves at the falling edge. Straight to the late clock they would have only the delay itself,
// and from there they have half a cycle more.
func sendClock(m *hdl.Module, name string, s fpga.Skew, halves ddr.Pair) hdl.Signal {
	c := m.ChildIn(hdl.Domain{Clock: m.Clock().Not(), Reset: hdl.False}, "tx_clock_relay", "ethernet_relay")
	halves = hdl.Out(c, "relayed", hdl.Next(c, "held", hdl.In(c, "halves", halves)))
	return ddr.Out(m, name, ddr.Series7, s.Late, cdc.Steady(m, "tx_clock_late", halves))
}
