package synth

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/boards"
)

// Block is a module with all below it.
type Block struct {
	Module   string
	Copies   int // in its parent
	Each     boards.Resources
	Children []Block
}

// packable holds the cost of each primitive that nextpnr packs. Any other is a problem.
var packable = map[string]boards.Resources{
	"INV": {LUT: 1}, "LUT1": {LUT: 1}, "LUT2": {LUT: 1}, "LUT3": {LUT: 1}, "LUT4": {LUT: 1}, "LUT5": {LUT: 1}, "LUT6": {LUT: 1},
	"RAM32M": {LUT: 4}, "RAM64M": {LUT: 4}, "RAM32X1D": {LUT: 2}, "RAM64X1D": {LUT: 2}, "RAM128X1D": {LUT: 4},
	"FDRE": {FF: 1}, "FDSE": {FF: 1}, "RAMB18E1": {BRAM: 0.5}, "RAMB36E1": {BRAM: 1}, "DSP48E1": {DSP: 1},
	"CARRY4": {}, "MUXF7": {}, "MUXF8": {}, "IBUF": {}, "OBUF": {}, "BUFG": {}, "PLLE2_BASE": {},
	"IDDR": {}, "ODDR": {}, "IDELAYE2": {}, "IDELAYCTRL": {}, "BUFIO": {}, "BUFR": {}, "FDRE_1": {FF: 1}, // RGMII's, which are for Vivado

	"CCU2C": {LUT: 2}, "TRELLIS_DPR16X4": {LUT: 6}, "TRELLIS_FF": {FF: 1}, "DP16KD": {BRAM: 1}, "MULT18X18D": {DSP: 1},
	"PFUMX": {}, "L6MUX21": {}, "EHXPLLL": {}, "IDDRX1F": {}, "ODDRX1F": {}, "DELAYG": {},

	"SB_LUT4": {LUT: 1}, "SB_RAM40_4K": {BRAM: 1}, "SB_MAC16": {DSP: 1},
	"SB_DFF": {FF: 1}, "SB_DFFE": {FF: 1}, "SB_DFFSR": {FF: 1}, "SB_DFFSS": {FF: 1}, "SB_DFFESR": {FF: 1}, "SB_DFFESS": {FF: 1},
	"SB_CARRY": {}, "SB_PLL40_PAD": {}, "SB_PLL40_CORE": {},
}

// census walks a netlist and counts its primitives.
type census struct {
	netlist
	primitives map[string]int
	problems   []string
}

// block counts a module of which its parent has copies, and the design has inDesign.
func (c *census) block(name string, copies, inDesign int) Block {
	b := Block{Module: name, Copies: copies}
	children := map[string]int{}
	for _, cell := range c.Modules[name].Cells {
		switch {
		case cell.Type == "$scopeinfo": // newer releases of yosys leave these as notes
		case c.isPrimitive(cell.Type):
			b.Each = b.Each.Plus(packable[cell.Type])
			c.primitives[cell.Type] += inDesign
			c.inspect(name, cell)
		default:
			children[cell.Type]++
		}
	}
	for _, child := range slices.Sorted(maps.Keys(children)) {
		n := children[child]
		counted := c.block(child, n, n*inDesign)
		b.Each, b.Children = b.Each.Plus(counted.Each.Times(n)), append(b.Children, counted)
	}
	return b
}

func (c *census) inspect(module string, cell cell) {
	var problem string
	_, known := packable[cell.Type]
	switch {
	case strings.HasPrefix(cell.Type, "LD"):
		problem = "is a latch"
	case !known:
		problem = "is not a primitive that nextpnr packs"
	case cell.number("WRITE_WIDTH_B") == 72:
		problem = "is 72 bits wide, which yosys miscompiles"
	case strings.HasPrefix(cell.Parameters["RAM_EXTENSION_A"], "LOWER"):
		problem = "is cascaded, which nextpnr-xilinx gets wrong"
	default:
		return
	}
	if problem = fmt.Sprintf("%s in %s %s", cell.Type, module, problem); !slices.Contains(c.problems, problem) {
		c.problems = append(c.problems, problem)
	}
}
