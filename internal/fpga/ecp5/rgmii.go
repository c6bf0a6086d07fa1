package ecp5

import (
	"embed"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

//go:embed models
var models embed.FS

const tapNS = 0.025

// rgmiiClocks asks for none, since delay lines do it all.
func rgmiiClocks(d fpga.Delays) ([]fpga.Clock, error) {
	if d.RXClockNS != 0 {
		return nil, errors.New("on an ECP5 ethernet.rx_clock_delay_ns must be 0")
	}
	return nil, nil
}

func delay(m *hdl.Module, name string, ns float64, bit hdl.Signal) hdl.Signal {
	return fpga.Primitive(m, models, name, "DELAYG").Text("DEL_MODE", "USER_DEFINED").
		Int("DEL_VALUE", int(math.Round(ns/tapNS))).Input("A", bit).Output("Z", hdl.Bit)
}

func receive(m *hdl.Module, s fpga.Skew, clock, pins hdl.Signal) (hdl.Signal, ddr.Pair) {
	var delayed []hdl.Signal
	for i, pin := range slices.Backward(pins.Bits()) {
		delayed = append(delayed, delay(m, fmt.Sprint("rx_delay", i), s.RXDataNS, pin))
	}
	return clock, ddr.In(m, "rx_pins", ddr.ECP5, clock, hdl.Cat(delayed...))
}

func sendClock(m *hdl.Module, name string, s fpga.Skew, halves ddr.Pair) hdl.Signal {
	return delay(m, "tx_delay", s.TXClockNS, ddr.Out(m, name, ddr.ECP5, m.Clock(), halves))
}
