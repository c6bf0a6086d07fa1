package phy

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/platform"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// Attached is a board's Ethernet port behind the adapter that suits it, as signals of the top.
type Attached struct {
	Domain hdl.Domain // of the next three
	Heard  hdl.Flow[ethernet.Symbol]
	Pace   hdl.Signal           // the byte for the wire is taken
	Wire   hdl.Flow[hdl.Signal] // to be set with the bytes to send
	Runs   hdl.Signal           // to be set; see [platform.Ethernet]
}

// Attach asks a board for its Ethernet port, and adapts it. The port's domain is reset whenever from is.
// If the board has no port, it records that and reports false.
func Attach(t *platform.Top, from hdl.Domain) (Attached, bool) {
	pins, ok := t.Ethernet()
	if !ok {
		return Attached{}, false
	}
	a := Attached{Domain: cdc.Reset(t.Module, "network_reset", from, pins.Clock), Runs: pins.Runs}
	a.Wire = hdl.WireLike(t.Module, "eth_wire", parts.When(hdl.Shape(hdl.Bit), hdl.Shape(hdl.U(8))))

	m := t.ChildIn(a.Domain, "ethernet", "ethernet_port")
	rx, wire := hdl.In(m, "rx", RX{pins.RXClock, pins.RXControl, pins.RXData, pins.RXError}), hdl.In(m, "wire", a.Wire)
	var port Port
	if p := t.Board.PHY; p.Interface == board.RGMII {
		port = hdl.Out(m, "port", RGMII(m, Skew{
			Family: ddr.Family(t.Board.Family), Ideal: t.IsSimulated(),
			TXDelayNS: p.TXDelayNS, RXDelayNS: p.RXDelayNS, RXClockDelayNS: p.RXClockDelayNS,
			Clocks: hdl.In(m, "clocks", Clocks{pins.Late, pins.Calibration, pins.Unlocked}),
		}, rx, wire))
		pins.TXClock.Set(port.Pins.Clock)
	} else {
		port = hdl.Out(m, "port", MII(m, rx, wire))
	}
	pins.TXControl.Set(port.Pins.Control)
	pins.TXData.Set(port.Pins.Data)
	a.Heard, a.Pace = port.Heard, port.Pace
	return a, true
}
