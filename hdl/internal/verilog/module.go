package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// printer prints one module, from its port list to endmodule.
type printer struct {
	module     *netlist.Module
	purpose    Purpose
	firstCheck int // the number of checks in the modules before
	children   map[*netlist.Instance]*variant
	scope      ident.Scope

	readers map[*netlist.Node]int
	sizes   map[*netlist.Node]int
	nets    map[*netlist.Node]*net
	order   []*net
	sampler netlist.Sampler
	user    string // the signal being printed, after which temporaries are named

	storage, functions, wires, processes, instances section
}

// net is a declared signal.
type net struct {
	name string
	read []bool // by bit
}

func newPrinter(m *netlist.Module, children map[*netlist.Instance]*variant, purpose Purpose) *printer {
	p := &printer{
		module: m, children: children, purpose: purpose,
		readers: map[*netlist.Node]int{}, sizes: map[*netlist.Node]int{}, nets: map[*netlist.Node]*net{},
	}
	for _, port := range m.Ports {
		p.scope.Take(port.Name)
	}
	for _, n := range m.Signals {
		p.scope.Take(n.Name)
	}
	for _, mem := range m.Memories {
		p.scope.Take(mem.Name)
	}
	for _, instance := range m.Instances {
		p.scope.Take(instance.Name)
	}
	p.countReaders()
	return p
}

func (p *printer) print() string {
	ports := p.ports()
	for _, port := range p.module.Ports {
		if port.Op == netlist.Reg {
			p.storage.line(1, "%s", powerOn("", port.Node))
		}
	}
	for _, n := range p.module.Signals {
		if n.Op != netlist.Wire {
			p.storage.heading(1, n.Section)
			p.storage.line(1, "%s;%s", declaration(n), powerOn(" ", n))
			p.declare(n, n.Name)
		}
	}
	for _, n := range p.module.Signals {
		p.net(n)
	}
	p.outputs()
	p.pads()
	p.registers()
	for _, mem := range p.module.Memories {
		p.memory(mem)
	}
	p.prints()
	p.checks()
	for _, instance := range p.module.Instances {
		if !isEmpty(instance) {
			p.instance(instance)
		}
	}
	var parts []string
	for _, s := range []*section{&p.storage, &p.functions, &p.wires, &p.processes, &p.instances, p.unused()} {
		if s.Len() > 0 {
			parts = append(parts, s.String())
		}
	}
	return ports + strings.Join(parts, "\n") + "endmodule\n"
}

func (p *printer) ports() string {
	if len(p.module.Ports) == 0 {
		return ";\n"
	}
	var lines []string
	for _, port := range p.module.Ports {
		direction := "input  "
		if net := p.declare(port.Node, port.Name); port.IsOutput {
			direction = "output "
			net.markRead(0, port.Width)
		} else if port.Pad != nil {
			direction = "inout  "
		}
		lines = append(lines, indent+attributes(port.Node)+direction+variable(port.Node))
	}
	return " (\n" + strings.Join(lines, ",\n") + "\n);\n"
}

func (p *printer) declare(n *netlist.Node, name string) *net {
	p.nets[n] = &net{name: name, read: make([]bool, n.Width)}
	p.order = append(p.order, p.nets[n])
	return p.nets[n]
}

// declaration is always unsigned, so that Verilog's rules for mixing signs never come into play.
func declaration(n *netlist.Node) string { return attributes(n) + variable(n) }

func variable(n *netlist.Node) string {
	if n.Op == netlist.Reg {
		return "reg  " + span(n.Width) + n.Name
	}
	return "wire " + span(n.Width) + n.Name
}

// powerOn gives a register its first value. Verilator warns of one in the declaration.
func powerOn(gap string, n *netlist.Node) string {
	if n.Op != netlist.Reg {
		return ""
	}
	return gap + "initial " + n.Name + " = " + literal(n.Width, n.Value) + ";"
}

func attributes(n *netlist.Node) string {
	text := ""
	for _, a := range n.Attributes {
		text += "(* " + a.Name + " = " + ident.Quote(a.Value) + " *) "
	}
	return text
}

func (p *printer) outputs() {
	var assigns section
	for _, port := range p.module.Ports {
		if port.Op == netlist.Wire {
			assigns.line(1, "assign %s = %s;", port.Name, p.value(port.Name, port.Args[0]))
		}
	}
	p.wires.paragraph(&assigns)
}

func (p *printer) pads() {
	var out section
	for _, pad := range p.module.Pads {
		if !pad.IsDrivenByLogic() {
			continue
		}
		level, enable, value := pad.Level, pad.Inside.Enable, pad.Inside.Value
		// Verilator 5.006 loses bits of a net that is driven bit by bit, and yosys has no arrays of gates.
		if level.Width > 1 {
			out.line(0, "`ifdef VERILATOR")
			out.line(1, "bufif1 %s %s(%s, %s, %s);",
				p.scope.Unique(level.Name+"_driver"), span(level.Width), level.Name, p.whole(value), p.whole(enable))
			out.line(0, "`else")
		}
		for i := range level.Width {
			out.line(1, "assign %s = %s ? %s : 1'bz;", p.nets[level].bits(i, 1), p.bits(enable, i, 1), p.bits(value, i, 1))
		}
		if level.Width > 1 {
			out.line(0, "`endif")
		}
	}
	p.wires.paragraph(&out)
}

func (p *printer) registers() {
	body, resets := p.module.Body, p.resets()
	if _, ok := p.module.ResetEdge(); ok {
		p.asyncRegisters(netlist.Prune(body, func(n *netlist.Node) bool { return n.Resets }), resets)
		body, resets = netlist.Prune(body, func(n *netlist.Node) bool { return !n.Resets }), ""
	}
	if len(body) == 0 {
		return
	}
	p.always(&p.processes, p.module.Clock)
	p.statements(2, body)
	if resets != "" {
		if p.processes.title != "" {
			p.processes.heading(2, "Reset")
		}
		p.processes.line(2, "if (%s) begin", p.whole(p.module.Reset))
		p.processes.WriteString(resets)
		p.processes.line(2, "end")
	}
	p.processes.line(1, "end")
}

func (p *printer) resets() string {
	var resets section
	for _, n := range p.module.Named() {
		if n.Resets {
			resets.line(3, "%s <= %s;", n.Name, literal(n.Width, n.Value))
		}
	}
	return resets.String()
}

// asyncRegisters prints the one form of an asynchronous reset that all synthesis tools know.
func (p *printer) asyncRegisters(body []netlist.Statement, resets string) {
	out, reset := &p.processes, p.whole(p.module.Reset)
	p.always(out, p.module.Clock, p.module.Reset)
	out.line(2, "if (%s) begin", reset)
	out.WriteString(resets)
	out.line(2, "end else begin")
	p.statements(3, body)
	out.line(2, "end")
	out.line(1, "end")
}

func (p *printer) statements(depth int, body []netlist.Statement) {
	out := &p.processes
	for _, st := range body {
		out.heading(depth, st.Section)
		switch {
		case st.Target != nil:
			out.line(depth, "%s", p.assignment(st))
		case len(st.Arms) == 1 && len(st.Arms[0].Body) == 1 && st.Arms[0].Body[0].Target != nil:
			out.line(depth, "if (%s) %s", p.value(firstTarget(st)+"_if", st.Arms[0].Condition), p.assignment(st.Arms[0].Body[0]))
		case len(st.Arms) > longestChain:
			p.firstMatch(depth, st)
		default:
			opening := ""
			for _, arm := range st.Arms {
				if arm.Condition != nil {
					opening += "if (" + p.value(firstTarget(st)+"_if", arm.Condition) + ") "
				}
				out.line(depth, "%sbegin", opening)
				p.statements(depth+1, arm.Body)
				opening = "end else "
			}
			out.line(depth, "end")
		}
	}
}

// longestChain is the most arms that are printed with else if, which parsers take for ever deeper nesting.
const longestChain = 32

func (p *printer) firstMatch(depth int, st netlist.Statement) {
	out, user := &p.processes, firstTarget(st)+"_if"
	out.line(depth, "case (1'b1)")
	for _, arm := range st.Arms {
		if arm.Condition == nil {
			out.line(depth+1, "default: begin")
		} else {
			out.line(depth+1, "(%s): begin", p.value(user, arm.Condition))
		}
		p.statements(depth+2, arm.Body)
		out.line(depth+1, "end")
	}
	if st.Arms[len(st.Arms)-1].Condition != nil {
		out.line(depth+1, "default: ;")
	}
	out.line(depth, "endcase")
}

func (p *printer) assignment(st netlist.Statement) string {
	return p.nets[st.Target].bits(st.Low, st.Value.Width) + " <= " + p.value(st.Target.Name, st.Value) + ";"
}

func firstTarget(st netlist.Statement) string {
	for st.Target == nil {
		st = st.Arms[slices.IndexFunc(st.Arms, func(arm netlist.Arm) bool { return len(arm.Body) > 0 })].Body[0]
	}
	return st.Target.Name
}

func (p *printer) instance(instance *netlist.Instance) {
	out := section{title: p.instances.title}
	out.heading(1, instance.Section)
	p.instances.title = out.title
	name, definition := instance.Name, instance.BlackBox
	if child := p.children[instance]; child != nil {
		definition = child.mark
		for child.scope.Has(name) { // Verilator warns of a signal that is named like its instance
			name = p.scope.Unique(name + "_inst")
		}
	}
	for _, a := range instance.Attributes {
		out.line(1, "(* %s = %s *)", a.Name, ident.Quote(a.Value))
	}
	if len(instance.Parameters) > 0 {
		out.line(1, "%s #(", definition)
		for i, parameter := range instance.Parameters {
			fmt.Fprintf(&out, "%s.%s(%s)%s\n", indent+indent, parameter.Name, parameter.Literal, comma(i, instance.Parameters))
		}
		definition = ")"
	}
	out.line(1, "%s %s (", definition, name)
	for i, c := range instance.Connections {
		text := c.Node.Name
		if !c.IsOutput {
			p.user = instance.Name + "_" + c.Port
			text = p.inline(c.Node).text
		}
		out.line(2, ".%s(%s)%s", c.Port, text, comma(i, instance.Connections))
	}
	out.line(1, ");")
	p.instances.paragraph(&out)
}

func comma[T any](i int, list []T) string {
	if i < len(list)-1 {
		return ","
	}
	return ""
}

// unused gathers the bits that nothing reads under a name that tells lint tools that this is meant.
func (p *printer) unused() *section {
	var parts []string
	for _, net := range p.order {
		for low := 0; low < len(net.read); low++ {
			width := slices.Index(net.read[low:], true)
			if width < 0 {
				width = len(net.read) - low
			}
			if width > 0 {
				parts = append(parts, net.bits(low, width))
			}
			low += width
		}
	}
	out := new(section)
	if len(parts) > 0 {
		out.line(1, "wire %s = &{1'b0, %s};", p.scope.Unique("unused"), strings.Join(parts, ", "))
	}
	return out
}

func (n *net) markRead(low, width int) {
	for i := range width {
		n.read[low+i] = true
	}
}

func (n *net) bits(low, width int) string { return selection(n.name, len(n.read), low, width) }

// selection prints some bits of something that has a total of them.
func selection(name string, total, low, width int) string {
	switch width {
	case total:
		return name
	case 1:
		return fmt.Sprintf("%s[%d]", name, low)
	}
	return fmt.Sprintf("%s[%d:%d]", name, low+width-1, low)
}
