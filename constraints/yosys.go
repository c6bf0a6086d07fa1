package constraints

import (
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// Synthesis is a run of yosys.
type Synthesis struct {
	Family  boards.Family
	Top     string
	Sources []string
	NoDSP   bool
	// KeepHierarchy stops the design from being flattened, which makes it larger.
	KeepHierarchy bool
}

// Commands returns the yosys commands that read the sources and map them to the family's primitives.
func (s Synthesis) Commands() []string {
	return families.OrFirst(s.Family).Commands(fpga.Synthesis{
		Top: s.Top, Sources: s.Sources, NoDSP: s.NoDSP, Compact: true, KeepHierarchy: s.KeepHierarchy,
	})
}
