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
	sources := " " + strings.Join(s.Sources, " ")
	top := " -top " + s.Top
	switch s.Family {
	case boards.ICE40:
		// Logic cells are what an iCE40 runs out of. Carry chains waste some, and so would guards against reading
		// a word as it is written, which only the refiners rely on.
		synth := "synth_ice40 -nocarry -no-rw-check" + flag(!s.NoDSP, "-dsp") + flag(s.KeepHierarchy, "-noflatten")
		return []string{"read_verilog -DNO_LUT_RAM" + sources, synth + top}
	case boards.ECP5:
		// Identical engines are mapped once, as far as the LUTs, which gain from seeing across modules.
		synth := "synth_ecp5 -abc9 -nowidelut -noflatten" + flag(s.NoDSP, "-nodsp") + top
		commands := []string{"read_verilog" + sources, synth + " -run :map_luts"}
		if !s.KeepHierarchy {
			commands = append(commands, "flatten", "opt_expr", "opt_clean")
		}
		// The script's last step is slow, and gives cells names that mislead. Registers get their own instead.
		return append(commands, synth+" -run map_luts:check", "rename -wire t:TRELLIS_FF", "hierarchy -check"+top, "blackbox =A:whitebox", "stat")
	}
	// nextpnr-xilinx cannot pack long shift-register chains, and yosys 0.23 aborts on most block RAMs with -abc9.
	return []string{"read_verilog" + sources, "synth_xilinx -nosrl" + flag(s.NoDSP, "-nodsp") + top}
}

func flag(isWanted bool, name string) string {
	if isWanted {
		return " " + name
	}
	return ""
}
