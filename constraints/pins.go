package constraints

import (
	"cmp"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
)

// Placement puts a port of the top on a pin.
type Placement struct {
	Port string
	boards.Pin
	Fast     bool    // an output that needs the fast slew rate
	ClockMHz float64 // of a clock that comes in here
}

// PeriodNS returns the period of the pin's clock.
func (p Placement) PeriodNS() float64 { return 1e3 / p.ClockMHz }

// Placements returns every port that has a pin.
func (v view) Placements() []Placement {
	pins := v.Board.Pins
	ports := []Placement{
		{Port: top.ClockPort, Pin: pins.Clock, ClockMHz: v.Board.OscillatorMHz},
		{Port: top.ButtonPort, Pin: pins.Reset},
	}
	if v.Board.Transport == boards.Ethernet {
		ports = append(ports, ethernetPlacements(v.Board.PHY)...)
	} else {
		ports = append(ports, Placement{Port: top.RXPort, Pin: pins.RX}, Placement{Port: top.TXPort, Pin: pins.TX})
	}
	for i, led := range pins.LEDs {
		ports = append(ports, Placement{Port: top.LEDPort(i), Pin: led})
	}

	var placed []Placement
	for _, p := range ports {
		if p.Site != "" {
			p.Standard = cmp.Or(p.Standard, "LVCMOS33")
			placed = append(placed, p)
		}
	}
	return placed
}
