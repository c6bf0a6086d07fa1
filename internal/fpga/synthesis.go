package fpga

import "strings"

// Synthesis is a run of yosys.
type Synthesis struct {
	Top     string
	Sources []string
	NoDSP   bool
	// Compact trades speed for room, in a family that runs out of logic cells first.
	Compact bool
	// Unguarded says that the design never uses a word that is read as it is written, in any of its memories.
	Unguarded bool
	// KeepHierarchy stops the design from being flattened. That makes it larger, and lets its blocks be counted.
	KeepHierarchy bool
	// Plain leaves out the steps that suit a 7-series netlist to the open placer.
	Plain bool
}

// Synthesizer is how yosys maps to a family, and how to read what it made.
type Synthesizer struct {
	// Commands read the sources and map them to the family's primitives.
	Commands func(Synthesis) []string
	// Library is yosys's name for its models of the primitives.
	Library string
	// Primitives holds the cost of each that the family's tools take.
	Primitives map[string]Cost
	// Flaw says what the open tools would get wrong about a primitive, if anything. It may be nil.
	Flaw func(Cell) string
	// Timing is nil if yosys lacks the delays of some primitives.
	Timing *CellTiming
}

// Cell is a primitive in yosys's netlist.
type Cell interface {
	Kind() string
	Text(parameter string) string
	Number(parameter string) int // 0 if there is none
}

// CellTiming is what it takes to follow a path through the primitives.
type CellTiming struct {
	// Read is the flags and the files with which read_verilog finds their delays.
	Read string
	// ClockBuffer, if not empty, is the command that gives an inner module's clock the buffer that a top's has.
	ClockBuffer string
	IsClocked   func(kind string) bool
	// PassesThrough reports whether an input reaches an output within a cycle.
	PassesThrough func(kind, port string) bool
	// SetupPS approximates a setup time. It only ranks the paths.
	SetupPS func(c Cell, port string) int
}

// ReadVerilog returns the command that reads the sources. Every family starts a block RAM at zero unasked.
func (s Synthesis) ReadVerilog(flags ...string) string {
	return strings.Join(append(append([]string{"read_verilog -DMEMORIES_START_AT_ZERO"}, flags...), s.Sources...), " ")
}

// CollectMemories makes each memory one cell early on. Until then every word's first value is a cell of its own, which
// slows all other steps down.
const CollectMemories = "proc; opt_clean; memory_collect"

// Flag returns a space and the flag if it is wanted, or else nothing.
func Flag(isWanted bool, name string) string {
	if isWanted {
		return " " + name
	}
	return ""
}

// HasPrefix reports whether a primitive's kind starts with any of the prefixes.
func HasPrefix(kind string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(kind, prefix) {
			return true
		}
	}
	return false
}
