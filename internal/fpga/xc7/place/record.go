package main

import (
	"fmt"
	"slices"
	"strings"
)

// record tells every cell its place.
func (p *placer) record() {
	var high netID
	for _, c := range p.cells {
		if c.Type == supplyType {
			high = c.net("Y")
		}
	}
	for i := range p.atoms {
		a := &p.atoms[i]
		for _, m := range a.members {
			m.Attributes[placeAttribute] = p.partName(a, m)
			if letter, isHalf := strings.CutSuffix(m.part, "5LUT"); isHalf {
				var other *cell
				if i := slices.IndexFunc(a.members, func(m member) bool { return m.part == letter+"6LUT" }); i >= 0 {
					other = a.members[i].cell
				}
				shareLUT(m.cell, other, high)
			}
		}
	}
}

func (p *placer) partName(a *atom, m member) string {
	if a.role == fixed {
		return m.part
	}
	site, letter := p.names[a.site], string('A'+rune(a.seat))
	switch {
	case a.role == whole:
		return site + m.part
	case a.role == lookup:
		return site + letter + m.part
	case p.fillsFlop(p.sites[a.site].seats[lookup][a.seat], a.seat):
		return site + letter + "5FF"
	}
	return site + letter + "FF"
}

// fillsFlop reports whether the atom on a LUT's seat has the first of the two flip-flops there.
func (p *placer) fillsFlop(id atomID, seat int8) bool {
	if id == none {
		return false
	}
	a := &p.atoms[id]
	return a.role == lookup && a.controls != 0 || a.filled>>seat&1 == 1
}

// shareLUT rewires two cells to be the halves of one LUT: they have the same five inputs, and the sixth is high.
// The upper one may be nil. The halves of a memory have their inputs in order already.
func shareLUT(lower, upper *cell, high netID) {
	if lower.Attributes[memoryAttribute] == "" {
		var inputs []netID
		for _, lut := range []*cell{lower, upper} {
			if lut != nil {
				inputs = alignInputs(lut, inputs)
			}
		}
		lower.connect("O5", "output", lower.net("O6"))
		lower.Attributes[originalPort+"O5"] = "O"
		lower.disconnect("O6")
	}
	if upper != nil {
		upper.connect("A6", "input", high)
	}
}

// alignInputs moves each input of a LUT to the port that has its index among inputs, to which it adds those that are new.
func alignInputs(lut *cell, inputs []netID) []netID {
	originals := map[netID][]string{}
	for i := range 6 {
		port := fmt.Sprint("A", i+1)
		if id := lut.net(port); id != 0 {
			if originals[id] = append(originals[id], lut.Attributes[originalPort+port]); !slices.Contains(inputs, id) {
				inputs = append(inputs, id)
			}
		}
		lut.disconnect(port)
	}
	for i, id := range inputs {
		if port := fmt.Sprint("A", i+1); originals[id] != nil {
			lut.connect(port, "input", id)
			lut.Attributes[originalPort+port] = strings.Join(originals[id], " ")
		}
	}
	return inputs
}

func (c *cell) connect(port, direction string, id netID) {
	c.Connections[port], c.Directions[port] = []netID{id}, direction
}

func (c *cell) disconnect(port string) {
	delete(c.Connections, port)
	delete(c.Directions, port)
	delete(c.Attributes, originalPort+port)
}
