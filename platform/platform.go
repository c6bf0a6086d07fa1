// Package platform takes any design to a board.
//
// A design is a function that fills a [Top]. It asks that for clocks and for the board's devices, and [Write] gives it a
// build folder whose constraints follow from what it asked for.
package platform

import (
	"cmp"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// TopModule is the name of the top in Verilog.
const TopModule = "tourmaline_top"

// Top is the top module of a design on a board. Asking it twice for a thing, or for what the board lacks, is a mistake
// at the caller's line, like any other in package hdl.
//
// Its own registers, and those of its children, run on the board's oscillator and have no reset, unless it is told to
// [Top.RunAt] a frequency.
type Top struct {
	*hdl.Module
	Board board.Board

	// NoDSP has the tools build multipliers from LUTs.
	NoDSP bool
	// Compact has yosys map an iCE40 design for the fewest logic cells, at some cost in speed and in block RAMs.
	Compact bool
	// Unguarded makes the promise of [hdl.Memory.Unguarded] for all memories, the small ones too. That saves an iCE40
	// much logic, since it has only block RAM.
	Unguarded bool

	family    *fpga.Family
	simulated bool
	clocking
	pins     []fpga.Pin
	owners   map[string]string // what has each site
	ethernet *fpga.Ethernet
	sources  []hdl.File
}

// Write is [Build] and [Project.Write] for one of [board.Names], or for a description file.
func Write(dir, boardName string, design func(*Top)) (*Project, error) {
	b, err := board.Load(boardName)
	if err != nil {
		return nil, err
	}
	project, err := Build(b, design)
	if err != nil {
		return nil, err
	}
	return project, project.Write(dir)
}

// Build has design fill the top of a board, and checks the result. Its mistakes come as [hdl.Errors].
func Build(b board.Board, design func(*Top)) (*Project, error) {
	// Only a valid description is safe to paste into Tcl and make.
	if err := b.Validate(); err != nil {
		return nil, err
	}
	t := &Top{Board: b}
	elaborated, err := t.elaborate(design)
	if err != nil {
		return nil, err
	}
	groups, err := t.clockGroups(elaborated.Netlist())
	if err != nil {
		return nil, err
	}
	return &Project{Design: elaborated, top: t, clocks: groups}, nil
}

// Simulated is [Build] for package sim, which knows no PLLs and no delay lines. Every clock that the design asks for is
// the input clk, so the test bench chooses the period. Gigabit Ethernet's is the input [NetworkClockPort].
func Simulated(b board.Board, design func(*Top)) (*Project, error) {
	t := &Top{Board: b, simulated: true}
	elaborated, err := t.elaborate(design)
	if err != nil {
		return nil, err
	}
	return &Project{Design: elaborated, top: t}, nil
}

// IsSimulated reports whether the top is for [Simulated]. It may then have ports that are on no pin.
func (t *Top) IsSimulated() bool { return t.simulated }

// Source adds a file of Verilog to the build, such as the definition of a black box. Its name is like "uart.v".
func (t *Top) Source(name, text string) {
	if !sourcePattern.MatchString(name) {
		t.Errorf("a source needs a name of letters, digits, '_' and '-' that ends in .v, not %q", name)
	}
	t.sources = append(t.sources, hdl.File{Name: name, Text: text})
}

func (t *Top) elaborate(design func(*Top)) (*hdl.Design, error) {
	t.Module, t.family, t.owners = hdl.NewModule(TopModule), families.OrFirst(t.Board.Family), map[string]string{}
	t.claim("the oscillator", t.Board.Pins.Clock)
	design(t)
	t.finishClocks()
	t.holdPins()
	return hdl.Elaborate(t.Module)
}

// claim reserves a pin, and reports whether it was free.
func (t *Top) claim(what string, pin board.Pin) bool {
	switch owner := t.owners[pin.Site]; {
	case owner == what:
		t.Errorf("%s is asked for twice", what)
	case owner != "":
		t.Errorf("%s is on the pin %s, which %s has already", what, pin.Site, owner)
	default:
		t.owners[pin.Site] = what
		return true
	}
	return false
}

// place puts the bits of a port on pins that have been claimed, the lowest first. The port's own settings are in port.
func (t *Top) place(port fpga.Pin, pins ...board.Pin) {
	for i, pin := range pins {
		bit := port
		if len(pins) > 1 {
			bit.Port = fmt.Sprintf("%s[%d]", port.Port, i)
		}
		bit.Site, bit.Standard, bit.Pull = pin.Site, cmp.Or(pin.Standard, port.Standard, "LVCMOS33"), string(pin.Pull)
		t.pins = append(t.pins, bit)
	}
}
