// Package board describes FPGA boards: their parts, their oscillators, and what is on their pins.
//
// Each built-in board is a folder here with a board.toml; docs/boards.md gives the format.
package board

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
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
	CoreMHz       float64 `toml:"core_mhz"` // a clock that suits a large design; optional
	Baud          int     `toml:"baud"`     // optional
	Bridge        Bridge  `toml:"bridge"`   // optional

	Transport Transport `toml:"transport"`
	PHY       PHY       `toml:"ethernet"`

	Resources Resources `toml:"resources"`
	Pins      Pins      `toml:"pins"`

	Connectors map[string]Connector `toml:"connectors"`
}

// namePattern keeps a description's words inert in Tcl, make and the shell.
var namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$`)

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
	family, err := families.Named(b.Family)
	switch {
	case strings.ContainsFunc(b.Note, breaksLine):
		return errors.New("note must be one line of text, without control characters")
	case strings.Contains(b.Note, `\`):
		return errors.New("note must have no backslash")
	case err != nil:
		return err
	case !slices.Contains([]float64{0, 1.5, 1.8, 2.5, 3.3}, b.ConfigVolts):
		return fmt.Errorf("config_volts must be 1.5, 1.8, 2.5 or 3.3, not %g", b.ConfigVolts)
	case !(b.OscillatorMHz >= 1 && b.OscillatorMHz <= 800):
		return fmt.Errorf("oscillator_mhz must be 1 to 800, not %g", b.OscillatorMHz)
	case b.CoreMHz != 0 && !(b.CoreMHz >= 1 && b.CoreMHz <= 450):
		return fmt.Errorf("the core clock must be 1 to 450 MHz, not %g", b.CoreMHz)
	case b.Baud != 0 && b.Baud < 1200:
		return fmt.Errorf("the baud rate must be at least 1200, not %d", b.Baud)
	case b.Resources.LUT <= 0 || b.Resources.FF <= 0 || !(b.Resources.BRAM > 0) || b.Resources.DSP < 0:
		return errors.New("resources must give the device's lut, ff and bram, and its dsp if it has any")
	}
	return cmp.Or(family.CheckParts(b.Part, b.OpenPart), b.Bridge.validate(), b.validatePins(), b.validateTransport())
}

// breaksLine reports whether a character could end a comment in a generated file, or hide what follows it.
func breaksLine(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}
