// Package fpga says what the project needs to know of a family of FPGAs, and has what the families share.
//
// Each family is a folder below this one, and package families lists them.
package fpga

import (
	"io/fs"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
)

// Family is all that is particular to one kind of FPGA.
type Family struct {
	Name  string // in a board description
	Title string // in a message, with its article

	// CheckParts refuses a part that is not the family's, or one that cannot be routed as openPart, which may be empty.
	CheckParts func(part, openPart string) error
	PullsDown  bool // its pins have pull-down resistors as well as pull-ups

	PLL   PLLKind
	RGMII *RGMII // nil if the family is too slow for Ethernet

	Fabric
	Synthesizer

	// Files returns the constraints and the build scripts, by their paths in the build folder.
	Files func(Build) (map[string][]byte, error)
}

// Fabric is what a resource model needs to know.
type Fabric struct {
	// BlockRAMs returns what a memory takes, if it is no deeper than 1,024 words.
	BlockRAMs    func(words, width int) float64
	HasLUTRAM    bool
	TrueDualPort bool // both ports of a block RAM can write
	// MultiplierBits is the widest signed operand of one DSP.
	MultiplierBits int
	// LUTPercent is the LUTs that a build has for a hundred in the model's blocks. FFPercent is the flip-flops that a
	// pipelined design then has for a hundred of the family's LUTs.
	LUTPercent, FFPercent int
	// PlacedPercent is the share of its LUTs that the placer has room for, or 0 for the usual limit.
	PlacedPercent int
	// RoutedLUTs is the size of the largest design that the open tools have built, or 0 if no preset is much larger.
	RoutedLUTs int
	// CellPercent is the share of its logic cells that can be routed, if a LUT and a flip-flop share a cell; or else 0.
	CellPercent int
}

// Cost is what a primitive takes.
type Cost struct {
	LUT  int
	FF   int
	BRAM float64
	DSP  int
}

// RGMII moves the edges of an Ethernet port's clocks to between the changes of its data.
type RGMII struct {
	// Clocks returns those that the port needs beside its own: [Skew]'s Late and Calibration, or none.
	Clocks func(Delays) ([]Clock, error)
	// Receive samples pins at both edges of the PHY's clock. It returns the clock for the logic that takes the samples.
	Receive func(m *hdl.Module, s Skew, clock, pins hdl.Signal) (hdl.Signal, ddr.Pair)
	// SendClock returns the pin of the delayed TX clock, given its halves in step with those of the data.
	SendClock func(m *hdl.Module, name string, s Skew, halves ddr.Pair) hdl.Signal
}

// The clocks of RGMII at a gigabit, and of MII at 100 Mbit/s.
const (
	RGMIIMHz = 125
	MIIMHz   = 25
)

// Delays are those that the FPGA adds to the clock that it sends, and to the data and the clock that it receives.
type Delays struct{ TXClockNS, RXDataNS, RXClockNS float64 }

// Skew is the delays with the clocks that make them.
type Skew struct {
	Delays
	Late, Calibration, Unlocked hdl.Signal
}

// Primitive adds a black box whose model for the simulators is models/MODULE.v.
func Primitive(m *hdl.Module, models fs.FS, instance, module string) *hdl.BlackBox {
	text, err := fs.ReadFile(models, "models/"+module+".v")
	if err != nil {
		m.Errorf("%v", err)
	}
	return m.BlackBox(instance, module).Verilog(string(text))
}

// CeilDiv divides, rounding up.
func CeilDiv(a, b int) int { return (a + b - 1) / b }
