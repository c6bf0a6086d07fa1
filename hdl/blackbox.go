package hdl

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// BlackBox is an instance of a module that is defined elsewhere, such as a vendor's PLL.
// To be simulated, it needs [BlackBox.Verilog] for Icarus and Verilator, and [BlackBox.Model] for the Go simulator.
type BlackBox struct {
	*declaration // of the instance
	module       *Module
	definition   string
	names        ident.Scope
	parameters   []netlist.Parameter
	pins         []pin
	verilog      string
	model        Model
}

type pin struct {
	name     string
	node     *node
	isOutput bool
	isClock  bool
	isInOut  bool
}

// The types of a black box's behaviour in Go.
type (
	Model = netlist.Model
	Pins  = netlist.Pins
	Pin   = netlist.Pin
)

// BlackBox adds an instance of an outside module. The names of that module, its ports and its parameters are printed
// as they are given.
func (m *Module) BlackBox(instanceName, moduleName string) *BlackBox {
	m.ignoresIfs("black box", instanceName)
	b := &BlackBox{declaration: m.declaration(instanceName), module: m, definition: moduleName}
	m.blackBoxes = append(m.blackBoxes, b)
	if !ident.Legal(moduleName) || ident.Reserved(moduleName) {
		m.Errorf("%q cannot name a black box", moduleName)
	}
	return b
}

// Int sets an integer parameter.
func (b *BlackBox) Int(name string, value int) *BlackBox {
	if value != int(int32(value)) { // tools cut a plain number to 32 bits
		return b.set(name, fmt.Sprintf("64'sh%x", uint64(value)))
	}
	return b.set(name, strconv.Itoa(value))
}

// Real sets a real parameter.
func (b *BlackBox) Real(name string, value float64) *BlackBox {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		b.module.Errorf("the parameter %s cannot be %v", name, value)
	}
	literal := strconv.FormatFloat(value, 'f', -1, 64)
	if !strings.Contains(literal, ".") {
		literal += ".0"
	}
	return b.set(name, literal)
}

// Text sets a string parameter.
func (b *BlackBox) Text(name, value string) *BlackBox { return b.set(name, ident.Quote(value)) }

// Bits sets a parameter to a sized constant, such as 4'b0010.
func (b *BlackBox) Bits(name string, width int, value uint64) *BlackBox {
	meet(b.module, Const(U(width), value))
	return b.set(name, strconv.Itoa(width)+"'b"+strconv.FormatUint(value, 2))
}

// BitsBig is Bits for any width, such as the 256 bits of a block RAM's contents.
func (b *BlackBox) BitsBig(name string, width int, value *big.Int) *BlackBox {
	meet(b.module, ConstBig(U(width), value))
	return b.set(name, fmt.Sprintf("%d'h%x", width, value))
}

func (b *BlackBox) set(name, literal string) *BlackBox {
	b.claim(name)
	b.parameters = append(b.parameters, netlist.Parameter{Name: name, Literal: literal})
	return b
}

// Attribute puts a synthesis attribute on the instance.
func (b *BlackBox) Attribute(name, value string) *BlackBox {
	b.claim(name)
	b.attributes = append(b.attributes, netlist.Attribute{Name: name, Value: value})
	return b
}

// Input connects a signal to an input port.
func (b *BlackBox) Input(port string, value Signal) *BlackBox { return b.connect(port, value, false) }

// Clock is Input for a port at whose edges the box acts. If there is one such clock, the other ports belong to it, and
// are checked for crossings.
func (b *BlackBox) Clock(port string, clock Signal) *BlackBox {
	return b.connect(port, condition("a clock", clock), true)
}

func (b *BlackBox) connect(port string, value Signal, isClock bool) *BlackBox {
	if b.scope != b.module.scope {
		b.module.ignoresIfs("input", port)
	}
	b.claim(port)
	if _, bad := meet(b.module, value); !bad.Exists() {
		b.pins = append(b.pins, pin{name: port, node: value.n, isClock: isClock})
	}
	return b
}

// Verilog gives Icarus and Verilator the text that defines the module. It serves every instance of that module, and
// is no part of [Design.Verilog].
func (b *BlackBox) Verilog(text string) *BlackBox {
	b.verilog = text
	return b
}

// Model gives the Go simulator the behaviour of this instance.
func (b *BlackBox) Model(model Model) *BlackBox {
	b.model = model
	return b
}

// Output returns the signal of an output port.
func (b *BlackBox) Output(port string, t Type) Signal {
	b.claim(port)
	return b.module.declare(childOutput, b.name+"_"+strings.ToLower(port), t).with(func(n *node) {
		b.pins = append(b.pins, pin{name: port, node: n, isOutput: true})
	})
}

func (b *BlackBox) claim(name string) {
	switch {
	case !ident.Legal(name) || ident.Reserved(name):
		b.module.Errorf("%q cannot name a port or a parameter", name)
	case b.names.Has(name):
		b.module.Errorf("%s of %s is given twice", name, b.name)
	}
	b.names.Take(name)
}
