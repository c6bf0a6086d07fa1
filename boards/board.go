// Package boards describes FPGA boards, and sizes the core to fit them.
//
// Each built-in board is a folder here with a board.toml; docs/boards.md gives the format.
package boards

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// FormatVersion is the version of the description format.
const FormatVersion = 1

// Family is a kind of FPGA with its own primitives and tools.
type Family string

// The families.
const (
	Series7 Family = "xc7"
	ICE40   Family = "ice40"
	ECP5    Family = "ecp5"
)

// Board is a board description.
type Board struct {
	Version int    `toml:"version"`
	Base    string `toml:"base"` // a built-in board that supplies whatever the file leaves out
	Name    string `toml:"name"`
	Note    string `toml:"note"` // what a user must know; repeated in the generated files

	Family   Family `toml:"family"`
	Part     string `toml:"part"`      // as its maker writes it; for an iCE40, DEVICE-PACKAGE as nextpnr does
	OpenPart string `toml:"open_part"` // what nextpnr is to route for, if that differs
	Loader   string `toml:"loader"`    // openFPGALoader's name for the board, if it has one

	ConfigVolts float64 `toml:"config_volts"` // of a 7-series part's configuration bank; optional

	OscillatorMHz float64 `toml:"oscillator_mhz"`
	CoreMHz       float64 `toml:"core_mhz"`
	Baud          int     `toml:"baud"`
	Bridge        Bridge  `toml:"bridge"` // optional

	Transport Transport `toml:"transport"`
	PHY       PHY       `toml:"ethernet"`

	Resources Resources `toml:"resources"`
	Pins      Pins      `toml:"pins"`
}

// Pins places the ports of the board top.
type Pins struct {
	Clock Pin   `toml:"clock"`
	Reset Pin   `toml:"reset"` // optional: the design also resets itself at power-up
	RX    Pin   `toml:"rx"`    // into the FPGA
	TX    Pin   `toml:"tx"`
	LEDs  []Pin `toml:"leds"`
}

// MaxLEDs is the number of states that the board top can show.
const MaxLEDs = 4

// Pin is a package pin.
type Pin struct {
	Site      string `toml:"site"`
	Standard  string `toml:"standard"`   // I/O standard, unless on an iCE40; LVCMOS33 if empty
	ActiveLow bool   `toml:"active_low"` // for the reset and the LEDs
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

// These patterns keep a description's words inert in Tcl, make and the shell.
var (
	namePattern      = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$`)
	sitePattern      = regexp.MustCompile(`^[A-Z]{0,2}[0-9]{1,3}$`)
	standardPattern  = regexp.MustCompile(`^[A-Z0-9_]{0,24}$`)
	ice40PartPattern = regexp.MustCompile(`^(lp|hx|up|u)[0-9]+k?-[a-z0-9]+$`)
)

// Validate reports the first thing that is wrong with the description.
func (b Board) Validate() error {
	for _, word := range []struct {
		key, value string
		optional   bool
	}{{"name", b.Name, false}, {"part", b.Part, false}, {"open_part", b.OpenPart, true}, {"loader", b.Loader, true}} {
		if !namePattern.MatchString(word.value) && !(word.optional && word.value == "") {
			return fmt.Errorf("%s must be a word of letters, digits, '.', '_' and '-', not %q", word.key, word.value)
		}
	}
	switch {
	case strings.ContainsFunc(b.Note, func(r rune) bool { return r == '\\' || !unicode.IsPrint(r) }):
		return errors.New("note must be one line of text without a backslash")
	case b.Family != Series7 && b.Family != ECP5 && b.Family != ICE40:
		return fmt.Errorf("family must be %q, %q or %q, not %q", Series7, ECP5, ICE40, b.Family)
	case !slices.Contains([]float64{0, 1.5, 1.8, 2.5, 3.3}, b.ConfigVolts):
		return fmt.Errorf("config_volts must be 1.5, 1.8, 2.5 or 3.3, not %g", b.ConfigVolts)
	case b.Family == ICE40 && !ice40PartPattern.MatchString(b.Part):
		return fmt.Errorf("an iCE40 part is written like up5k-sg48, not %q", b.Part)
	case !(b.OscillatorMHz >= 1 && b.OscillatorMHz <= 800):
		return fmt.Errorf("oscillator_mhz must be 1 to 800, not %g", b.OscillatorMHz)
	case !(b.CoreMHz >= 1 && b.CoreMHz <= 450):
		return fmt.Errorf("the core clock must be 1 to 450 MHz, not %g", b.CoreMHz)
	case b.Baud < 1200:
		return fmt.Errorf("the baud rate must be at least 1200, not %d", b.Baud)
	case b.Resources.LUT <= 0 || b.Resources.FF <= 0 || b.Resources.BRAM <= 0 || b.Resources.DSP < 0:
		return errors.New("resources must give the device's lut, ff and bram, and its dsp if it has any")
	}
	if b.Family == ECP5 {
		if err := b.validateECP5Parts(); err != nil {
			return err
		}
	}
	return cmp.Or(b.Bridge.validate(), b.Pins.validate(b.Family), b.validateTransport())
}

func (p Pins) validate(family Family) error {
	if len(p.LEDs) > MaxLEDs {
		return fmt.Errorf("pins.leds has %d pins, but the design drives at most %d", len(p.LEDs), MaxLEDs)
	}
	for _, u := range []pinUse{{"pins.clock", p.Clock}, {"pins.rx", p.RX}, {"pins.tx", p.TX}} {
		if u.ActiveLow {
			return fmt.Errorf("%s cannot be active_low", u.key)
		}
	}
	return validateUses(family, append(p.uses(), pinUse{"pins.rx", p.RX}, pinUse{"pins.tx", p.TX}))
}

// pinUse is a pin and its key in a description.
type pinUse struct {
	key string
	Pin
}

// uses lists the pins that every transport has.
func (p Pins) uses() []pinUse {
	uses := []pinUse{{"pins.clock", p.Clock}}
	if p.Reset.Site != "" {
		uses = append(uses, pinUse{"pins.reset", p.Reset})
	}
	for i, led := range p.LEDs {
		uses = append(uses, pinUse{fmt.Sprintf("pins.leds[%d]", i), led})
	}
	return uses
}

func validateUses(family Family, uses []pinUse) error {
	taken := map[string]string{}
	for _, u := range uses {
		switch {
		case !sitePattern.MatchString(u.Site):
			return fmt.Errorf("%s needs a site such as \"E3\" or \"35\", not %q", u.key, u.Site)
		case !standardPattern.MatchString(u.Standard):
			return fmt.Errorf("%s needs a standard such as \"LVCMOS33\", not %q", u.key, u.Standard)
		case u.Pull != "" && u.Pull != PullUp && (u.Pull != PullDown || family == ICE40):
			return fmt.Errorf("%s may pull %q, or %q unless on an iCE40, not %q", u.key, PullUp, PullDown, u.Pull)
		case taken[u.Site] != "":
			return fmt.Errorf("%s and %s are both on %s", taken[u.Site], u.key, u.Site)
		}
		taken[u.Site] = u.key
	}
	return nil
}
