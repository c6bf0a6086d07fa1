// Package constraints writes the constraints and build scripts of the accelerator's board top.
//
// Package platform does that for any design, and new programs should use it.
package constraints

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Build is a board top to be built.
type Build struct {
	Board   boards.Board
	Sources []string // the Verilog files, relative to the output folder
	NoDSP   bool
}

// Files returns the constraints and the scripts by file name.
func Files(b Build) (map[string][]byte, error) {
	// The pins and the clocks are the same whatever the core, so the smallest serves.
	core := protocol.Config{Capacity: 64, CoordBits: 8, Metric: golden.Manhattan, Lanes: 1, Clusters: 8, NoDSP: b.NoDSP}
	project, err := top.Project(b.Board, core)
	if err != nil {
		return nil, err
	}
	return project.Scripts(b.Sources)
}

// Placement puts a port of the top on a pin.
type Placement struct {
	Port string
	boards.Pin
	Fast     bool    // an output that needs the fast slew rate
	ClockMHz float64 // of a clock that comes in here
}

// PeriodNS returns the period of the pin's clock.
func (p Placement) PeriodNS() float64 { return 1e3 / p.ClockMHz }
