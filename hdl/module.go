package hdl

import (
	"math/big"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Module is a piece of hardware under construction.
type Module struct {
	name, instance string
	parent         *Module
	tree           *tree

	clock, reset *node
	asyncReset   *site
	ports        []port
	topNames     ident.Scope // of the top's ports, which are never renamed
	declared     []*node
	kept         []*node
	memories     []*Memory
	children     []*Module
	blackBoxes   []*BlackBox
	claims       []claim
	prints       []printing
	pads         []*Pad
	machines     []*FSM
	pipelines    []*Pipeline

	body        *block
	scope       *block // where statements go now
	parentScope *block // where the parent was when it made the module

	section       string // the heading of what is made now
	parentSection string // that under which the module was made
}

// tree is what a top module shares with all below it.
type tree struct {
	mistakes []moduleMistake
	recorded map[*mistake]bool
	warnings warnings
	allowed  Hazard
	open     []*block // the arms whose bodies are running, in any module
}

type port struct {
	inner *node // an inputPort, or the named value of an output
	outer *node // the parent's view of an output
}

// NewModule returns an empty top module.
func NewModule(name string) *Module {
	m := newModule(name, name, &tree{recorded: map[*mistake]bool{}})
	if !ident.Legal(name) || ident.Reserved(name) {
		m.Errorf("%q cannot name a top module: it is a keyword or no Verilog identifier", name)
	}
	return m
}

func newModule(instance, name string, t *tree) *Module {
	m := &Module{name: name, instance: instance, tree: t, body: &block{}}
	m.scope = m.body
	m.clock = m.declare(inputPort, "clk", Bit).n
	m.reset = m.declare(inputPort, "rst", Bit).n
	return m
}

// Path returns the names of the instances from the top to m, joined by dots.
func (m *Module) Path() string {
	if m.parent == nil {
		return m.instance
	}
	return m.parent.Path() + "." + m.instance
}

// Parent returns the module of which m is a child, or nil for a top.
func (m *Module) Parent() *Module { return m.parent }

// Clock returns the module's implicit clock, to give to a black box or to ClockedBy.
func (m *Module) Clock() Signal { return Signal{n: m.clock} }

// Reset returns the module's implicit reset.
func (m *Module) Reset() Signal { return Signal{n: m.reset} }

func (m *Module) declare(k kind, name string, t Type) Signal {
	if !t.legal() {
		return illegalType(m, t)
	}
	n := &node{kind: k, typ: t, module: m, declaration: m.declaration(name)}
	m.declared = append(m.declared, n)
	return Signal{n: n}
}

func (m *Module) declaration(name string) *declaration {
	return &declaration{name: name, site: m.site(), section: m.section, scope: m.scope}
}

// Section heads all that m declares, sets and instantiates from now on with a comment in the Verilog.
func (m *Module) Section(title string) { m.section = title }

// Input declares an input of the top module. A child gets its inputs from [In].
func (m *Module) Input(name string, t Type) Signal {
	m.claimTopPort(name, "hdl.In")
	return m.declare(inputPort, name, t).with(func(n *node) { m.ports = append(m.ports, port{inner: n}) })
}

// Output declares an output of the top module. A child gets its outputs from [Out].
func (m *Module) Output(name string, value Signal) {
	m.claimTopPort(name, "hdl.Out")
	m.ignoresIfs("output", name)
	m.label(name, value).with(func(n *node) { m.ports = append(m.ports, port{inner: n}) })
}

// claimTopPort refuses names that would need repair, because other people's files refer to these ports.
func (m *Module) claimTopPort(name, alternative string) {
	switch {
	case m.parent != nil:
		m.Errorf("the port %s of a child module must be made with %s", name, alternative)
	case name == "clk" || name == "rst":
		m.Errorf("the port %s is implicit; Module.Clock and Module.Reset return its signal", name)
	case ident.ReservedAtTop(name):
		m.Errorf("%q cannot name a port: it is a reserved word in Verilog, SystemVerilog or Verilator's C++", name)
	case ident.Repair(name) != name:
		m.Errorf("%q cannot name a port: use letters, digits and single underscores", name)
	case name == m.name:
		m.Errorf("the port %s has the name of its module, which Verilator refuses", name)
	case m.topNames.Has(name):
		m.Errorf("there is already a port named %s", name)
	}
	m.topNames.Take(name)
}

// Wire declares a combinational signal, which may be read before it is Set. It must be driven in every case: by one
// unconditional Set, which conditional ones may follow, or in every arm of an If with an Else. A wire declared inside an
// If need only be driven there.
func (m *Module) Wire(name string, t Type) Signal { return m.declare(wire, name, t) }

// Reg declares a register that is zero at power-on and ignores the reset. It keeps its value unless it is Set.
func (m *Module) Reg(name string, t Type) Signal {
	return m.declare(register, name, t).with(func(n *node) { n.value = new(big.Int) })
}

// RegInit declares a register that has the given value at power-on and after a reset.
func (m *Module) RegInit(name string, t Type, value int) Signal {
	return m.RegPowerOn(name, t, value).with(func(n *node) { n.resets = true })
}

// RegPowerOn declares a register that has the given value at power-on and ignores the reset.
func (m *Module) RegPowerOn(name string, t Type, value int) Signal {
	first := Const(t, value)
	if _, bad := meet(m, first); bad.Exists() {
		return bad
	}
	return m.declare(register, name, t).with(func(n *node) { n.value = first.n.value })
}

// Flag returns value one cycle later, through a register that resets to zero.
func (m *Module) Flag(name string, value Signal) Signal {
	m.ignoresIfs("register", name)
	return m.delayed(name, value, true)
}

// delayed makes a register that follows value in every cycle, whatever If is open.
func (m *Module) delayed(name string, value Signal, resets bool) Signal {
	if _, bad := meet(m, value); bad.Exists() {
		return bad
	}
	return m.Reg(name, value.Type()).with(func(n *node) {
		n.resets, n.source = resets, value.n
		m.assign(m.body, n, value.n)
	})
}

// label gives value a name.
func (m *Module) label(name string, value Signal) Signal {
	if _, bad := meet(m, value); bad.Exists() {
		return bad
	}
	return m.declare(named, name, value.Type()).with(func(n *node) { n.args = []*node{value.n} })
}

// Keep saves signals that nothing reads from being swept away, so that they can be probed and traced.
func (m *Module) Keep(signals ...Signal) {
	for _, s := range signals {
		if _, bad := meet(m, s); !bad.Exists() {
			m.kept = append(m.kept, s.n)
		}
	}
}

// Attribute puts a synthesis attribute, such as ASYNC_REG = "TRUE", on a wire or a register.
func (m *Module) Attribute(s Signal, name, value string) {
	switch _, bad := meet(m, s); {
	case bad.Exists():
	case s.n.kind != wire && s.n.kind != named && s.n.kind != register:
		m.Errorf("only a wire or a register can have an attribute")
	case !ident.Legal(name) || ident.Reserved(name):
		m.Errorf("%q cannot name an attribute", name)
	default:
		if slices.ContainsFunc(s.n.attributes, func(a netlist.Attribute) bool { return a.Name == name && a.Value != value }) {
			m.warnf(NameClash, "%s already has the attribute %s, with another value", s.n.name, name)
		}
		s.n.attributes = append(s.n.attributes, netlist.Attribute{Name: name, Value: value})
	}
}
