package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// smallDie has ten columns of 20 rows: one of block RAM, one of DSPs, and slices of both kinds.
func smallDie() map[string]tile {
	tiles := map[string]tile{}
	for column, kind := range strings.Fields("CLBLL CLBLM BRAM CLBLL CLBLL CLBLM DSP CLBLL CLBLL CLBLM") {
		for row := range 20 {
			if strings.HasPrefix(kind, "CLB") || row%5 == 0 {
				name := fmt.Sprintf("%s_L_X%dY%d", kind, column, row)
				tiles[name] = tile{X: column, Y: row, Type: kind + "_L", Sites: map[string]string{"SITE": ""}}
			}
		}
	}
	return tiles
}

const supply, clock netID = 1, 2

// builder makes a design as nextpnr would pack it.
type builder struct {
	cells map[string]*cell
	last  netID
}

func (b *builder) add(name, kind, original string, inputs map[string]netID, outputs ...string) *cell {
	c := &cell{
		Type: kind, Attributes: map[string]string{originalType: original},
		Directions: map[string]string{}, Connections: map[string][]netID{},
	}
	for port, id := range inputs {
		c.connect(port, "input", id)
	}
	for _, port := range outputs {
		b.last++
		c.connect(port, "output", b.last)
	}
	b.cells[name] = c
	return c
}

func (b *builder) lut(inputs ...netID) netID {
	c := b.add(fmt.Sprint("lut", b.last), lutType, fmt.Sprint("LUT", len(inputs)), nil, "O6")
	for i, id := range inputs {
		c.connect(fmt.Sprint("A", i+1), "input", id)
		c.Attributes[fmt.Sprint(originalPort, "A", i+1)] = fmt.Sprint("I", i)
	}
	return b.last
}

func (b *builder) flop(data, enable netID) netID {
	return b.add(fmt.Sprint("flop", b.last), flopType, "FDRE", map[string]netID{"D": data, "CE": enable, "CK": clock}, "Q").net("Q")
}

// pipeline has every kind of atom. Each stage reads the one before, so a good placement has short wires.
func pipeline(stages int) map[string]*cell {
	random := rand.New(rand.NewPCG(1, 1))
	b := &builder{cells: map[string]*cell{}}
	b.add("supply", supplyType, "", nil, "Y")
	b.add("clock", "BUFGCTRL", "BUFGCTRL", nil, "O")
	word := slices.Repeat([]netID{supply}, 8)
	for stage := range stages {
		pick := func() netID { return word[random.IntN(len(word))] }
		enable, name := []netID{supply, b.lut(pick(), pick())}[stage%2], fmt.Sprint("stage", stage)
		var next []netID
		for carry, inputs := 0, (map[string]netID{"CYINIT": pick()}); carry < 2; carry++ {
			for i := range 4 {
				inputs[fmt.Sprint("S", i)], inputs[fmt.Sprint("DI", i)] = b.lut(pick(), pick(), pick()), b.lut(pick())
			}
			c := b.add(fmt.Sprint(name, "carry", carry), carryType, carryType, inputs, "O0", "O1", "O2", "O3", "CO3")
			inputs = map[string]netID{"CIN": c.net("CO3")}
			next = append(next, b.flop(c.net("O0"), enable), b.flop(b.flop(c.net("O1"), enable), supply),
				b.flop(b.lut(c.net("O2"), pick()), enable), b.flop(c.net("O3"), supply))
		}
		for i := range 4 {
			c := b.add(fmt.Sprint(name, "/DPR", i), lutType, "RAMD64E", map[string]netID{"A1": next[i], "CLK": clock, "WE": enable}, "O6")
			c.Attributes[memoryAttribute], next[i] = "1", b.flop(c.net("O6"), enable)
		}
		if stage%10 == 0 {
			next[4] = b.add(name+"ram", ram36Type, "RAMB36E1", map[string]netID{"DIADI0": next[4]}, "DOADO0").net("DOADO0")
			first := b.add(name+"dsp0", dspType, "DSP48E1", map[string]netID{"A0": next[5]}, "PCOUT0")
			next[5] = b.add(name+"dsp1", dspType, "DSP48E1", map[string]netID{"PCIN0": first.net("PCOUT0")}, "P0").net("P0")
		}
		word = next
	}
	return b.cells
}

// place runs the program, and returns the design before and after, with the log.
func place(t *testing.T, cells map[string]*cell, flags ...string) (before, after *design, log string, err error) {
	t.Helper()
	t.Chdir(t.TempDir())
	rim := &builder{cells: map[string]*cell{}}
	for _, name := range []string{"supply", "clock"} {
		rim.add(name, "", "", nil).Attributes[placeAttribute] = "X0Y0/" + name
	}
	tiles, err := json.Marshal(smallDie())
	check(t, err)
	check(t, os.WriteFile("tiles", tiles, 0o666))
	check(t, (&design{Cells: rim.cells}).write("rim"))
	check(t, (&design{Cells: cells}).write("packed"))
	var said strings.Builder
	flags = append(strings.Fields("--tiles tiles --rim rim --mhz 200 --sweeps 60"), flags...)
	if err := run(append(flags, "packed", "placed"), &said); err != nil {
		return nil, nil, "", err
	}
	before, err = readDesign("packed")
	check(t, err)
	after, err = readDesign("placed")
	check(t, err)
	return before, after, said.String(), nil
}

// spot is a cell's place, taken apart.
type spot struct {
	column, row int
	site, part  string
}

func spotOf(c *cell) (s spot) {
	tile, rest, _ := strings.Cut(c.Attributes[placeAttribute], "/")
	_, _ = fmt.Sscanf(tile, "X%dY%d", &s.column, &s.row) // a bad name gives a spot that fails the checks
	s.site, s.part, _ = strings.Cut(rest, ".")
	return s
}

func (s spot) with(part string) spot { return spot{s.column, s.row, s.site, part} }

func TestAPlacementKeepsTheRulesOfTheDie(t *testing.T) {
	_, d, _, err := place(t, pipeline(30))
	check(t, err)
	taken, enables, bypasses := map[spot]string{}, map[spot]netID{}, map[spot]int{}
	for _, c := range d.cells {
		at := spotOf(c)
		if other := taken[at]; other != "" || at.site == "" {
			t.Errorf("%s is on %v, with %q", c.name, at, other)
		}
		taken[at] = c.name
		switch c.Type {
		case flopType:
			if enable, ok := enables[at.with("")]; ok && enable != c.net("CE") {
				t.Errorf("the slice of %s has two enables", c.name)
			}
			enables[at.with("")] = c.net("CE")
			driver, letter := d.netOn(c, "D").driver, at.part[:1]
			if driver.cell == nil {
				continue // it is idle
			}
			isSum := spotOf(driver.cell) == at.with("CARRY4") && driver.port == fmt.Sprint("O", letter[0]-'A')
			if isDirect := isSum || spotOf(driver.cell) == at.with(letter+"6LUT"); !isDirect || at.part[1] == '5' {
				bypasses[at.with(letter)]++
			}
		case carryType:
			for i, letter := range []string{"A", "B", "C", "D"} {
				sum, carry := d.netOn(c, fmt.Sprint("S", i)).driver, d.netOn(c, fmt.Sprint("DI", i)).driver
				if spotOf(sum.cell) != at.with(letter+"6LUT") || spotOf(carry.cell) != at.with(letter+"5LUT") || carry.port != "O5" {
					t.Errorf("%s is apart from its LUTs", c.name)
				}
			}
			if below := d.netOn(c, "CIN").driver.cell; below == nil {
				bypasses[at.with("A")]++
			} else if spotOf(below) != (spot{at.column, at.row - 1, at.site, at.part}) {
				t.Errorf("%s is not above %s", c.name, below.name)
			}
		case dspType:
			if below := d.netOn(c, "PCIN0").driver.cell; below != nil {
				height := func(s spot) int { return s.row/5*2 + int(s.site[len(s.site)-1]-'0') }
				if height(at) != height(spotOf(below))+1 {
					t.Errorf("%s is not above %s", c.name, below.name)
				}
			}
		case lutType:
			if c.Attributes[memoryAttribute] != "" && (at.column%4 != 1 || at.site != "SLICE_X0Y0") {
				t.Errorf("%s is on %v, which cannot be memory", c.name, at)
			}
		}
	}
	for _, c := range d.cells {
		if c.Attributes[memoryAttribute] != "" && enables[spotOf(c).with("")] != c.net("WE") {
			t.Errorf("the write enable of %s has not claimed its slice's enable", c.name)
		}
	}
	for at, n := range bypasses {
		if n > 1 {
			t.Errorf("%d signals pass %v by", n, at)
		}
	}
}

// operands returns the net of each of a LUT's original inputs.
func operands(c *cell) map[string]netID {
	nets := map[string]netID{}
	for i := range 6 {
		port := fmt.Sprint("A", i+1)
		for _, original := range strings.Fields(c.Attributes[originalPort+port]) {
			nets[original] = c.net(port)
		}
	}
	return nets
}

func TestLUTsKeepTheirMeaningWhenTheyShareInputs(t *testing.T) {
	before, after, _, err := place(t, pipeline(10))
	check(t, err)
	pins := map[spot]netID{}
	for _, was := range before.cells {
		c := after.Cells[was.name]
		if !isPlainLUT(was) {
			continue
		}
		if got, want := operands(c), operands(was); !maps.Equal(got, want) {
			t.Errorf("%s reads %v, want %v", c.name, got, want)
		}
		for port := range c.Connections {
			at := spotOf(c).with(spotOf(c).part[:1] + port)
			if other, ok := pins[at]; ok && other != c.net(port) {
				t.Errorf("%v has two nets", at)
			}
			pins[at] = c.net(port)
		}
		if at := spotOf(c); c.net("O5") != 0 {
			defer func() {
				if pins[at.with(at.part[:1]+"A6")] != supply {
					t.Errorf("the sixth input beside %s is not high", c.name)
				}
			}()
		}
	}
}

func TestWiresAreShortAndSeedsRepeat(t *testing.T) {
	places := func(seed string) (all []spot) {
		_, d, _, err := place(t, pipeline(30), "--seed", seed)
		check(t, err)
		var length, wires float32
		for _, c := range d.cells {
			all = append(all, spotOf(c))
			if driver := d.netOn(c, "A1").driver; driver.cell != nil && driver.Type != supplyType {
				from, to := spotOf(driver.cell), spotOf(c)
				length, wires = length+abs(float32(from.column-to.column))+abs(float32(from.row-to.row)), wires+1
			}
		}
		if length/wires > 3 { // ten at random
			t.Errorf("a wire spans %g tiles on average", length/wires)
		}
		return all
	}
	if first := places("1"); !slices.Equal(first, places("1")) || slices.Equal(first, places("2")) {
		t.Error("a seed does not give one placement of its own")
	}
}

func TestRefusals(t *testing.T) {
	shifter := &builder{cells: pipeline(1), last: 1000}
	shifter.add("shifter", lutType, "SRL16E", nil, "O6")
	for want, cells := range map[string]map[string]*cell{
		"no rule here for shifter, a SRL16E": shifter.cells,
		"too few LUTs":                       pipeline(90),
		"the cell hollow is incomplete":      {"hollow": nil},
	} {
		if _, _, _, err := place(t, cells); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for text, want := range map[string]string{
		"{": "unexpected end", "{}": "no slices", `{"CLBLL_L_X9999999Y1": {"type": "CLBLL_L", "sites": {"a": ""}}}`: "no place",
	} {
		path := filepath.Join(t.TempDir(), "tiles")
		check(t, os.WriteFile(path, []byte(text), 0o666))
		if err := run([]string{"--tiles", path, "--rim", "x", "--mhz", "1", "a", "b"}, io.Discard); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
