package hdl

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/verilog"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Design is a checked netlist. It never changes, and may be shared between goroutines.
type Design struct {
	top  *netlist.Module
	bare *netlist.Module // without the checks
	*findings
}

// findings stand behind a pointer, which keeps Design comparable.
type findings struct {
	warnings   []Warning
	portClocks map[string]string
}

// Elaborate checks a top module and all below it. If there are mistakes, the error is an [Errors] with all of them.
func Elaborate(top *Module) (*Design, error) {
	if top.parent != nil {
		top.Errorf("only a top module can be elaborated")
	}
	c := &checker{
		drivers: drivers{}, done: map[*node]bool{}, segments: map[*node][]*node{}, pads: map[*Pad]*netlist.Pad{},
		mistakes: slices.Clone(top.tree.mistakes), warnings: slices.Clone(top.tree.warnings),
	}
	c.checkDrivers(top, len(c.mistakes) == 0)
	c.checkLoops(top)
	c.checkBlackBoxes(top)
	if len(c.mistakes) == 0 {
		c.checkStages(top)
		if lowered := lower(top, c); len(c.mistakes) == 0 {
			return newDesign(lowered), nil
		}
	}
	return nil, describe(c.mistakes)
}

func newDesign(l *lowering) *Design {
	d := &Design{top: l.to, bare: l.to.WithoutChecks(), findings: &findings{portClocks: l.checkCrossings()}}
	if rst := d.top.Reset; rst != nil && rst.Op == netlist.Input && d.bare.Reset == nil {
		// Only checks read the reset, and a test bench should meet the same design with them as without.
		rst.Op, rst.Args = netlist.Wire, []*netlist.Node{l.node(False.n)}
		d.top.Ports = slices.DeleteFunc(d.top.Ports, func(p netlist.Port) bool { return p.Node == rst })
		d.top.Signals = append(d.top.Signals, rst)
	}
	l.checkAsyncResets()
	d.warnings = l.warnings.describe()
	return d
}

// Warnings returns what is probably a mistake although it makes legal hardware. [Module.Allow] says that it is meant.
func (d *Design) Warnings() []Warning { return slices.Clone(d.warnings) }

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
// [Design.Pads] has the inouts.
func (d *Design) Ports() []Port {
	ports := make([]Port, 0, len(d.bare.Ports))
	for _, p := range d.bare.Ports {
		if p.Pad == nil {
			ports = append(ports, Port{p.Name, Type{p.Width, p.Signed}, p.IsOutput})
		}
	}
	return ports
}

// ClockOf returns the name of the clock that launches an output or captures an input, in a design with several clocks.
// It is empty unless there is exactly one.
func (d *Design) ClockOf(port string) string { return d.portClocks[port] }

// File is a source file.
type File struct {
	Name string // without a folder, such as "counter.v"
	Text string
}

// Verilog returns a file of Verilog-2005 for each distinct module, the top last. The same design always gives the same bytes.
//
// For a chip without LUT RAM, such as the iCE40, define the macro NO_LUT_RAM when reading the files.
func (d *Design) Verilog() []File { return filesOf(verilog.Print(d.bare, verilog.Synthesis)) }

// RenamedVerilog is Verilog with each module, the top too, under the name that rename gives it, such as one with a
// prefix that lets it stand beside other designs. Black boxes keep their names.
func (d *Design) RenamedVerilog(rename func(module string) string) []File {
	return filesOf(verilog.PrintRenamed(d.bare, verilog.Synthesis, rename))
}

// SimulationVerilog is Verilog with the assertions, assumptions and prints, and with what the black boxes bring.
// A check that fails prints its Go file and line, and calls $finish. The top has the port clk if a check needs it.
func (d *Design) SimulationVerilog() []File {
	return filesOf(slices.Concat(verilog.Brought(d.top), verilog.Print(d.top, verilog.Simulation)))
}

// ProofVerilog is Verilog with the checks as statements for yosys, labelled check__0 and so on in the order of
// [netlist.Module.All]. If there are several clocks, each is a bit that says whether it has an edge in this step.
func (d *Design) ProofVerilog() []File {
	if len(d.top.Edges()) > 1 {
		return filesOf(verilog.Print(d.top, verilog.ProofOfClocks))
	}
	return filesOf(verilog.Print(d.top, verilog.Proof))
}

// Stubs returns an empty module for each black box, so that the design can be linted without the vendor's library.
func (d *Design) Stubs() []File { return filesOf(verilog.Stubs(d.top)) }

func filesOf(definitions []verilog.Definition) []File {
	var files []File
	for _, definition := range definitions {
		files = append(files, File{definition.Name + ".v", definition.Text})
	}
	return files
}
