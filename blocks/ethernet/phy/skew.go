package phy

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/xc7"
)

// Skew says how an RGMII adapter moves the edges of the clocks to between the changes of the data.
type Skew struct {
	Family ddr.Family
	Ideal  bool // leave the delays and the clock buffers out, for a simulator that knows no delays

	TXDelayNS float64 // of the clock. An ECP5 has a delay line for it, and the 7 series needs Late
	RXDelayNS float64 // of the data
	Clocks

	RXClockDelayNS float64 // on the 7 series
}

// Clocks are those that the 7 series needs beside the adapter's. Elsewhere they are hdl.False.
type Clocks struct {
	Late        hdl.Signal // the adapter's, TXDelayNS later
	Calibration hdl.Signal // of the delay lines
	Unlocked    hdl.Signal // the clocks are not yet steady
}

// CalibrationMHz is the frequency of Clocks.Calibration.
const CalibrationMHz = xc7.CalibrationMHz

// lines returns the family's delay lines, or nil if there are to be none.
func (s Skew) lines(m *hdl.Module) (*fpga.RGMII, fpga.Skew) {
	family := families.OrFirst(s.Family)
	if s.Ideal {
		return nil, fpga.Skew{}
	}
	if family.RGMII == nil {
		m.Errorf("%s has no delay lines for RGMII", family.Title)
	}
	delays := fpga.Delays{TXClockNS: s.TXDelayNS, RXDataNS: s.RXDelayNS, RXClockNS: s.RXClockDelayNS}
	return family.RGMII, fpga.Skew{Delays: delays, Late: s.Late, Calibration: s.Calibration, Unlocked: s.Unlocked}
}

// receive samples pins at both edges of the PHY's clock. It returns the clock for the logic that takes the samples.
func (s Skew) receive(m *hdl.Module, clock, pins hdl.Signal) (hdl.Signal, ddr.Pair) {
	if lines, skew := s.lines(m); lines != nil {
		return lines.Receive(m, skew, clock, pins)
	}
	return clock, ddr.In(m, "rx_pins", s.Family, clock, pins)
}

// sendClock returns the pin of the TX clock, given its halves in step with those of the data.
func (s Skew) sendClock(m *hdl.Module, halves ddr.Pair) hdl.Signal {
	const name = "tx_clock_pin"
	if lines, skew := s.lines(m); lines != nil && s.TXDelayNS != 0 {
		return lines.SendClock(m, name, skew, halves)
	}
	return ddr.Out(m, name, s.Family, m.Clock(), halves)
}
