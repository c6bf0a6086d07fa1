package hdl

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/verilog"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Design is a checked netlist. It never changes, and may be shared between goroutines.
type Design struct{ top *netlist.Module }

// Elaborate checks a top module and all below it. If there are mistakes, the error is an [Errors] with all of them.
func Elaborate(top *Module) (*Design, error) {
	if top.parent != nil {
		top.Errorf("only a top module can be elaborated")
	}
	c := &checker{drivers: drivers{}, mistakes: slices.Clone(top.tree.mistakes), done: map[*node]bool{}}
	c.checkDrivers(top, len(c.mistakes) == 0)
	c.checkLoops(top)
	if len(c.mistakes) == 0 {
		if lowered := lower(top, c); len(c.mistakes) == 0 {
			return &Design{lowered.to}, nil
		}
	}
	return nil, describe(c.mistakes)
}

// Name returns the name of the top module.
func (d *Design) Name() string { return d.top.Name }

// Netlist returns the top module, for tools that analyse or simulate the design.
func (d *Design) Netlist() *netlist.Module { return d.top }

// Port is a port of the top module.
type Port struct {
	Name     string
	Type     Type
	IsOutput bool
}

// Ports returns the ports of the top module: clk and rst if it needs them, then the others as they were declared.
func (d *Design) Ports() []Port {
	ports := make([]Port, len(d.top.Ports))
	for i, p := range d.top.Ports {
		ports[i] = Port{p.Name, Type{p.Width, p.Signed}, p.IsOutput}
	}
	return ports
}

// File is a source file.
type File struct {
	Name string // without a folder, such as "counter.v"
	Text string
}

// Verilog returns a file of Verilog-2005 for each distinct module, the top last. The same design always gives the same bytes.
//
// For a chip without LUT RAM, such as the iCE40, define the macro NO_LUT_RAM when reading the files.
func (d *Design) Verilog() []File { return filesOf(verilog.Print(d.top)) }

// Stubs returns an empty module for each black box, so that the design can be linted without the vendor's library.
func (d *Design) Stubs() []File { return filesOf(verilog.Stubs(d.top)) }

func filesOf(definitions []verilog.Definition) []File {
	var files []File
	for _, definition := range definitions {
		files = append(files, File{definition.Name + ".v", definition.Text})
	}
	return files
}
