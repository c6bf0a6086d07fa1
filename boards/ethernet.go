package boards

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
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
	IP        string    `toml:"ip"`        // see datagram.ParseStation
	MAC       string    `toml:"mac"`

	// The delays of RGMII, whose data must change between the edges of its clock.
	TXDelayNS    float64 `toml:"tx_delay_ns"`     // that the FPGA adds to the clock that it sends
	RXDelayNS    float64 `toml:"rx_delay_ns"`     // that the FPGA adds to the data that it receives
	PHYRXDelayNS float64 `toml:"phy_rx_delay_ns"` // that the PHY adds to the clock that it sends; for Vivado's checks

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
}

// Station returns the board's addresses.
func (p PHY) Station() (datagram.Station, error) { return datagram.ParseStation(p.IP, p.MAC) }

// usesOfPins names the pins that must be given, and the optional ones that are.
func (p PHY) usesOfPins() []pinUse {
	uses := []pinUse{{"rx_clock", p.RXClock}, {"rx_control", p.RXControl}, {"tx_clock", p.TXClock}, {"tx_control", p.TXControl}}
	for i := range p.RXData {
		uses = append(uses, pinUse{fmt.Sprintf("rx_data[%d]", i), p.RXData[i]}, pinUse{fmt.Sprintf("tx_data[%d]", i), p.TXData[i]})
	}
	for _, u := range []pinUse{{"reset", p.Reset}, {"rx_error", p.RXError}, {"reference", p.Reference}} {
		if u.Site != "" {
			uses = append(uses, u)
		}
	}
	for i := range uses {
		uses[i].key, uses[i].Standard = "ethernet."+uses[i].key, cmp.Or(uses[i].Standard, p.Standard)
	}
	return uses
}

// longestDelayNS is what the delay lines of both families reach.
const longestDelayNS = 2.4

// validateTransport looks at the Ethernet port only if it is used, so that a description which inherits one is free
// to put its own pins there.
func (b Board) validateTransport() error {
	p := b.PHY
	switch {
	case b.Transport == "" || b.Transport == UART:
		return nil
	case b.Transport != Ethernet:
		return fmt.Errorf("the transport must be %q or %q, not %q", UART, Ethernet, b.Transport)
	case p.Interface == "":
		return fmt.Errorf("%s has no Ethernet port: choose a board that has, or describe one under [ethernet]", b.Name)
	case p.Interface != RGMII && p.Interface != MII:
		return fmt.Errorf("ethernet.interface must be %q or %q, not %q", RGMII, MII, p.Interface)
	case b.Family == ICE40:
		return errors.New("an iCE40 has neither the room nor the speed for Ethernet")
	case p.Interface == RGMII && (p.RXError.Site != "" || p.Reference.Site != ""):
		return fmt.Errorf("ethernet.rx_error and ethernet.reference are for %q", MII)
	}
	for _, delay := range []float64{p.TXDelayNS, p.RXDelayNS, p.PHYRXDelayNS} {
		if !(delay >= 0 && delay <= longestDelayNS) {
			return fmt.Errorf("the delays of an Ethernet port must be 0 to %g ns, not %g", longestDelayNS, delay)
		}
	}
	for _, u := range p.usesOfPins() {
		if u.ActiveLow && u.key != "ethernet.reset" {
			return fmt.Errorf("%s cannot be active_low", u.key)
		}
	}
	if _, err := p.Station(); err != nil {
		return err
	}
	return validateUses(b.Family, append(b.Pins.uses(), p.usesOfPins()...))
}

// estimate is Estimate, with what Ethernet takes beyond the serial link.
func (b Board) estimate(c protocol.Config) Resources {
	total := Estimate(b.Family, c)
	switch {
	case b.Transport != Ethernet:
		return total
	case b.Family == ECP5:
		return total.Plus(Resources{LUT: 4200, FF: 3000, BRAM: 5})
	}
	return total.Plus(Resources{LUT: 2400, FF: 3000, BRAM: 2.5})
}
