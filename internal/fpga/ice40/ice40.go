// Package ice40 is Lattice's iCE40 family.
package ice40

import (
	"embed"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// Family is the iCE40.
var Family = &fpga.Family{
	Name: "ice40", Title: "an iCE40",
	CheckParts: checkParts,
	PLL:        fpga.PLLKind{Most: 2, Legal: isLegal, PowersOfTwo: true, Instantiate: instantiatePLL},
	Fabric:     fpga.Fabric{BlockRAMs: blockRAMs, MultiplierBits: 16, LUTPercent: 130, FFPercent: 75, CellPercent: 93},
	Synthesizer: fpga.Synthesizer{
		Commands: commands, Library: library, Primitives: primitives,
		Timing: &fpga.CellTiming{
			Read: "-DICE40_U " + library, IsClocked: isClocked,
			PassesThrough: func(kind, _ string) bool { return !isClocked(kind) },
			SetupPS:       func(fpga.Cell, string) int { return 0 },
		},
	},
	Files: files,
}

var partPattern = regexp.MustCompile(`^(lp|hx|up|u)[0-9]+k?-[a-z0-9]+$`)

func checkParts(part, _ string) error {
	if !partPattern.MatchString(part) {
		return fmt.Errorf("an iCE40 part is written like up5k-sg48, not %q", part)
	}
	return nil
}

func blockRAMs(words, width int) float64 {
	depth := max(256, 1<<bits.Len(uint(words-1)))
	return float64(fpga.CeilDiv(width*depth, 4096))
}

const library = "+/ice40/cells_sim.v"

func commands(s fpga.Synthesis) []string {
	read := s.ReadVerilog("-DNO_LUT_RAM")
	synth := "synth_ice40" + fpga.Flag(s.Unguarded, "-no-rw-check") + fpga.Flag(!s.NoDSP, "-dsp") +
		fpga.Flag(s.KeepHierarchy, "-noflatten") + " -top " + s.Top
	if !s.Compact {
		return []string{read, synth}
	}
	const mapForArea = "strash;dch,-f;if,-D,12,-C,64,-F,3,-A,4;mfs2;lutpack"
	return []string{
		read,
		synth + " -run :coarse",
		"# Only wide sums get a carry chain. A difference would need a cell for each bit that it inverts.",
		"opt; wreduce",
		"alumacc t:$add r:Y_WIDTH<8 %i t:$sub t:$neg t:$lt t:$le t:$gt t:$ge",
		"techmap t:$alu",
		synth + " -run coarse:map_ram",
		"# Even the smallest memory is a block RAM, if it can be one. Yosys would make it of flip-flops.",
		`setattr -set ram_style "block" r:WR_PORTS=1 r:RD_PORTS=1 %i r:RD_CLK_ENABLE=1'1 %i a:ram_style %d`,
		synth + " -run map_ram:map_luts",
		"# As few LUTs as twelve levels allow. Each round starts from the one before.",
		"abc -lut 4 -script +" + strings.Join(slices.Repeat([]string{mapForArea}, 6), ";"),
		synth + " -run map_luts:",
	}
}

var primitives = map[string]fpga.Cost{
	"SB_LUT4": {LUT: 1}, "SB_RAM40_4K": {BRAM: 1}, "SB_MAC16": {DSP: 1},
	"SB_DFF": {FF: 1}, "SB_DFFE": {FF: 1}, "SB_DFFSR": {FF: 1}, "SB_DFFSS": {FF: 1}, "SB_DFFESR": {FF: 1}, "SB_DFFESS": {FF: 1},
	"SB_DFFR": {FF: 1}, "SB_DFFS": {FF: 1}, "SB_DFFER": {FF: 1}, "SB_DFFES": {FF: 1},
	"SB_CARRY": {}, "SB_IO": {}, "SB_PLL40_PAD": {}, "SB_PLL40_CORE": {},
}

func isClocked(kind string) bool { return fpga.HasPrefix(kind, "SB_DFF", "SB_RAM", "SB_MAC") }

//go:embed templates
var templates embed.FS

func files(b fpga.Build) (map[string][]byte, error) {
	view := struct {
		fpga.Build
		Device, Package string
	}{Build: b}
	view.Device, view.Package, _ = strings.Cut(b.Part, "-")
	return fpga.Render(templates, map[string]string{"tourmaline.pcf": "pins.pcf"}, view, commands(b.Synthesis))
}
