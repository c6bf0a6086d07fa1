package synth

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// Block is a module with all below it.
type Block struct {
	Module   string
	Copies   int // in its parent
	Each     boards.Resources
	Children []Block
}

// census walks a netlist and counts its primitives.
type census struct {
	netlist
	family     *fpga.Family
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
			b.Each = b.Each.Plus(boards.Resources(c.family.Primitives[cell.Type]))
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
	if c.family.Flaw != nil {
		problem = c.family.Flaw(cell)
	}
	if _, known := c.family.Primitives[cell.Type]; !known && problem == "" {
		problem = "is not a primitive that nextpnr packs"
	}
	if problem == "" {
		return
	}
	if problem = fmt.Sprintf("%s in %s %s", cell.Type, module, problem); !slices.Contains(c.problems, problem) {
		c.problems = append(c.problems, problem)
	}
}
