// Package phy joins a station to the pins of an Ethernet PHY, by RGMII or MII, at whatever speed the PHY has agreed on.
//
// A PHY needs no setting up through MDIO as long as its straps let it negotiate. The link is taken to be full duplex.
package phy

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// RX is the pins from the PHY. RGMII has no Error.
type RX struct{ Clock, Control, Data, Error hdl.Signal }

// TX is the pins to the PHY. MII's Clock comes from the PHY, and is not here.
type TX struct{ Clock, Control, Data hdl.Signal }

// Port is what an adapter drives.
type Port struct {
	Heard hdl.Flow[ethernet.Symbol]
	Pace  hdl.Signal // the byte for the wire is taken
	Pins  TX
}

// cross brings the PHY's samples to m's clock, which must be about as fast at least. Of the silence between frames
// only the first sample crosses, and that makes up for a PHY whose clock is a little faster.
func cross(m *hdl.Module, rx hdl.Domain, sample ethernet.Symbol) hdl.Flow[ethernet.Symbol] {
	c := m.ChildIn(rx, "sampler", "ethernet_sampler")
	sample = hdl.In(c, "sample", sample)
	held := hdl.Next(c, "held", sample)
	// A sample that finds no room is lost, and its frame then fails its checksum.
	samples := hdl.StreamOf(c, "samples", c.Flag("matters", sample.Carrier.Or(held.Carrier)), held)

	crossed := cdc.FIFO(m, "samples", rx, m.Domain(), hdl.StreamOut(c, "samples", samples), 16)
	crossed.Ready.Set(hdl.True)
	return parts.Register(m, "sample", parts.When(crossed.Valid, crossed.Data))
}

// pairUp makes bytes of samples that have a nibble each, low one first. The start delimiter tells which is which.
func pairUp(m *hdl.Module, nibbles hdl.Flow[ethernet.Symbol]) hdl.Flow[ethernet.Symbol] {
	now := nibbles.Data
	before := hdl.Hold(m, "nibble_before", nibbles.Valid, now)
	pair := ethernet.Symbol{Data: hdl.Cat(now.Data.Low(4), before.Data.Low(4)), Carrier: now.Carrier, Error: now.Error.Or(before.Error)}

	aligned, isHigh := m.RegInit("aligned", hdl.Bit, 0), m.RegInit("is_high_nibble", hdl.Bit, 0)
	isWhole := hdl.Name(m, "is_whole", hdl.Mux(aligned, isHigh, pair.Data.Is(ethernet.StartDelimiter)))
	m.If(nibbles.Valid, func() {
		aligned.Set(now.Carrier.And(aligned.Or(isWhole)))
		isHigh.Set(isWhole.Not())
	})
	return parts.Register(m, "paired", parts.When(nibbles.Valid.And(isWhole.Or(now.Carrier.Not())), pair))
}

// MII adapts 10 and 100 Mbit/s. The parent's clock must be the PHY's TX clock.
func MII(parent *hdl.Module, pins RX, wire hdl.Flow[hdl.Signal]) Port {
	m := parent.Child("phy", "ethernet_mii")
	pins, wire = hdl.In(m, "rx", pins), hdl.In(m, "wire", wire)

	rx := cdc.Reset(m, "rx_reset", m.Domain(), pins.Clock)
	c := m.ChildIn(rx, "rx_pins", "ethernet_mii_input")
	sample := ethernet.Symbol{Data: pins.Data.Extend(8), Carrier: pins.Control, Error: pins.Error}
	sample = hdl.Out(c, "sample", hdl.Next(c, "taken", hdl.In(c, "pins", sample)))

	isHigh := m.Reg("sends_high_nibble", hdl.Bit)
	isHigh.Set(isHigh.Not())
	nibble := hdl.Mux(isHigh, wire.Data.High(4), wire.Data.Low(4))
	return hdl.Out(m, "port", Port{
		Heard: pairUp(m, cross(m, rx, sample)), Pace: isHigh,
		Pins: TX{Clock: hdl.False, Control: hdl.Next(m, "tx_enable", wire.Valid), Data: hdl.Next(m, "tx_nibble", nibble)},
	})
}
