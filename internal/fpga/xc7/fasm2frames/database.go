package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// database is Project X-Ray's description of one part.
type database struct {
	root, part string
	tiles      map[string]tile
	kinds      map[string]features // by type of tile, as they are needed
}

type tile struct {
	Type  string
	Sites map[string]string
	Bits  map[bus]segment
}

// bus is one of the two kinds of frames.
type bus string

const (
	logicBus    bus = "CLB_IO_CLK"
	contentsBus bus = "BLOCK_RAM"
)

// segment is a tile's share of the frames.
type segment struct {
	Base           frameAddress `json:"baseaddr"`
	Frames, Offset int          // the offset is in words
	// Alias says that the tile has the features of another type, whose bits start so many words earlier.
	Alias *struct {
		Type  string
		Sites map[string]string
		Start int `json:"start_offset"`
	}
}

type frameAddress uint32

func (a *frameAddress) UnmarshalText(text []byte) error {
	n, err := strconv.ParseUint(string(text), 0, 32)
	*a = frameAddress(n)
	return err
}

// features maps each feature of a type of tile to its bits. A connection that is always there has none.
type features map[featureBit][]bit

// featureBit is a feature, or one bit of a wide one.
type featureBit struct {
	name  string
	index int
}

// bit is a place within a segment, and what a feature needs there.
type bit struct {
	bus             bus
	frame, position int
	isSet           bool
}

func openDatabase(root, part string) (*database, error) {
	device, err := lookUp(filepath.Join(root, "mapping", "parts.yaml"), part, "device")
	if err != nil {
		return nil, err
	}
	fabric, err := lookUp(filepath.Join(root, "mapping", "devices.yaml"), device, "fabric")
	if err != nil {
		return nil, err
	}
	db := &database{root: root, part: part, kinds: map[string]features{}}
	return db, readJSON(filepath.Join(root, fabric, "tilegrid.json"), &db.tiles)
}

// lookUp reads one value from the database's mappings, which are YAML of two levels.
func lookUp(path, entry, key string) (value string, err error) {
	current := ""
	err = eachLine(path, func(line string) error {
		name, rest, _ := strings.Cut(line, ":")
		switch name, rest = strings.Trim(name, `"'`), strings.Trim(rest, ` "'`); {
		case rest == "":
			current = name
		case current == entry && name == key:
			value = rest
		}
		return nil
	})
	if err == nil && value == "" {
		err = fmt.Errorf("%s does not list %s", path, entry)
	}
	return value, err
}

func readJSON[T any](path string, into *T) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (db *database) featuresOf(kind string) (features, error) {
	if known, ok := db.kinds[kind]; ok {
		return known, nil
	}
	all, name := features{}, strings.ToLower(kind)
	for _, file := range []struct {
		name string
		bus  bus
	}{{"segbits_" + name + ".db", logicBus}, {"segbits_" + name + ".block_ram.db", contentsBus}, {"ppips_" + name + ".db", ""}} {
		err := eachLine(filepath.Join(db.root, file.name), func(line string) error { return all.add(line, file.bus) })
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	db.kinds[kind] = all
	return all, nil
}

// add takes a line such as "TYPE.FEATURE[3] 28_05 !29_14". Without a bus, the feature has no bits.
func (all features) add(line string, on bus) (err error) {
	words := strings.Fields(line)
	_, name, _ := strings.Cut(words[0], ".")
	name, index, isWide := strings.Cut(strings.TrimSuffix(name, "]"), "[")
	key := featureBit{name: name}
	if isWide {
		if key.index, err = strconv.Atoi(index); err != nil {
			return fmt.Errorf("%q is not a feature", words[0])
		}
	}
	if all[key] = nil; on == "" {
		return nil
	}
	for _, word := range words[1:] {
		place, isClear := strings.CutPrefix(word, "!")
		frameText, positionText, _ := strings.Cut(place, "_")
		frame, frameErr := strconv.Atoi(frameText)
		position, positionErr := strconv.Atoi(positionText)
		if frameErr != nil || positionErr != nil {
			return fmt.Errorf("%q is not a bit", word)
		}
		all[key] = append(all[key], bit{on, frame, position, !isClear})
	}
	return nil
}

// banks returns the I/O bank of each tile that has pins, and of each bank's own tile.
func (db *database) banks() (map[string]string, error) {
	var part struct{ IOBanks map[string]string }
	if err := readJSON(filepath.Join(db.root, db.part, "part.json"), &part); err != nil {
		return nil, err
	}
	banks := map[string]string{}
	for bank, place := range part.IOBanks {
		if name := "HCLK_IOI3_" + place; db.tiles[name].Type != "" && bank != configurationBank {
			banks[name] = bank
		}
	}
	file, err := os.Open(filepath.Join(db.root, db.part, "package_pins.csv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	pins, err := csv.NewReader(file).ReadAll()
	if err != nil || len(pins) == 0 || !strings.HasPrefix(strings.Join(pins[0], ","), "pin,bank,site,tile") {
		return nil, errors.Join(fmt.Errorf("%s is not a table of pin, bank, site and tile", file.Name()), err)
	}
	for _, pin := range pins[1:] {
		banks[pin[3]] = pin[1]
	}
	return banks, nil
}

// configurationBank has no pins for a design, and the database gives it another bank's tile.
const configurationBank = "0"
