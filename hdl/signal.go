package hdl

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Signal is a value in hardware. Signals cannot be compared with ==; use [Signal.Eq].
type Signal struct {
	_ [0]func()
	n *node
}

type kind uint8

const (
	expression  kind = iota // op applied to args
	alias                   // args[0] under another type or identity
	named                   // args[0] under a name
	wire                    // driven by Set
	register                // driven by Set, or by a memory port
	inputPort               // driven by source in the parent
	childOutput             // driven by source in a child, or by a black box
	placeholder
	poisoned
)

// node is a signal as the user built it. Nodes of no module are constant, shared and never changed.
type node struct {
	kind    kind
	op      netlist.Op
	typ     Type
	module  *Module
	args    []*node
	low     int
	value   *big.Int // of a constant, or a register's first
	table   []uint64
	memory  *Memory
	mistake *mistake
	*declaration
}

// declaration is what only nodes with a name have.
type declaration struct {
	name string
	site
	section    string
	scope      *block    // where it was declared
	firstSet   *position // of a wire
	resets     bool
	source     *node  // of a port; of a register, what it delays or the address that it reads
	claimed    *node  // of an Exclusive signal, whether any Set so far applies
	state      *State // whose register this is
	clock      *node  // of a memory's read register, if it is not the module's
	pad        *Pad   // of an input that is an inout
	sliceSets  []sliceSet
	attributes []netlist.Attribute
}

// Type returns the signal's type.
func (s Signal) Type() Type {
	if s.n == nil {
		return Bit
	}
	return s.n.typ
}

// Width returns the number of bits.
func (s Signal) Width() int { return s.Type().width }

// Exists reports whether s is anything but the zero Signal, for blocks with optional operands.
func (s Signal) Exists() bool { return s.n != nil }

// Module returns the module that the signal belongs to, which is nil for a constant.
func (s Signal) Module() *Module {
	if s.n == nil {
		return nil
	}
	return s.n.module
}

// Like returns a constant of the same type as s.
func (s Signal) Like(value int) Signal {
	if s.isPoisoned() {
		return s
	}
	return Const(s.Type(), value)
}

func (s Signal) isPoisoned() bool { return s.n != nil && s.n.kind == poisoned }

// label names a node in a message.
func (n *node) label() string {
	switch {
	case n.declaration != nil:
		return n.name
	case n.kind == alias:
		return n.args[0].label()
	case n.module == nil:
		return "a constant"
	}
	return "an expression"
}

// meet checks that signals can be combined in m or, if m is nil, in the module that they share, which it returns.
// If they cannot, bad is the poisoned result.
func meet(m *Module, signals ...Signal) (home *Module, bad Signal) {
	for _, s := range signals {
		if m == nil {
			m = s.Module()
		}
	}
	for _, s := range signals {
		switch {
		case s.n == nil:
			return m, poison(m, "a Signal is used that was never given a value")
		case s.n.kind == poisoned:
			if m != nil {
				m.record(s.n.mistake)
			}
			return m, s
		case s.n.kind == placeholder:
			return m, poison(m, "a Shape placeholder is used as a value")
		case s.n.module != nil && s.n.module != m:
			return m, poison(m, "%s belongs to %s and is used in %s; pass it through hdl.In or hdl.Out",
				s.n.label(), s.n.module.Path(), m.Path())
		}
	}
	return m, Signal{}
}

// refuse reports a misuse of operands, unless one of them is already at fault.
func refuse(operands []Signal, format string, args ...any) Signal {
	m, bad := meet(nil, operands...)
	if bad.Exists() {
		return bad
	}
	return poison(m, format, args...)
}

// apply makes an expression. Callers have checked the operands' types.
func apply(op netlist.Op, t Type, operands ...Signal) Signal {
	m, bad := meet(nil, operands...)
	if bad.Exists() {
		return bad
	}
	if !t.legal() {
		return illegalType(m, t)
	}
	n := &node{op: op, typ: t, module: m, args: make([]*node, len(operands))}
	for i, s := range operands {
		n.args[i] = s.n
	}
	return Signal{n: n}
}

// with finishes a node that apply has just made.
func (s Signal) with(finish func(*node)) Signal {
	if !s.isPoisoned() {
		finish(s.n)
	}
	return s
}

// as returns the same bits as a new node of type t.
func (s Signal) as(t Type) Signal {
	return apply(netlist.Wire, t, s).with(func(n *node) { n.kind = alias })
}

// matched applies an operation whose two operands must have one type.
func matched(method string, op netlist.Op, result Type, a, b Signal) Signal {
	if a.Type() != b.Type() {
		return refuse([]Signal{a, b}, "%s needs operands of one type, not %v and %v", method, a.Type(), b.Type())
	}
	return apply(op, result, a, b)
}

// condition checks that s is one bit.
func condition(role string, s Signal) Signal {
	if s.Type() != Bit {
		return refuse([]Signal{s}, "%s must be a Bit, not %v", role, s.Type())
	}
	return s
}

// unsigned checks that s has no sign.
func unsigned(role string, s Signal) Signal {
	if s.Type().signed {
		return refuse([]Signal{s}, "%s must be unsigned, not %v", role, s.Type())
	}
	return s
}
