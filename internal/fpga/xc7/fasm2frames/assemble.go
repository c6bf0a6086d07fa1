package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/bits"
	"path/filepath"
	"slices"
	"strings"
)

const frameWords = 101

// frame keeps apart the bits that some feature has set, and those that one needs clear.
type frame struct{ set, cleared [frameWords]uint32 }

type frames map[frameAddress]*frame

type assembler struct {
	*database
	frames
	usedPins  map[pinSite]bool
	stepDowns map[string][]string // by tile, the features that say that its bank's voltage is low
}

type pinSite struct{ tile, site string }

// assemble returns all the frames of the part, with the features of a FASM file.
func assemble(db *database, path string) (frames, error) {
	a := &assembler{db, frames{}, map[pinSite]bool{}, map[string][]string{}}
	for _, tile := range db.tiles {
		for _, segment := range tile.Bits {
			for i := range segment.Frames {
				if address := segment.Base + frameAddress(i); a.frames[address] == nil {
					a.frames[address] = new(frame)
				}
			}
		}
	}
	if err := eachLine(path, a.addLine); err != nil {
		return nil, err
	}
	if err := eachLine(filepath.Join(db.root, db.part, "required_features.fasm"), a.addLine); !errors.Is(err, fs.ErrNotExist) && err != nil {
		return nil, err
	}
	return a.frames, a.stepDownBanks()
}

func (a *assembler) addLine(line string) error {
	s, err := parseLine(line)
	if s == nil {
		return err
	}
	if s.value.Sign() == 0 {
		_, _, err := a.find(s.tile, featureBit{s.feature, s.low})
		return err
	}
	for i := range s.value.BitLen() {
		if s.value.Bit(i) == 1 {
			if err := a.enable(s.tile, featureBit{s.feature, s.low + i}); err != nil {
				return err
			}
		}
	}
	if site, rest, ok := strings.Cut(s.feature, "."); ok && hasPins(s.tile) {
		a.usedPins[pinSite{s.tile, site}] = true
		if strings.Contains(rest, "STEPDOWN") {
			a.stepDowns[s.tile] = append(a.stepDowns[s.tile], rest)
		}
	}
	return nil
}

func hasPins(tile string) bool { return strings.Contains(tile, "IOB33") }

// find returns a feature's bits, and how many words before the tile's own they are counted from.
func (a *assembler) find(tileName string, feature featureBit) (found []bit, earlier int, err error) {
	tile, ok := a.tiles[tileName]
	if !ok {
		return nil, 0, fmt.Errorf("%s has no tile %s", a.part, tileName)
	}
	own, err := a.featuresOf(tile.Type)
	if err != nil {
		return nil, 0, err
	}
	found, ok = own[feature]
	if alias := tile.Bits[logicBus].Alias; alias != nil && (!ok || len(found) > 0) {
		borrowed, err := a.featuresOf(alias.Type)
		if err != nil {
			return nil, 0, err
		}
		renamed := feature
		if site, rest, _ := strings.Cut(feature.name, "."); alias.Sites[site] != "" {
			renamed.name = alias.Sites[site] + "." + rest
		}
		found, ok = borrowed[renamed]
		earlier = alias.Start
	}
	if !ok {
		return nil, 0, fmt.Errorf("the database knows no feature %s[%d] in %s", feature.name, feature.index, tileName)
	}
	return found, earlier, nil
}

func (a *assembler) enable(tile string, feature featureBit) error {
	found, earlier, err := a.find(tile, feature)
	for _, b := range found {
		segment, hasFrames := a.tiles[tile].Bits[b.bus]
		address, position := segment.Base+frameAddress(b.frame), 32*(segment.Offset-earlier)+b.position
		f := a.frames[address]
		if !hasFrames || f == nil || position < 0 || position >= 32*frameWords {
			return fmt.Errorf("the database puts %s.%s outside the frames", tile, feature.name)
		}
		mine, others := &f.set, &f.cleared
		if !b.isSet {
			mine, others = others, mine
		}
		word, mask := position/32, uint32(1)<<(position%32)
		if others[word]&mask != 0 {
			return fmt.Errorf("%s.%s conflicts with an earlier feature, over bit %d of frame %#08x", tile, feature.name, position, address)
		}
		mine[word] |= mask
	}
	return err
}

// stepDownBanks tells a whole bank of its low voltage, unused pins included, if any of its pins has been told.
func (a *assembler) stepDownBanks() error {
	if len(a.stepDowns) == 0 {
		return nil
	}
	banks, err := a.banks()
	if err != nil {
		return err
	}
	wanted := map[string][]string{}
	for tile, features := range a.stepDowns {
		wanted[banks[tile]] = append(wanted[banks[tile]], features...)
	}
	var errs []error
	for tile, bank := range banks {
		if len(wanted[bank]) > 0 && strings.HasPrefix(tile, "HCLK") {
			errs = append(errs, a.enable(tile, featureBit{name: "STEPDOWN"}))
		}
		for name := range a.tiles[tile].Sites {
			site := fmt.Sprint("IOB_Y", name[len(name)-1]%2) // the digits alternate as their characters do
			for _, feature := range wanted[bank] {
				if hasPins(tile) && !a.usedPins[pinSite{tile, site}] {
					errs = append(errs, a.enable(tile, featureBit{name: site + "." + feature}))
				}
			}
		}
	}
	return errors.Join(errs...)
}

// write gives each frame a line, as xc7frames2bit reads them.
func (all frames) write(out io.Writer) error {
	w := bufio.NewWriter(out)
	for _, address := range slices.Sorted(maps.Keys(all)) {
		fmt.Fprintf(w, "0x%08X", address)
		separator := ' '
		for _, word := range all[address].set {
			fmt.Fprintf(w, "%c0x%08X", separator, word)
			separator = ','
		}
		fmt.Fprintln(w)
	}
	return w.Flush()
}

// compare checks that a list of a bitstream's bits, from bitread, is exactly those of the frames, and counts them.
func (all frames) compare(path string) (count int, err error) {
	missing := map[frameAddress]*[frameWords]uint32{}
	for address, f := range all {
		words := f.set
		missing[address] = &words
	}
	err = eachLine(path, func(line string) error {
		var address frameAddress
		var word, position uint
		// The numbers have leading zeros, and are decimal but for the first.
		if _, err := fmt.Sscanf(strings.ReplaceAll(line, "_", " "), "bit %x %d %d", &address, &word, &position); err != nil {
			return fmt.Errorf("%.80q is not a bit", line)
		}
		if missing[address] == nil || word >= frameWords || missing[address][word]>>position&1 == 0 {
			return fmt.Errorf("the bitstream sets %s, and the frames do not", line)
		}
		missing[address][word] &^= 1 << position
		count++
		return nil
	})
	for _, address := range slices.Sorted(maps.Keys(missing)) {
		for i, word := range missing[address] {
			if word != 0 && err == nil {
				err = fmt.Errorf("the frames set bit_%08x_%03d_%02d, and the bitstream does not", address, i, bits.TrailingZeros32(word))
			}
		}
	}
	return count, err
}
