package phy

import (
	"embed"
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
)

// Skew says how an RGMII adapter moves the edges of the clocks to between the changes of the data.
type Skew struct {
	Family ddr.Family
	Ideal  bool // leave the delays and the clock buffers out, for a simulator that knows no delays

	TXDelayNS float64 // of the clock. An ECP5 has a delay line for it, and the 7 series needs Late
	RXDelayNS float64 // of the data
	Clocks
}

// Clocks are those that the 7 series needs beside the adapter's. Elsewhere they are hdl.False.
type Clocks struct {
	Late        hdl.Signal // the adapter's, TXDelayNS later
	Calibration hdl.Signal // of the delay lines
	Unlocked    hdl.Signal // the clocks are not yet steady
}

// CalibrationMHz is the frequency of Clocks.Calibration.
const CalibrationMHz = 200

// The steps of the delay lines.
const (
	ecp5TapNS    = 0.025
	series7TapNS = 1e3 / CalibrationMHz / 64
)

//go:embed models
var models embed.FS

func primitive(m *hdl.Module, instance, module string) *hdl.BlackBox {
	text, err := models.ReadFile("models/" + module + ".v")
	if err != nil {
		m.Errorf("%v", err)
	}
	return m.BlackBox(instance, module).Verilog(string(text))
}

func ecp5Delay(m *hdl.Module, name string, ns float64, bit hdl.Signal) hdl.Signal {
	return primitive(m, name, "DELAYG").Text("DEL_MODE", "USER_DEFINED").Int("DEL_VALUE", int(math.Round(ns/ecp5TapNS))).
		Input("A", bit).Output("Z", hdl.Bit)
}

func series7Delay(m *hdl.Module, name string, ns float64, pin hdl.Signal) hdl.Signal {
	line := primitive(m, name, "IDELAYE2").Text("IDELAY_TYPE", "FIXED").Int("IDELAY_VALUE", int(math.Round(ns/series7TapNS))).
		Input("IDATAIN", pin).Input("CNTVALUEIN", hdl.Const(hdl.U(5), 0))
	for _, idle := range []string{"C", "CE", "INC", "LD", "LDPIPEEN", "REGRST", "CINVCTRL", "DATAIN"} {
		line.Input(idle, hdl.False)
	}
	return line.Output("DATAOUT", hdl.Bit)
}

// receive samples pins at both edges of the PHY's clock. It returns the clock for the logic that takes the samples.
func (s Skew) receive(m *hdl.Module, clock, pins hdl.Signal) (hdl.Signal, ddr.Pair) {
	if s.Ideal {
		return clock, ddr.In(m, "rx_pins", s.Family, clock, pins)
	}
	delay, pinClock := ecp5Delay, clock
	if s.Family == ddr.Series7 {
		// The regional buffers vary far less with temperature than a global one, and are in step with each other.
		delay, pinClock = series7Delay, primitive(m, "rx_pin_buffer", "BUFIO").Input("I", clock).Output("O", hdl.Bit)
		clock = primitive(m, "rx_logic_buffer", "BUFR").Text("BUFR_DIVIDE", "BYPASS").
			Input("I", clock).Input("CE", hdl.True).Input("CLR", hdl.False).Output("O", hdl.Bit)
		primitive(m, "calibration", "IDELAYCTRL").Input("REFCLK", s.Calibration).Input("RST", s.Unlocked).Output("RDY", hdl.Bit)
	}
	var delayed []hdl.Signal
	for i, pin := range slices.Backward(pins.Bits()) {
		delayed = append(delayed, delay(m, fmt.Sprint("rx_delay", i), s.RXDelayNS, pin))
	}
	if s.Family != ddr.Series7 {
		return clock, ddr.In(m, "rx_pins", s.Family, clock, hdl.Cat(delayed...))
	}
	return clock, series7In(m, pinClock, hdl.Cat(delayed...))
}

// series7In is ddr.In for a clock from a BUFIO, which reaches the pins' registers and nothing else.
func series7In(m *hdl.Module, clock, pins hdl.Signal) ddr.Pair {
	var rise, fall []hdl.Signal
	for i, pin := range slices.Backward(pins.Bits()) {
		register := primitive(m, fmt.Sprint("rx_pin", i), "IDDR").Text("DDR_CLK_EDGE", "SAME_EDGE_PIPELINED").
			Clock("C", clock).Input("D", pin).Input("CE", hdl.True).Input("R", hdl.False).Input("S", hdl.False)
		rise, fall = append(rise, register.Output("Q1", hdl.Bit)), append(fall, register.Output("Q2", hdl.Bit))
	}
	return cdc.Steady(m, "rx_at", ddr.Pair{Rise: hdl.Cat(rise...), Fall: hdl.Cat(fall...)})
}

// sendClock returns the pin of the TX clock, given its halves in step with those of the data.
func (s Skew) sendClock(m *hdl.Module, halves ddr.Pair) hdl.Signal {
	const name = "tx_clock_pin"
	switch {
	case s.Ideal || s.TXDelayNS == 0:
		return ddr.Out(m, name, s.Family, m.Clock(), halves)
	case s.Family == ddr.ECP5:
		return ecp5Delay(m, "tx_delay", s.TXDelayNS, ddr.Out(m, name, s.Family, m.Clock(), halves))
	}
	// Straight to the late clock they would have only the delay itself. From the falling edge they have half a cycle more.
	c := m.ChildIn(hdl.Domain{Clock: m.Clock().Not(), Reset: hdl.False}, "tx_clock_relay", "ethernet_relay")
	halves = hdl.Out(c, "relayed", hdl.Next(c, "held", hdl.In(c, "halves", halves)))
	return ddr.Out(m, name, s.Family, s.Late, cdc.Steady(m, "tx_clock_late", halves))
}
