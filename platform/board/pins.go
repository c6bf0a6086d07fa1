package board

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// Pins says where a board has its oscillator and its simple devices. All but the clock are optional.
type Pins struct {
	Clock    Pin   `toml:"clock"`
	Reset    Pin   `toml:"reset"` // a button; a design also resets itself at power-up
	RX       Pin   `toml:"rx"`    // into the FPGA
	TX       Pin   `toml:"tx"`
	LEDs     []Pin `toml:"leds"`
	Buttons  []Pin `toml:"buttons"`
	Switches []Pin `toml:"switches"`

	// Held pins are driven by every design: high, or low if they are active low. Their names are those of their ports.
	Held map[string]Pin `toml:"held"`
}

// Pin is a package pin.
type Pin struct {
	Site      string `toml:"site"`
	Standard  string `toml:"standard"`   // I/O standard, unless on an iCE40; LVCMOS33 if empty
	ActiveLow bool   `toml:"active_low"` // for buttons, switches, LEDs and held pins
	PLLPad    bool   `toml:"pll_pad"`    // for an iCE40's clock, if the pin is the PLL's own
	Pull      Pull   `toml:"pull"`
}

// Pull is the resistor that a pin has inside the FPGA, if any.
type Pull string

// The resistors.
const (
	PullUp   Pull = "up"
	PullDown Pull = "down"
)

// Connector is a header, such as a Pmod socket. Its pins count from 0, and leave out those of power.
type Connector struct {
	Sites    []string `toml:"sites"`
	Standard string   `toml:"standard"`
}

// Pin returns one of the connector's pins.
func (c Connector) Pin(index int) Pin { return Pin{Site: c.Sites[index], Standard: c.Standard} }

// These patterns keep a description's words inert in Tcl, make and the shell.
var (
	sitePattern     = regexp.MustCompile(`^[A-Z]{0,2}[0-9]{1,3}$`)
	standardPattern = regexp.MustCompile(`^[A-Z0-9_]{0,24}$`)
	portPattern     = regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)
)

// pinUse is a pin and its key in a description.
type pinUse struct {
	key string
	Pin
}

func listed(key string, pins []Pin) (uses []pinUse) {
	for i, pin := range pins {
		uses = append(uses, pinUse{fmt.Sprintf("%s[%d]", key, i), pin})
	}
	return uses
}

func given(uses ...pinUse) []pinUse {
	return slices.DeleteFunc(uses, func(u pinUse) bool { return u.Site == "" })
}

// statusLEDs is the number of LEDs that must have pins of their own.
const statusLEDs = 4

// essentials lists the pins that nearly every design has, beside those of its link.
func (p Pins) essentials() []pinUse {
	return slices.Concat([]pinUse{{"pins.clock", p.Clock}}, given(pinUse{"pins.reset", p.Reset}),
		listed("pins.leds", p.LEDs[:min(len(p.LEDs), statusLEDs)]))
}

// validatePins lets all but the essentials share a site, as a button on a connector does. A design then has one of them.
func (b Board) validatePins() error {
	p := b.Pins
	for _, u := range []pinUse{{"pins.clock", p.Clock}, {"pins.rx", p.RX}, {"pins.tx", p.TX}} {
		if u.ActiveLow {
			return fmt.Errorf("%s cannot be active_low", u.key)
		}
	}
	essentials := p.essentials()
	if p.RX.Site != "" || p.TX.Site != "" {
		essentials = append(essentials, pinUse{"pins.rx", p.RX}, pinUse{"pins.tx", p.TX})
	}
	others := slices.Concat(listed("pins.leds", p.LEDs), listed("pins.buttons", p.Buttons), listed("pins.switches", p.Switches))
	held, connectors := slices.Sorted(maps.Keys(p.Held)), slices.Sorted(maps.Keys(b.Connectors))
	for _, name := range slices.Concat(held, connectors) {
		if !portPattern.MatchString(name) {
			return fmt.Errorf("a connector or a held pin needs a name such as \"pmod_a\", not %q", name)
		}
	}
	for _, name := range held {
		others = append(others, pinUse{"pins.held." + name, p.Held[name]})
	}
	for _, name := range connectors {
		for i := range b.Connectors[name].Sites {
			others = append(others, pinUse{fmt.Sprintf("connectors.%s.sites[%d]", name, i), b.Connectors[name].Pin(i)})
		}
	}
	return cmp.Or(b.validateEach(slices.Concat(essentials, others)), validateApart(essentials))
}

func (b Board) validateEach(uses []pinUse) error {
	for _, u := range uses {
		switch {
		case !sitePattern.MatchString(u.Site):
			return fmt.Errorf("%s needs a site such as \"E3\" or \"35\", not %q", u.key, u.Site)
		case !standardPattern.MatchString(u.Standard):
			return fmt.Errorf("%s needs a standard such as \"LVCMOS33\", not %q", u.key, u.Standard)
		case !b.Family.Has(u.Pull):
			return fmt.Errorf("%s may pull %q, or %q unless on an iCE40, not %q", u.key, PullUp, PullDown, u.Pull)
		}
	}
	return nil
}

// Has reports whether the family's pins have such a resistor. All can do without one.
func (f Family) Has(pull Pull) bool {
	return pull == "" || pull == PullUp || pull == PullDown && families.OrFirst(f).PullsDown
}

func validateApart(uses []pinUse) error {
	taken := map[string]string{}
	for _, u := range uses {
		if taken[u.Site] != "" {
			return fmt.Errorf("%s and %s are both on %s", taken[u.Site], u.key, u.Site)
		}
		taken[u.Site] = u.key
	}
	return nil
}
