package constraints

import (
	"strings"

	"github.com/tourmaline-hdl/tourmaline/boards"
)

// Synthesis is a run of yosys. The generated builds and the resource report share it, so they count the same netlist.
type Synthesis struct {
	Family  boards.Family
	Top     string
	Sources []string
	NoDSP   bool
	// KeepHierarchy stops an iCE40 or ECP5 design from being flattened, which makes it larger.
	// A 7-series design always keeps it, so that identical engines are mapped once.
	KeepHierarchy bool
}

// Commands returns the yosys commands that read the sources and map them to the family's primitives.
func (s Synthesis) Commands() []string {
	// nextpnr-xilinx cannot pack long shift-register chains, and yosys 0.23 aborts on most block RAMs with -abc9.
	read, synth := "read_verilog", "synth_xilinx -nosrl"
	var finish []string
	switch {
	case s.Family == boards.ICE40:
		// Logic cells are what an iCE40 runs out of. Carry chains waste some, and so would guards against reading
		// a word as it is written, which only the refiners rely on.
		read, synth = "read_verilog -DNO_LUT_RAM", "synth_ice40 -nocarry -no-rw-check"
		if !s.NoDSP {
			synth += " -dsp"
		}
		if s.KeepHierarchy {
			synth += " -noflatten"
		}
	case s.Family == boards.ECP5:
		synth = "synth_ecp5 -abc9 -nowidelut"
		if s.NoDSP {
			synth += " -nodsp"
		}
		if s.KeepHierarchy {
			synth += " -noflatten"
		}
		// The last step of the script gives cells names that mislead, and takes long. Registers get their own instead.
		synth += " -run :check"
		finish = []string{"rename -wire t:TRELLIS_FF", "hierarchy -check", "blackbox =A:whitebox", "stat"}
	case s.NoDSP:
		synth += " -nodsp"
	}
	return append([]string{read + " " + strings.Join(s.Sources, " "), synth + " -top " + s.Top}, finish...)
}
