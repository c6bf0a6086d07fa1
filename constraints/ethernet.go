package constraints

import (
	"cmp"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet/phy"
	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
)

// miiMHz is the clock of MII at 100 Mbit/s.
const miiMHz = 25

func ethernetPlacements(p boards.PHY) []Placement {
	isRGMII := p.Interface == boards.RGMII
	rxClock, txClock := Placement{Port: top.RXClockPort, Pin: p.RXClock}, Placement{Port: top.TXClockPort, Pin: p.TXClock}
	if isRGMII {
		rxClock.ClockMHz, txClock.Fast = phy.RGMIIMHz, true
	} else {
		rxClock.ClockMHz, txClock.ClockMHz = miiMHz, miiMHz
	}
	ports := []Placement{rxClock, {Port: top.RXControlPort, Pin: p.RXControl}, {Port: top.RXErrorPort, Pin: p.RXError}}
	for i, pin := range p.RXData {
		ports = append(ports, Placement{Port: fmt.Sprintf("%s[%d]", top.RXDataPort, i), Pin: pin})
	}
	ports = append(ports, txClock, Placement{Port: top.TXControlPort, Pin: p.TXControl, Fast: isRGMII})
	for i, pin := range p.TXData {
		ports = append(ports, Placement{Port: fmt.Sprintf("%s[%d]", top.TXDataPort, i), Pin: pin, Fast: isRGMII})
	}
	ports = append(ports, Placement{Port: top.PHYResetPort, Pin: p.Reset}, Placement{Port: top.ReferencePort, Pin: p.Reference})
	for i := range ports {
		ports[i].Standard = cmp.Or(ports[i].Standard, p.Standard)
	}
	return ports
}

func (v view) HasEthernet() bool { return v.Board.Transport == boards.Ethernet }
func (v view) HasRGMII() bool    { return v.HasEthernet() && v.Board.PHY.Interface == boards.RGMII }

// CrossingNS is the longest that a path between two clocks may take: the shortest period, so that the bits of a Gray
// code arrive in order.
func (v view) CrossingNS() float64 { return 1e3 / max(v.Board.CoreMHz, phy.RGMIIMHz) }

// RXChangeNS returns the earliest and the latest time after an edge of RGMII's RX clock at which the data for the next
// edge appear. The standard lets a PHY skew them by 0.5 ns either way.
func (v view) RXChangeNS() []float64 {
	nominal := 1e3/phy.RGMIIMHz/2 - v.Board.PHY.PHYRXDelayNS
	return []float64{nominal - 0.5, nominal + 0.5}
}
