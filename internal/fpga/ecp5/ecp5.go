// Package ecp5 is Lattice's ECP5 family.
package ecp5

import (
	"embed"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// Family is the ECP5.
var Family = &fpga.Family{
	Name: "ecp5", Title: "an ECP5",
	CheckParts: checkParts, PullsDown: true,
	PLL:   fpga.PLLKind{Most: 4, Legal: isLegal, Instantiate: instantiatePLL},
	RGMII: &fpga.RGMII{Clocks: rgmiiClocks, Receive: receive, SendClock: sendClock},
	// Its LUTs have four inputs, and its adders and LUT RAMs take more of them.
	Fabric: fpga.Fabric{
		BlockRAMs: blockRAMs, HasLUTRAM: true, TrueDualPort: true, MultiplierBits: 18, LUTPercent: 164, FFPercent: 85,
	},
	// yosys has no delays for its block RAMs and multipliers.
	Synthesizer: fpga.Synthesizer{Commands: commands, Library: "+/ecp5/cells_sim.v", Primitives: primitives},
	Files:       files,
}

// blockRAMs returns the DP16KDs of a memory, in the best of the shapes that have two full ports.
func blockRAMs(words, width int) float64 {
	fewest := fpga.CeilDiv(words, 16384) * width
	for depth, bits := range map[int]int{1024: 18, 2048: 9, 4096: 4, 8192: 2} {
		fewest = min(fewest, fpga.CeilDiv(words, depth)*fpga.CeilDiv(width, bits))
	}
	return float64(fewest)
}

// commands maps identical modules once, as far as the LUTs, which gain from seeing across modules.
func commands(s fpga.Synthesis) []string {
	top := " -top " + s.Top
	synth := "synth_ecp5 -abc9 -nowidelut -noflatten" + fpga.Flag(s.NoDSP, "-nodsp") + top
	commands := []string{s.ReadVerilog(), synth + " -run :coarse", fpga.CollectMemories, synth + " -run coarse:map_luts"}
	if !s.KeepHierarchy {
		commands = append(commands, "flatten", "opt_expr", "opt_clean")
	}
	// The script's last step is slow, and gives cells names that mislead. Registers get their own instead.
	return append(commands, synth+" -run map_luts:check", "rename -wire t:TRELLIS_FF", "hierarchy -check"+top,
		"blackbox =A:whitebox", "stat")
}

var primitives = map[string]fpga.Cost{
	"LUT4": {LUT: 1}, "CCU2C": {LUT: 2}, "TRELLIS_DPR16X4": {LUT: 6}, "TRELLIS_FF": {FF: 1},
	"DP16KD": {BRAM: 1}, "MULT18X18D": {DSP: 1},
	"PFUMX": {}, "L6MUX21": {}, "EHXPLLL": {}, "IDDRX1F": {}, "ODDRX1F": {}, "DELAYG": {},
}

//go:embed templates
var templates embed.FS

func files(b fpga.Build) (map[string][]byte, error) {
	part, err := ParsePart(b.Part)
	if err != nil {
		return nil, err
	}
	routed, err := ParsePart(b.OpenPart)
	if err != nil {
		return nil, err
	}
	variant := map[string]string{"UM": "um-", "UM5G": "um5g-"}[routed.Variant]
	view := struct {
		fpga.Build
		Routed, Device string // nextpnr's flags for the part that it routes and times, and the die of the bitstream
	}{b, fmt.Sprintf("--%s%sk --package %s --speed %s", variant, routed.Size, routed.Package, routed.Speed), part.Device()}
	return fpga.Render(templates, map[string]string{"tourmaline.lpf": "pins.lpf"}, view, commands(b.Synthesis))
}
