package board

import (
	"embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
)

//go:embed */board.toml
var builtIn embed.FS

// Names lists the built-in boards.
func Names() []string {
	folders, _ := builtIn.ReadDir(".") // an embedded root always exists
	var names []string
	for _, folder := range folders {
		names = append(names, folder.Name())
	}
	return names
}

// Load returns the built-in board of that name, or else reads a description: a file, or a folder with a board.toml.
func Load(nameOrPath string) (Board, error) {
	info, err := os.Stat(nameOrPath)
	looksLikeName := !strings.ContainsAny(nameOrPath, `./\`)
	if slices.Contains(Names(), strings.ToLower(nameOrPath)) || err != nil && looksLikeName {
		return lookup(nameOrPath)
	}
	path := nameOrPath
	if err == nil && info.IsDir() {
		path = filepath.Join(path, "board.toml")
	}
	file, err := os.Open(path)
	if err != nil {
		return Board{}, fmt.Errorf("cannot read the board description: %w", err)
	}
	defer file.Close()
	board, err := Read(file)
	if err != nil {
		return Board{}, fmt.Errorf("%s: %w", path, err)
	}
	return board, nil
}

func lookup(name string) (Board, error) {
	file, err := builtIn.Open(strings.ToLower(name) + "/board.toml")
	if err != nil {
		return Board{}, fmt.Errorf("unknown board %q%s: the boards are %s",
			name, suggest.Hint(name, Names()), strings.Join(Names(), ", "))
	}
	defer file.Close()
	return Read(file)
}

// Read reads and checks a description.
func Read(r io.Reader) (Board, error) {
	const limit = 1 << 16
	text, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return Board{}, err
	}
	if len(text) > limit {
		return Board{}, fmt.Errorf("a board description is at most %d bytes", limit)
	}
	var head struct {
		Version int
		Base    string
	}
	keys, err := toml.Decode(string(text), &head)
	if err != nil {
		return Board{}, err
	}
	if head.Version != FormatVersion {
		return Board{}, fmt.Errorf("the description must say version = %d, the only format that this release reads", FormatVersion)
	}

	var board Board
	if head.Base != "" {
		if board, err = lookup(head.Base); err != nil {
			return Board{}, fmt.Errorf("base: %w", err)
		}
		board.forgetReplaced(keys)
	}
	if keys, err = toml.Decode(string(text), &board); err != nil {
		return Board{}, err
	}
	if unknown := keys.Undecoded(); len(unknown) > 0 {
		return Board{}, fmt.Errorf("unknown key %q", unknown[0].String())
	}
	return board, board.Validate()
}

// forgetReplaced drops what would be wrong to inherit from a base beside the keys that a file gives.
func (b *Board) forgetReplaced(keys toml.MetaData) {
	if keys.IsDefined("part") {
		b.OpenPart, b.Note, b.ConfigVolts = "", "", 0
		b.Pins.Buttons, b.Pins.Switches, b.Pins.Held, b.Connectors = nil, nil, nil, nil
		b.Pins.LEDs = b.Pins.LEDs[:min(len(b.Pins.LEDs), statusLEDs)]
		b.PHY.Collision, b.PHY.Carrier = Pin{}, Pin{}
	}
	if keys.IsDefined("pins", "rx") || keys.IsDefined("pins", "tx") {
		b.Bridge = ""
	}
	if keys.IsDefined("pins") {
		b.Note = ""
	}
	if keys.IsDefined("ethernet", "interface") {
		b.PHY = PHY{}
	}
	for key, list := range map[string]*[]Pin{"leds": &b.Pins.LEDs, "buttons": &b.Pins.Buttons, "switches": &b.Pins.Switches} {
		if keys.IsDefined("pins", key) {
			*list = nil
		}
	}
	if keys.IsDefined("pins", "held") {
		b.Pins.Held = nil
	}
}
