// Package boards sizes the accelerator to a board. Package [board] reads the descriptions, and knows nothing of tours.
package boards

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// Default is the board that the commands assume.
const Default = "arty-a7-200"

// MaxLEDs is the number of states that the board top can show.
const MaxLEDs = 4

// Board is a [board.Board] that the accelerator can be sized to.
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

	Connectors map[string]board.Connector `toml:"connectors"`
}

// Names lists the built-in boards.
func Names() []string { return board.Names() }

// Load returns the built-in board of that name, or else reads a description: a file, or a folder with a board.toml.
func Load(nameOrPath string) (Board, error) {
	description, err := board.Load(nameOrPath)
	if err != nil {
		return Board{}, err
	}
	b := fromDescription(description)
	if err := b.Validate(); err != nil {
		return Board{}, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	return b, nil
}

// Read reads and checks a description.
func Read(r io.Reader) (Board, error) {
	description, err := board.Read(r)
	b := fromDescription(description)
	return b, cmp.Or(err, b.Validate())
}

// Validate reports the first thing that is wrong with the description, or that the accelerator misses in it.
func (b Board) Validate() error {
	switch err := b.Description().Validate(); {
	case err != nil:
		return err
	case b.CoreMHz == 0:
		return errors.New("the core clock must be 1 to 450 MHz, not 0")
	case b.Baud == 0:
		return errors.New("the baud rate must be at least 1200, not 0")
	case b.Transport == Ethernet:
		_, err := b.PHY.Station()
		return err
	case b.Pins.RX.Site == "":
		return errors.New(`pins.rx needs a site such as "E3" or "35", for the serial link`)
	}
	return nil
}

// Description returns the board as any other design sees it.
func (b Board) Description() board.Board {
	return board.Board{
		Version: b.Version, Base: b.Base, Name: b.Name, Note: b.Note,
		Family: b.Family, Part: b.Part, OpenPart: b.OpenPart, Loader: b.Loader, ConfigVolts: b.ConfigVolts,
		OscillatorMHz: b.OscillatorMHz, CoreMHz: b.CoreMHz, Baud: b.Baud, Bridge: b.Bridge, Transport: b.Transport,
		Resources: b.Resources, Pins: b.Pins, Connectors: b.Connectors,
		PHY: board.PHY(b.PHY),
	}
}

func fromDescription(b board.Board) Board {
	return Board{
		Version: b.Version, Base: b.Base, Name: b.Name, Note: b.Note,
		Family: b.Family, Part: b.Part, OpenPart: b.OpenPart, Loader: b.Loader, ConfigVolts: b.ConfigVolts,
		OscillatorMHz: b.OscillatorMHz, CoreMHz: b.CoreMHz, Baud: b.Baud, Bridge: b.Bridge, Transport: b.Transport,
		Resources: b.Resources, Pins: b.Pins, Connectors: b.Connectors,
		PHY: PHY(b.PHY),
	}
}
