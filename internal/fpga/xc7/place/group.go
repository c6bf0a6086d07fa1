package main

import (
	"fmt"
	"strings"
)

// nextpnr's types of cells.
const (
	lutType    = "SLICE_LUTX"
	flopType   = "SLICE_FFX"
	carryType  = "CARRY4"
	ram36Type  = "RAMB36E1_RAMB36E1"
	ram18Type  = "RAMB18E1_RAMB18E1"
	dspType    = "DSP48E1_DSP48E1"
	groundType = "PSEUDO_GND"
	supplyType = "PSEUDO_VCC"
)

// The attributes that we read or write.
const (
	placeAttribute  = "NEXTPNR_BEL"
	originalType    = "X_ORIG_TYPE"
	originalPort    = "X_ORIG_PORT_"
	syncAttribute   = "X_FFSYNC"
	memoryAttribute = "X_LUT_AS_DRAM"
)

type atomID int32

type role uint8

const (
	lookup role = iota // a LUT, and perhaps a flip-flop that it feeds
	flop               // a flip-flop on its own
	whole              // all that a site has, but perhaps its seats for a flop
	fixed              // a pin, or a part of a clock
)

// controlSet numbers a clock, an enable and a reset. It is 0 for an atom with no flip-flop.
type controlSet int32

// atom is cells that move together.
type atom struct {
	role     role
	kind     siteKind
	seat     int8
	needsRAM bool
	barred   uint8 // a bit for each seat that a whole atom leaves no flop
	filled   uint8 // a bit for each LUT whose own flip-flop a whole atom has
	controls controlSet
	site     siteID
	block    int32
	members  []member
}

// member is a cell, and the part of the site that it goes on. A lookup's and a flop's follow from their seats.
type member struct {
	*cell
	part string
}

// controls is what the flip-flops of a slice must agree on.
type controls struct {
	clock, enable, reset netID
	isSync               bool
	inversions           string
}

type grouper struct {
	*placer
	sets map[controls]controlSet
}

// group puts every cell into an atom.
func (p *placer) group(rim *design) error {
	g := grouper{p, map[controls]controlSet{}}
	var halves []*cell
	for _, c := range p.cells {
		switch {
		case c.Type == carryType && p.netOn(c, "CIN").driver.cell == nil:
			g.addChain(c, "CO3", "CIN", g.addCarry)
		case c.Type == dspType && p.netOn(c, "PCIN0").driver.port != "PCOUT0":
			g.addChain(c, "PCOUT0", "PCIN0", func(c *cell) atomID { return g.addWhole(multiplier, member{c, "DSP48E1"}) })
		case c.Type == ram36Type:
			g.addBlock(g.addWhole(blockRAM, member{c, "RAMB36_X0Y0.RAMB36E1"}))
		case c.Type == ram18Type:
			halves = append(halves, c)
		case c.Type == lutType && (strings.HasSuffix(c.name, "/DPR0") || strings.HasSuffix(c.name, "/DPR0_0")):
			g.addLUTRAM(c.name[:strings.LastIndex(c.name, "/")])
		}
	}
	g.pairHalves(halves)
	for _, c := range p.cells {
		if c.atom == none && isPlainLUT(c) {
			g.addLookup(c)
		}
	}
	for _, c := range p.cells {
		if c.atom != none {
			continue
		}
		if isPlainFlop(c) {
			g.add(atom{role: flop, controls: g.controlsOf(c)}, member{cell: c})
		} else if err := g.addFixed(c, rim.Cells[c.name]); err != nil {
			return err
		}
	}
	return nil
}

func isPlainLUT(c *cell) bool {
	return c.Type == lutType && strings.HasPrefix(c.Attributes[originalType], "LUT") && c.net("O5") == 0
}

func isPlainFlop(c *cell) bool {
	return c.Type == flopType && strings.HasPrefix(c.Attributes[originalType], "FD")
}

func (g grouper) add(a atom, members ...member) atomID {
	id := atomID(len(g.atoms))
	for _, m := range members {
		m.atom = id
	}
	a.site, a.block, a.members = none, none, members
	g.atoms, g.at = append(g.atoms, a), append(g.at, point{})
	return id
}

func (g grouper) addWhole(kind siteKind, members ...member) atomID {
	return g.add(atom{role: whole, kind: kind}, members...)
}

func (g grouper) addBlock(atoms ...atomID) {
	for _, id := range atoms {
		g.atoms[id].block = int32(len(g.blocks))
	}
	g.blocks = append(g.blocks, atoms)
}

func (g grouper) addChain(first *cell, out, in string, add func(*cell) atomID) {
	var atoms []atomID
	for c := first; c != nil && c.atom == none; c = g.onlyUser(c, out, in) {
		atoms = append(atoms, add(c))
	}
	g.addBlock(atoms...)
}

// addCarry takes the LUTs that nextpnr has put before a carry, and the flip-flops that its sums alone feed.
func (g grouper) addCarry(c *cell) atomID {
	a, members := atom{role: whole}, []member{{c, "CARRY4"}}
	if c.net("CYINIT") != 0 {
		a.barred = 1 // it comes in where the first flop's data would
	}
	for i, letter := range []string{"A", "B", "C", "D"} {
		for _, input := range [][2]string{{"S", "6LUT"}, {"DI", "5LUT"}} {
			if lut := g.netOn(c, fmt.Sprint(input[0], i)).driver.cell; lut != nil && isPlainLUT(lut) {
				members = append(members, member{lut, letter + input[1]})
			}
		}
		ff := g.onlyUser(c, fmt.Sprint("O", i), "D")
		if ff != nil && isPlainFlop(ff) && (a.controls == 0 || a.controls == g.controlsOf(ff)) {
			a.controls, a.filled = g.controlsOf(ff), a.filled|1<<i
			members = append(members, member{ff, letter + "FF"})
		}
	}
	return g.add(a, members...)
}

// addLUTRAM takes the LUTs that nextpnr has made of a RAM64M or a RAM32M.
func (g grouper) addLUTRAM(name string) {
	var members []member
	for i, letter := range []string{"A", "B", "C", "D"} {
		for _, half := range [][2]string{{"", "6LUT"}, {"_1", "6LUT"}, {"_0", "5LUT"}} {
			if lut := g.Cells[fmt.Sprint(name, "/DPR", i, half[0])]; lut != nil {
				members = append(members, member{lut, letter + half[1]})
			}
		}
	}
	g.addBlock(g.add(atom{role: whole, needsRAM: true, barred: 0b1111}, members...))
}

// pairHalves lets two RAMB18s share a site if they are in one instance of a module, which the start of their names tells.
func (g grouper) pairHalves(halves []*cell) {
	const depth = 6 // of a refiner in the board top
	owner := func(c *cell) string {
		path := strings.Split(c.name, ".")
		return strings.Join(path[:min(depth, len(path))-1], ".")
	}
	for len(halves) > 0 {
		members := []member{{halves[0], "RAMB18_X0Y0.RAMB18E1"}}
		if len(halves) > 1 && owner(halves[0]) == owner(halves[1]) {
			members = append(members, member{halves[1], "RAMB18_X0Y1.RAMB18E1"})
		}
		g.addBlock(g.addWhole(blockRAM, members...))
		halves = halves[len(members):]
	}
}

func (g grouper) addLookup(lut *cell) {
	for _, user := range g.netOn(lut, "O6").users {
		if user.port == "D" && isPlainFlop(user.cell) {
			g.add(atom{role: lookup, controls: g.controlsOf(user.cell)}, member{lut, "6LUT"}, member{user.cell, "FF"})
			return
		}
	}
	g.add(atom{role: lookup}, member{lut, "6LUT"})
}

func (g grouper) addFixed(c, placed *cell) (err error) {
	if placed == nil || c.Type == lutType || c.Type == flopType || placed.Attributes[placeAttribute] == "" {
		return fmt.Errorf("there is no rule here for %s, a %s", c.name, c.Attributes[originalType])
	}
	part := placed.Attributes[placeAttribute]
	id := g.add(atom{role: fixed}, member{c, part})
	g.at[id], err = g.near(part)
	return err
}

func (g grouper) controlsOf(ff *cell) controlSet {
	key := controls{clock: ff.net("CK"), enable: ff.net("CE"), reset: ff.net("SR"), isSync: ff.Attributes[syncAttribute] != ""}
	if parameters := string(ff.Parameters); strings.Contains(parameters, "INVERTED") {
		key.inversions = parameters
	}
	if g.sets[key] == 0 {
		g.sets[key] = controlSet(len(g.sets) + 1)
	}
	return g.sets[key]
}
