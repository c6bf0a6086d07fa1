package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Verilog sizes an expression from its context. That is harmless here: the operands of an operator have one width,
// every extension is written out, and a product always stands alone on the right of an assignment.

// The most operators that are printed again rather than named, and that are printed in one expression.
const (
	repeatLimit = 2
	inlineLimit = 100
)

// expr is printed text, and the operator at its root if it might need parentheses.
type expr struct{ text, operator string }

func (e expr) enclosed() string {
	if e.operator == "" {
		return e.text
	}
	return "(" + e.text + ")"
}

// operand is enclosed, except that a negation binds tightly enough as it is.
func (e expr) operand() string {
	if e.operator == "!" || e.operator == "~" {
		return e.text
	}
	return e.enclosed()
}

// sized keeps a wider context from widening the operands of e.
func (e expr) sized() string {
	if e.operator == "" {
		return e.text
	}
	return "{" + e.text + "}"
}

var operators = map[netlist.Op]string{
	netlist.Add: "+", netlist.Sub: "-", netlist.Mul: "*", netlist.And: "&", netlist.Or: "|", netlist.Xor: "^",
	netlist.Eq: "==", netlist.Ne: "!=", netlist.Lt: "<", netlist.Le: "<=", netlist.Gt: ">", netlist.Ge: ">=",
	netlist.Shl: "<<", netlist.Shr: ">>",
	netlist.Neg: "-", netlist.Not: "~", netlist.Any: "|", netlist.All: "&", netlist.Parity: "^",
}

var logicalOperators = map[netlist.Op]string{netlist.And: "&&", netlist.Or: "||", netlist.Not: "!"}

func operatorOf(n *netlist.Node) string {
	if logical, ok := logicalOperators[n.Op]; ok && n.Width == 1 {
		return logical
	}
	return operators[n.Op]
}

func (p *printer) countReaders() {
	var count func(*netlist.Node)
	count = func(n *netlist.Node) {
		if p.readers[n]++; p.readers[n] == 1 {
			for _, arg := range n.Args {
				count(arg)
			}
		}
	}
	for _, n := range p.module.Roots() {
		count(n)
	}
}

// size returns the number of operators in the text of n. Arithmetic counts for more, so that it is never repeated.
func (p *printer) size(n *netlist.Node) int {
	if size, ok := p.sizes[n]; ok {
		return size
	}
	size := 0
	switch n.Op {
	case netlist.Const, netlist.Slice:
		return 0
	case netlist.Add, netlist.Sub, netlist.Lt, netlist.Le, netlist.Gt, netlist.Ge, netlist.Lookup, netlist.Read:
		size = repeatLimit + 1
	case netlist.Not:
	default:
		size = 1
	}
	for _, arg := range n.Args {
		if !p.standsAlone(arg) {
			size += p.size(arg)
		}
	}
	p.sizes[n] = size
	return size
}

// standsAlone reports whether n is referred to by a name.
func (p *printer) standsAlone(n *netlist.Node) bool {
	return n.Name != "" || n.Op == netlist.Mul || p.size(n) > inlineLimit || p.readers[n] > 1 && p.size(n) > repeatLimit
}

// net returns the declared signal for n, first declaring it and all that it needs.
func (p *printer) net(n *netlist.Node) *net {
	if p.nets[n] != nil {
		return p.nets[n]
	}
	user := p.user
	if n.Op == netlist.Wire {
		value := p.value(n.Name, n.Args[0])
		p.wires.heading(1, n.Section)
		if n.Attributes == nil {
			p.wires.line(1, "%s = %s;", declaration(n), value)
		} else {
			p.wires.line(1, "%s;", declaration(n))
			p.wires.line(1, "assign %s = %s;", n.Name, value)
		}
		p.user = user
		return p.declare(n, n.Name)
	}
	value := p.operation(n).text
	name := p.scope.Unique(user + "_" + n.Op.String())
	p.wires.line(1, "wire %s%s = %s;", span(n.Width), name, value)
	return p.declare(n, name)
}

func (p *printer) bits(n *netlist.Node, low, width int) string {
	if n.Op == netlist.Slice {
		n, low = n.Args[0], n.Low+low
	}
	net := p.net(n)
	net.markRead(low, width)
	return net.bits(low, width)
}

func (p *printer) whole(n *netlist.Node) string { return p.bits(n, 0, n.Width) }

// value prints the right-hand side of an assignment to user.
func (p *printer) value(user string, n *netlist.Node) string {
	p.user = user
	if n.Op == netlist.Mul && p.readers[n] == 1 && p.nets[n] == nil {
		return p.operation(n).text
	}
	return p.inline(n).text
}

func (p *printer) inline(n *netlist.Node) expr {
	if p.nets[n] != nil || p.standsAlone(n) {
		return expr{text: p.whole(n)}
	}
	return p.operation(n)
}

func (p *printer) operation(n *netlist.Node) expr {
	switch n.Op {
	case netlist.Const:
		return expr{text: literal(n.Width, n.Value)}
	case netlist.Slice:
		return expr{text: p.whole(n)}
	case netlist.Read:
		user := p.user
		address := p.address(n.Memory, n.Args[0])
		p.user = user
		return expr{text: n.Memory.Name + "[" + address + "]"}
	case netlist.Lookup:
		return expr{text: p.table(n) + "(" + p.inline(n.Args[0]).text + ")"}
	case netlist.Neg, netlist.Not:
		return expr{operatorOf(n) + p.inline(n.Args[0]).enclosed(), operatorOf(n)}
	case netlist.Any, netlist.All, netlist.Parity:
		return expr{operatorOf(n) + p.inline(n.Args[0]).enclosed(), "reduction"}
	case netlist.Cat:
		parts := make([]string, len(n.Args))
		for i, arg := range n.Args {
			parts[i] = p.inline(arg).text
		}
		return expr{text: "{" + strings.Join(parts, ", ") + "}"}
	case netlist.Repeat:
		return expr{text: fmt.Sprintf("{%d{%s}}", n.Width/n.Args[0].Width, p.inline(n.Args[0]).text)}
	case netlist.Extend:
		return expr{text: p.extension(n.Args[0], n.Width-n.Args[0].Width, n.Signed)}
	case netlist.Mux:
		cond, ifSet, ifClear := p.inline(n.Args[0]), p.inline(n.Args[1]), p.inline(n.Args[2])
		if ifClear.operator == "?" {
			ifClear.operator = ""
		}
		return expr{cond.operand() + " ? " + ifSet.operand() + " : " + ifClear.operand(), "?"}
	}
	return p.binary(n)
}

func (p *printer) extension(n *netlist.Node, extra int, signed bool) string {
	if !signed {
		return fmt.Sprintf("{%d'd0, %s}", extra, p.inline(n).text)
	}
	sign := p.bits(n, n.Width-1, 1)
	if extra > 1 {
		sign = fmt.Sprintf("{%d{%s}}", extra, sign)
	}
	return "{" + sign + ", " + p.whole(n) + "}"
}

func (p *printer) binary(n *netlist.Node) expr {
	operator := operatorOf(n)
	a, b := p.inline(n.Args[0]), p.inline(n.Args[1])
	isShift := n.Op == netlist.Shl || n.Op == netlist.Shr
	if isShift && n.Args[1].Op == netlist.Const {
		b.text = n.Args[1].Value.String()
	}
	switch {
	case n.Signed && isShift:
		// The braces keep the surrounding expression from making the shift unsigned.
		return expr{text: "{$signed(" + a.text + ") >>> " + b.operand() + "}"}
	case n.Signed:
		return expr{"$signed(" + a.text + ") " + operator + " $signed(" + b.text + ")", operator}
	case p.mayCompareWithBound(n):
		return expr{"$signed({1'b0, " + a.text + "}) " + operator + " $signed({1'b0, " + b.text + "})", operator}
	case n.Op == netlist.Mul:
		return expr{a.sized() + " * " + b.sized(), operator}
	case n.Op == netlist.And || n.Op == netlist.Or || n.Op == netlist.Xor || n.Op == netlist.Add:
		for _, e := range []*expr{&a, &b} {
			if e.operator == operator && (e == &a || n.Op != netlist.Add) {
				e.operator = ""
			}
		}
	}
	return expr{a.operand() + " " + operator + " " + b.operand(), operator}
}

// mayCompareWithBound reports whether Verilator might find that an operand of an ordering is always zero or all ones.
// It warns of that only if the comparison is unsigned.
func (p *printer) mayCompareWithBound(n *netlist.Node) bool {
	switch n.Op {
	case netlist.Lt, netlist.Le, netlist.Gt, netlist.Ge:
		return slices.ContainsFunc(n.Args, func(arg *netlist.Node) bool { return arg.Op != netlist.Const && !p.sampler.Varies(arg) })
	}
	return false
}
