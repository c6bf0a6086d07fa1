package hdl

import (
	"cmp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// lowering turns one checked module into its netlist.
type lowering struct {
	netlist.Builder
	*checker
	from     *Module
	to       *netlist.Module
	nodes    map[*node]*netlist.Node
	memories map[*Memory]*netlist.Memory
	ports    map[*node]*netlist.Node // by the port's inner node
	children []*lowering
}

func lower(m *Module, c *checker) *lowering {
	l := &lowering{
		checker: c, from: m, to: &netlist.Module{Name: m.name, AsyncReset: m.asyncResetSite() != nil},
		nodes: map[*node]*netlist.Node{}, memories: map[*Memory]*netlist.Memory{}, ports: map[*node]*netlist.Node{},
	}
	for _, mem := range m.memories {
		l.memories[mem] = &netlist.Memory{
			Name: mem.name, Width: mem.word.width, AddressWidth: mem.address.width,
			Block: mem.style == BlockRAM, Unguarded: mem.unguarded, Contents: mem.contents, Lanes: mem.lanes,
		}
		if mem.hasGap() {
			l.memories[mem].Words = mem.depth
		}
	}
	l.to.Clock, l.to.Reset = l.declared(m.clock), l.declared(m.reset)
	l.lowerSignals()
	l.to.Body = l.statements(nil, m.body)
	for _, mem := range m.memories {
		l.lowerMemory(mem)
	}
	for _, child := range m.children {
		l.lowerChild(lower(child, c))
	}
	for _, b := range m.blackBoxes {
		l.lowerBlackBox(b)
	}
	for _, c := range m.claims {
		check := netlist.Check{Kind: c.kind, Holds: l.node(c.holds), Message: c.message}
		check.File, check.Line = c.at.resolve()
		l.to.Checks = append(l.to.Checks, check)
	}
	for _, p := range m.prints {
		l.lowerPrint(p)
	}
	for _, p := range m.pads {
		l.lowerPad(p)
	}
	for _, f := range m.machines {
		machine := netlist.StateMachine{Name: f.name}
		for _, s := range f.states {
			machine.States = append(machine.States, netlist.State{Name: s.name, Active: l.node(s.active.n)})
		}
		l.to.Machines = append(l.to.Machines, machine)
	}
	l.checkDeadStatements()
	l.to.Sweep()
	l.checkRegisters()
	l.uniqueNames()
	return l
}

// node returns the value of n. A wire that is constant gives its constant, so that its readers can be folded.
func (l *lowering) node(n *node) *netlist.Node {
	if n == nil {
		return nil
	}
	lowered := l.declared(n)
	if lowered.Op == netlist.Wire && lowered.Args[0].Op == netlist.Const {
		return lowered.Args[0]
	}
	return lowered
}

func (l *lowering) declared(n *node) *netlist.Node {
	if l.nodes[n] == nil {
		l.nodes[n] = l.translate(n)
	}
	return l.nodes[n]
}

func (l *lowering) translate(n *node) *netlist.Node {
	out := netlist.Node{Op: n.op, Width: n.typ.width, Low: n.low, Table: n.table, Memory: l.memories[n.memory]}
	if n.declaration != nil {
		out.Name, out.Signed, out.Attributes = cmp.Or(n.name, "n"), n.typ.signed, n.attributes
		out.Section = n.section
	}
	for _, arg := range n.args {
		out.Args = append(out.Args, l.node(arg))
	}
	switch n.kind {
	case alias:
		return out.Args[0]
	case inputPort:
		out.Op, out.Pad = netlist.Input, l.padOf(n.pad)
	case childOutput:
		out.Op = netlist.Output
	case register:
		out.Op, out.Value, out.Resets = netlist.Reg, n.value, n.resets
	case wire:
		out.Args = []*netlist.Node{l.node(l.drivers[n])}
		fallthrough
	case named:
		out.Op = netlist.Wire
		if same := out.Args[0]; same.Name == out.Name && same.Signed == out.Signed && out.Attributes == nil && n.allowed&Crossing == 0 {
			return same // as for a register and the port that shows it
		}
	default:
		switch n.op {
		case netlist.Const:
			return l.Const(n.typ.width, n.value)
		case netlist.Mul, netlist.Shr, netlist.Extend, netlist.Lt, netlist.Le, netlist.Gt, netlist.Ge:
			out.Signed = n.args[0].typ.signed
		}
		return l.Make(out)
	}
	return &out
}

func (l *lowering) lowerSignals() {
	clock, reset := l.to.Clock, l.to.Reset
	listed := map[*netlist.Node]bool{clock: clock.Op == netlist.Input, reset: reset.Op == netlist.Input}
	for _, p := range l.from.ports {
		n, isOutput := l.declared(p.inner), p.inner.kind != inputPort
		if isOutput && (listed[n] || n.Op == netlist.Input) {
			n = &netlist.Node{Op: netlist.Wire, Width: n.Width, Signed: n.Signed, Name: n.Name, Args: []*netlist.Node{n}}
		}
		listed[n], l.ports[p.inner] = true, n
		l.to.Ports = append(l.to.Ports, netlist.Port{Node: n, IsOutput: isOutput})
	}
	for _, d := range l.from.declared {
		n := l.declared(d)
		if !listed[n] {
			listed[n] = true
			l.to.Signals = append(l.to.Signals, n)
		}
		if d.kind == register {
			n.Next, n.Clock = l.node(cmp.Or(l.drivers[d], d)), l.node(d.clock)
			if d.resets {
				n.Next = l.Mux(l.to.Reset, l.Const(n.Width, n.Value), n.Next)
			}
		}
	}
	for _, n := range l.from.kept {
		l.to.Kept = append(l.to.Kept, l.declared(n))
	}
}

// statements appends the register updates of a block, without the arms that constant conditions rule out.
func (l *lowering) statements(out []netlist.Statement, b *block) []netlist.Statement {
	for _, st := range b.statements {
		switch {
		case st.group != nil:
			out = l.statements(out, st.group)
		case st.chain != nil:
			out = l.chain(out, st)
		case st.target.kind == register:
			target, value := l.node(st.target), l.node(st.value)
			out = append(out, netlist.Statement{Target: target, Value: value, Low: st.bits.low, Section: st.section})
		}
	}
	return out
}

func (l *lowering) chain(out []netlist.Statement, st statement) []netlist.Statement {
	var lowered []netlist.Arm
	for _, a := range st.chain.arms {
		cond := l.node(a.cond)
		if cond == nil || cond.IsOnes() {
			if lowered == nil {
				return l.statements(out, a.body)
			}
			lowered = append(lowered, netlist.Arm{Body: l.statements(nil, a.body)})
			break
		}
		if !cond.IsZero() {
			lowered = append(lowered, netlist.Arm{Condition: cond, Body: l.statements(nil, a.body)})
		}
	}
	return append(out, netlist.Statement{Arms: lowered, Section: st.section})
}

func (l *lowering) lowerChild(child *lowering) {
	l.children = append(l.children, child)
	instance := &netlist.Instance{Name: child.from.instance, Module: child.to, Section: child.from.parentSection}
	feed := func(inner *netlist.Node, source *node) {
		if inner != nil {
			inner.Source = l.node(source)
			instance.Connections = append(instance.Connections, netlist.Connection{Port: inner.Name, Node: inner.Source})
		}
	}
	feed(child.to.Clock, child.from.clock.source)
	feed(child.to.Reset, child.from.reset.source)
	for _, p := range child.from.ports {
		inner := child.ports[p.inner]
		if p.outer == nil {
			feed(inner, p.inner.source)
			continue
		}
		outer := l.node(p.outer)
		outer.Source = inner
		instance.Connections = append(instance.Connections, netlist.Connection{Port: inner.Name, Node: outer, IsOutput: true})
	}
	l.to.Instances = append(l.to.Instances, instance)
}

func (l *lowering) lowerBlackBox(b *BlackBox) {
	instance := &netlist.Instance{
		Name: b.name, BlackBox: b.definition, Parameters: b.parameters, Attributes: b.attributes,
		Section: b.section, Verilog: b.verilog, Model: b.model,
	}
	for _, p := range b.pins {
		connection := netlist.Connection{Port: p.name, Node: l.node(p.node), IsOutput: p.isOutput, IsClock: p.isClock}
		connection.IsInOut = p.isInOut
		instance.Connections = append(instance.Connections, connection)
	}
	l.to.Instances = append(l.to.Instances, instance)
}

// checkRegisters reports registers that something reads and nothing sets.
func (l *lowering) checkRegisters() {
	for _, d := range l.from.declared {
		if d.kind != register || d.memory != nil || l.drivers[d] != nil {
			continue
		}
		n := l.nodes[d]
		if slices.Contains(l.to.Signals, n) || slices.ContainsFunc(l.to.Ports, func(p netlist.Port) bool { return p.Node == n }) {
			l.report(d, d.at, "the register %s is read but never set", d.name)
		}
	}
}

func (l *lowering) uniqueNames() {
	var scope ident.Scope
	scope.Take("clk")
	scope.Take("rst")
	if l.from.parent == nil {
		scope.Take(l.from.name)
	}
	for _, p := range l.to.Ports {
		if p.Node != l.to.Clock && p.Node != l.to.Reset {
			p.Name = scope.Unique(p.Name)
		}
	}
	for _, n := range l.to.Signals {
		if n != l.to.Clock && n != l.to.Reset {
			n.Name = scope.Unique(n.Name)
		}
	}
	for _, mem := range l.to.Memories {
		mem.Name = scope.Unique(mem.Name)
	}
	for _, instance := range l.to.Instances {
		instance.Name = scope.Unique(instance.Name)
	}
}
