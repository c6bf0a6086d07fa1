package xc7

import (
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

const library = "+/xilinx/cells_sim.v"

// commands is synth_xilinx, with steps between its own that suit the netlist to nextpnr. Identical modules are mapped
// once, as far as the LUTs.
func commands(s fpga.Synthesis) []string {
	// nextpnr cannot pack long shift registers, and places wide multiplexers slowly.
	synth := "synth_xilinx -nosrl" + fpga.Flag(!s.Plain, "-nowidelut") + fpga.Flag(s.NoDSP, "-nodsp") + " -top " + s.Top
	if s.Plain {
		return []string{s.ReadVerilog(), synth}
	}
	mapping := []string{
		s.ReadVerilog(),
		synth + " -run :prepare",
		fpga.CollectMemories,
		synth + " -run prepare:coarse",
		"# Comparisons become LUTs. A carry chain costs the placer two cells for each bit.",
		"alumacc t:$lt t:$le t:$gt t:$ge",
		"techmap t:$alu",
		synth + " -run coarse:map_ffs",
		"# The flip-flops of a slice share their enable and their reset, so one that few of them have becomes logic.",
		"dfflegalize -cell $_DFFE_?P?P_ 01 -cell $_SDFFE_?P?P_ 01 -cell $_DLATCH_?P?_ 01 -mince 4 -minsrst 8",
		"opt_merge",
	}
	flattening := []string{
		"# After the LUTs are made, flattening would put one net on two inputs of a LUT, which crashes nextpnr.",
		"flatten", "opt_expr", "opt_clean",
	}
	luts := []string{
		synth + " -run map_ffs:check",
		"# Each flip-flop with an inverted enable has an inverter of its own by now, and so could share no slice.",
		"opt_merge -share_all t:INV t:LUT*",
		"opt_clean",
	}
	finish := []string{"hierarchy -check -top " + s.Top, "stat", "blackbox =A:whitebox"}
	if s.KeepHierarchy {
		return slices.Concat(mapping, luts, finish)
	}
	return slices.Concat(mapping, flattening, luts, holdBuffers, finish)
}

var holdBuffers = []string{
	"# A block RAM's data inputs must hold for 0.67 ns, which is longer than a flip-flop beside it takes, and nextpnr",
	"# mends no hold time. So a LUT goes between them. To reach those pins alone, the RAMs are a module for a moment.",
	"splitnets",
	"select -set data t:RAMB* %ci1:+[DIADI,DIBDI,DIPADIP,DIPBDIP] w:* %i",
	"select -set launched t:FD* %co1:+[Q] w:* %i",
	"setattr -set too_early 1 @data @launched %i",
	"submod -name block_rams t:RAMB*",
	"iopadmap -bits -inpad hold_buffer O:I0 block_rams/a:too_early",
	"setattr -unset keep t:hold_buffer",
	"setparam -set INIT 2'b10 -type LUT1 t:hold_buffer",
	"flatten",
	"opt_clean",
	"# The flip-flops bear the names, which makes the netlist far smaller.",
	"rename -wire t:FD*",
	"setattr -unset src",
	"opt_clean -purge",
}

var primitives = map[string]fpga.Cost{
	"INV": {LUT: 1}, "LUT1": {LUT: 1}, "LUT2": {LUT: 1}, "LUT3": {LUT: 1}, "LUT4": {LUT: 1}, "LUT5": {LUT: 1}, "LUT6": {LUT: 1},
	"RAM32M": {LUT: 4}, "RAM64M": {LUT: 4}, "RAM32X1D": {LUT: 2}, "RAM64X1D": {LUT: 2}, "RAM128X1D": {LUT: 4},
	"FDRE": {FF: 1}, "FDSE": {FF: 1}, "FDCE": {FF: 1}, "FDPE": {FF: 1},
	"RAMB18E1": {BRAM: 0.5}, "RAMB36E1": {BRAM: 1}, "DSP48E1": {DSP: 1},
	"CARRY4": {}, "MUXF7": {}, "MUXF8": {}, "IBUF": {}, "OBUF": {}, "IOBUF": {}, "OBUFT": {}, "BUFG": {}, "PLLE2_BASE": {},
	// RGMII's, which are for Vivado.
	"IDDR": {}, "ODDR": {}, "IDELAYE2": {}, "IDELAYCTRL": {}, "BUFIO": {}, "BUFR": {}, "FDRE_1": {FF: 1},
}

func flaw(c fpga.Cell) string {
	switch {
	case strings.HasPrefix(c.Kind(), "LD"):
		return "is a latch"
	case c.Number("WRITE_WIDTH_B") == 72:
		return "is 72 bits wide, which yosys miscompiles"
	case strings.HasPrefix(c.Text("RAM_EXTENSION_A"), "LOWER"):
		return "is cascaded, which nextpnr-xilinx gets wrong"
	}
	return ""
}

var timing = &fpga.CellTiming{
	Read:        library + " +/xilinx/cells_xtra.v", // RGMII's primitives are in the second
	ClockBuffer: "clkbufmap -buf BUFG O:I",
	IsClocked:   isClocked, PassesThrough: passesThrough, SetupPS: setupPS,
}

func isClocked(kind string) bool { return fpga.HasPrefix(kind, "FD", "RAM", "DSP") }

func isLUTRAM(kind string) bool {
	return strings.HasPrefix(kind, "RAM") && !strings.HasPrefix(kind, "RAMB")
}

func passesThrough(kind, port string) bool {
	if isLUTRAM(kind) {
		return port != "ADDRD" && fpga.HasPrefix(port, "A", "DPRA")
	}
	return !isClocked(kind)
}

// setupPS follows yosys's library.
func setupPS(c fpga.Cell, port string) int {
	switch kind := c.Kind(); {
	case strings.HasPrefix(kind, "FD"):
		return map[string]int{"CE": 109, "R": 404, "S": 404}[port]
	case isLUTRAM(kind) && port == "WE":
		return 654
	case isLUTRAM(kind):
		return 400
	case strings.HasPrefix(kind, "RAMB") && strings.HasPrefix(port, "DI"):
		return 737
	case strings.HasPrefix(kind, "RAMB"):
		return 566
	case port == "PCIN":
		return 1025
	case kind != "DSP48E1" || len(port) > 1:
		return 0
	case c.Number(port+"REG") > 0:
		return 300
	case c.Number("MREG") > 0 || port == "C":
		return 1400
	}
	return 2700
}
