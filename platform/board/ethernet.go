package board

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// Transport is the cable between a board and its host.
type Transport string

// The transports. An empty one is UART.
const (
	UART     Transport = "uart"
	Ethernet Transport = "ethernet"
)

// Interface is the kind of wiring between an FPGA and its Ethernet PHY.
type Interface string

// The interfaces.
const (
	RGMII Interface = "rgmii"
	MII   Interface = "mii"
)

// Megabits returns the fastest rate of the interface.
func (i Interface) Megabits() int {
	if i == RGMII {
		return 1000
	}
	return 100
}

// PHY describes a board's Ethernet port. RX is into the FPGA.
type PHY struct {
	Interface Interface `toml:"interface"` // empty if the board has no port
	IP        string    `toml:"ip"`        // optional, as is the MAC address
	MAC       string    `toml:"mac"`

	// The delays of RGMII, whose data must change between the edges of its clock.
	TXDelayNS      float64 `toml:"tx_delay_ns"`       // that the FPGA adds to the clock that it sends
	RXDelayNS      float64 `toml:"rx_delay_ns"`       // that the FPGA adds to the data that it receives
	RXClockDelayNS float64 `toml:"rx_clock_delay_ns"` // that a 7-series FPGA adds to the clock that it receives
	PHYRXDelayNS   float64 `toml:"phy_rx_delay_ns"`   // that the PHY adds to the clock that it sends; for Vivado's checks

	Standard  string `toml:"standard"` // of each pin here that names none
	RXClock   Pin    `toml:"rx_clock"`
	RXControl Pin    `toml:"rx_control"` // MII's RX_DV
	RXData    [4]Pin `toml:"rx_data"`
	TXClock   Pin    `toml:"tx_clock"`   // out of the FPGA for RGMII, and into it for MII
	TXControl Pin    `toml:"tx_control"` // MII's TX_EN
	TXData    [4]Pin `toml:"tx_data"`
	Reset     Pin    `toml:"reset"`     // optional, and always active low
	RXError   Pin    `toml:"rx_error"`  // MII's; optional
	Reference Pin    `toml:"reference"` // optional: 25 MHz for an MII PHY that has no crystal

	// MII's COL and CRS; optional. A design leaves them unpulled, since a PHY may read its settings from them at reset.
	Collision Pin `toml:"collision"`
	Carrier   Pin `toml:"carrier"`
}

func (p PHY) straps() []pinUse {
	return []pinUse{{"ethernet.collision", p.Collision}, {"ethernet.carrier", p.Carrier}}
}

func (p PHY) onlyMII() []pinUse {
	return append(p.straps(), pinUse{"", p.RXError}, pinUse{"", p.Reference})
}

// uses names the pins that must be given, and the optional ones that are, the straps apart.
func (p PHY) uses() []pinUse {
	uses := slices.Concat(
		[]pinUse{{"rx_clock", p.RXClock}, {"rx_control", p.RXControl}, {"tx_clock", p.TXClock}, {"tx_control", p.TXControl}},
		listed("rx_data", p.RXData[:]), listed("tx_data", p.TXData[:]),
		given(pinUse{"reset", p.Reset}, pinUse{"rx_error", p.RXError}, pinUse{"reference", p.Reference}))
	for i := range uses {
		uses[i].key, uses[i].Standard = "ethernet."+uses[i].key, cmp.Or(uses[i].Standard, p.Standard)
	}
	return uses
}

// longestDelayNS is what the delay lines of both families reach.
const longestDelayNS = 2.4

// validateTransport looks at the Ethernet port only if it is the transport, so that a description which inherits one is
// free to put its own pins there.
func (b Board) validateTransport() error {
	switch b.Transport {
	case "", UART:
		return nil
	case Ethernet:
		return b.ValidateEthernet()
	}
	return fmt.Errorf("the transport must be %q or %q, not %q", UART, Ethernet, b.Transport)
}

// ValidateEthernet reports the first thing that keeps a design from using the board's Ethernet port.
func (b Board) ValidateEthernet() error {
	p := b.PHY
	switch family := families.OrFirst(b.Family); {
	case p.Interface == "":
		return fmt.Errorf("%s has no Ethernet port: choose a board that has, or describe one under [ethernet]", b.Name)
	case p.Interface != RGMII && p.Interface != MII:
		return fmt.Errorf("ethernet.interface must be %q or %q, not %q", RGMII, MII, p.Interface)
	case family.RGMII == nil:
		return fmt.Errorf("%s has neither the room nor the speed for Ethernet", family.Title)
	case p.Interface == RGMII && len(given(p.onlyMII()...)) > 0:
		return fmt.Errorf("ethernet.rx_error, reference, collision and carrier are for %q", MII)
	}
	for _, delay := range []float64{p.TXDelayNS, p.RXDelayNS, p.RXClockDelayNS, p.PHYRXDelayNS} {
		if !(delay >= 0 && delay <= longestDelayNS) {
			return fmt.Errorf("the delays of an Ethernet port must be 0 to %g ns, not %g", longestDelayNS, delay)
		}
	}
	uses := p.uses()
	for _, u := range uses {
		if u.ActiveLow && u.key != "ethernet.reset" {
			return fmt.Errorf("%s cannot be active_low", u.key)
		}
	}
	straps := given(p.straps()...)
	return cmp.Or(b.validateEach(slices.Concat(uses, straps)), validateApart(append(b.Pins.essentials(), uses...)))
}
