// Package xc7 is AMD's 7 series: Artix-7, and Spartan-7, Kintex-7 and Zynq as far as the tools know them.
package xc7

import "github.com/tourmaline-hdl/tourmaline/internal/fpga"

// Family is the 7 series.
var Family = &fpga.Family{
	Name: "xc7", Title: "a 7-series part",
	CheckParts: func(_, _ string) error { return nil }, // Vivado knows more of them than we do
	PullsDown:  true,
	// Above 10, some releases of nextpnr-xilinx write a wrong lock table.
	PLL:   fpga.PLLKind{Most: 10, Legal: isLegal, SafeMultiplier: 10, Instantiate: instantiatePLL},
	RGMII: &fpga.RGMII{Clocks: rgmiiClocks, Receive: receive, SendClock: sendClock},
	Fabric: fpga.Fabric{
		BlockRAMs: blockRAMs, HasLUTRAM: true, TrueDualPort: true, MultiplierBits: 18, LUTPercent: 107, FFPercent: 132,
		// A carry or a LUT RAM takes a whole slice, so at 80% nine in ten of the LUTs' seats are taken.
		PlacedPercent: 80, RoutedLUTs: 103_000,
	},
	Synthesizer: fpga.Synthesizer{Commands: commands, Library: library, Primitives: primitives, Flaw: flaw, Timing: timing},
	Files:       files,
}

// blockRAMs counts in RAMB36s, of which a RAMB18 is half.
func blockRAMs(_, width int) float64 {
	if width <= 18 {
		return 0.5
	}
	return float64(fpga.CeilDiv(width, 36))
}
