package xc7

import (
	"embed"
	"fmt"
	"io/fs"
	"math/big"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

//go:embed templates
var templates embed.FS

// assembler goes into each build folder as source, so that a build needs Go and no copy of the project.
//
//go:embed fasm2frames/main.go fasm2frames/fasm.go fasm2frames/database.go fasm2frames/assemble.go
var assembler embed.FS

// assemblerFolder starts with an underscore, which keeps Go's ./... out of it.
const assemblerFolder = "_fasm2frames"

func files(b fpga.Build) (map[string][]byte, error) {
	sources := map[string]string{"tourmaline.xdc": "pins.xdc", "vivado.tcl": "vivado.tcl", "tools.sh": "tools.sh"}
	if b.HasCrossings() {
		sources["crossings.xdc"] = "crossings.xdc"
	}
	if b.Ethernet != nil {
		sources["ethernet.xdc"] = "ethernet.xdc"
	}
	files, err := fpga.Render(templates, sources, view{b}, commands(b.Synthesis))
	if err != nil {
		return nil, err
	}
	program, err := fs.ReadDir(assembler, "fasm2frames")
	for _, file := range program {
		if files[assemblerFolder+"/"+file.Name()], err = assembler.ReadFile("fasm2frames/" + file.Name()); err != nil {
			break
		}
	}
	return files, err
}

// view is a Build as the templates see it.
type view struct{ fpga.Build }

func (view) Assembler() string { return assemblerFolder }

// Database returns the part's folder in Project X-Ray's database.
func (v view) Database() string {
	for prefix, folder := range map[string]string{"xc7k": "kintex7", "xc7s": "spartan7", "xc7z": "zynq7"} {
		if strings.HasPrefix(v.Part, prefix) {
			return folder
		}
	}
	return "artix7"
}

// Refusal says why the open tools cannot build the design, if they cannot.
func (v view) Refusal() string {
	if v.Ethernet != nil && v.Ethernet.IsRGMII {
		return "RGMII on this part needs Vivado: nextpnr has no regional clock buffers, and its IDDR has captured nothing on a chip"
	}
	for _, module := range v.Netlist.All() {
		for _, memory := range module.Memories {
			isWritten := slices.ContainsFunc(memory.Ports, func(p netlist.MemoryPort) bool { return p.WriteData != nil })
			hasContents := slices.ContainsFunc(memory.Contents, func(word *big.Int) bool { return word != nil && word.Sign() != 0 })
			if !memory.Block && isWritten && hasContents {
				return fmt.Sprintf("the LUT RAM %s needs Vivado, or to be a block RAM: nextpnr would lose its first contents", memory.Name)
			}
		}
	}
	return ""
}

// Crossing is the paths from one group of clocks to another, which are given by their indices.
type Crossing struct {
	From, To  int
	LongestNS float64 // the shorter period, so that the bits of a Gray code arrive in order
}

// Crossings lists every way from one group to another.
func (v view) Crossings() (crossings []Crossing) {
	for i, from := range v.Clocks {
		for j, to := range v.Clocks {
			if i != j {
				crossings = append(crossings, Crossing{i, j, 1e3 / max(from.MHz, to.MHz)})
			}
		}
	}
	return crossings
}

// RXChangeNS returns the earliest and the latest time after an edge of RGMII's RX clock at which the data for the next
// edge appear. The standard lets a PHY skew them by 0.5 ns either way.
func (v view) RXChangeNS() []float64 {
	nominal := 1e3/fpga.RGMIIMHz/2 - v.Ethernet.PHYRXDelayNS
	return []float64{nominal - 0.5, nominal + 0.5}
}
