package xc7

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

//go:embed templates
var templates embed.FS

// programs go into each build folder as source, so that a build needs Go and no copy of the project. Their folders
// there start with an underscore, which keeps Go's ./... out of them.
//
//go:embed fasm2frames/main.go fasm2frames/fasm.go fasm2frames/database.go fasm2frames/assemble.go
//go:embed place/main.go place/design.go place/die.go place/group.go place/graph.go place/timing.go
//go:embed place/spread.go place/solve.go place/seat.go place/anneal.go place/record.go place/router.go
var programs embed.FS

func files(b fpga.Build) (map[string][]byte, error) {
	sources := map[string]string{"tourmaline.xdc": "pins.xdc", "vivado.tcl": "vivado.tcl", "tools.sh": "tools.sh"}
	if b.HasCrossings() {
		sources["crossings.xdc"] = "crossings.xdc"
	}
	if b.Ethernet != nil {
		sources["ethernet.xdc"] = "ethernet.xdc"
	}
	if (view{b}).HasClockPin() {
		sources["clock_pins.py"] = "clock_pins.py.tmpl"
	}
	files, err := fpga.Render(templates, sources, view{b}, commands(b.Synthesis))
	if err != nil {
		return nil, err
	}
	return files, fs.WalkDir(programs, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files["_"+path], err = programs.ReadFile(path)
		}
		return err
	})
}

// view is a Build as the templates see it.
type view struct{ fpga.Build }

// Die returns the folder in the database that has the part's tiles. The smaller parts share the die of a larger one.
func (v view) Die() string {
	device := devicePattern.FindString(v.OpenPart)
	return cmp.Or(map[string]string{"xc7a15t": "xc7a50t", "xc7a35t": "xc7a50t", "xc7a75t": "xc7a100t"}[device], device)
}

var devicePattern = regexp.MustCompile(`^xc7([ak]\d+t|[sz]\d+)`)

// HasClockPin reports whether a pin clocks something with no PLL between them.
func (v view) HasClockPin() bool {
	return slices.ContainsFunc(v.Clocks, func(g fpga.ClockGroup) bool { return g.Ports != nil })
}

// SuitsOurPlacer reports whether the design has no black box but those that make its clocks. Another might have to lie
// beside logic of its own, which the placer knows nothing of.
func (v view) SuitsOurPlacer() bool {
	for _, module := range v.Netlist.All() {
		for _, instance := range module.Instances {
			if !slices.Contains([]string{"", "PLLE2_BASE", "BUFG"}, instance.BlackBox) {
				return false
			}
		}
	}
	return true
}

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
