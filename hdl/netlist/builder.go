package netlist

import (
	"math/big"
	"slices"
)

// Builder makes the operations of one module. It folds what is constant or trivial, which Verilator would warn of,
// and returns the same Node for the same operation on the same arguments. The zero Builder is ready to use.
type Builder struct {
	made map[signature]*Node
}

type signature struct {
	op         Op
	signed     bool
	width, low int
	args       [3]*Node
	value      string
	memory     *Memory
}

// Const returns the low bits of value.
func (b *Builder) Const(width int, value *big.Int) *Node {
	return b.intern(Node{Op: Const, Width: width, Value: Wrap(value, width)})
}

// Make returns n, or something simpler with the same value.
func (b *Builder) Make(n Node) *Node {
	if n.Op == Mux {
		if simpler := b.simplifyMux(&n); simpler != nil {
			return simpler
		}
	} else if n.Op != Read && !slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Op != Const }) {
		return b.Const(n.Width, n.evaluate())
	} else if simpler := b.simplify(&n); simpler != nil {
		return simpler
	}
	return b.intern(n)
}

// Mux returns a choice between two values.
func (b *Builder) Mux(cond, ifSet, ifClear *Node) *Node {
	return b.op(Mux, ifSet.Width, cond, ifSet, ifClear)
}

func (b *Builder) op(op Op, width int, args ...*Node) *Node {
	return b.Make(Node{Op: op, Width: width, Args: args})
}

func (b *Builder) not(n *Node) *Node { return b.op(Not, n.Width, n) }

func (b *Builder) zero(width int) *Node { return b.Const(width, new(big.Int)) }

func (b *Builder) slice(n *Node, low, width int) *Node {
	return b.Make(Node{Op: Slice, Width: width, Low: low, Args: []*Node{n}})
}

func (b *Builder) intern(n Node) *Node {
	key := signature{op: n.Op, signed: n.Signed, width: n.Width, low: n.Low, memory: n.Memory}
	if copy(key.args[:], n.Args) < len(n.Args) || n.Op == Lookup {
		return &n
	}
	if n.Op == Const {
		key.value = string(n.Value.Bytes())
	}
	if b.made == nil {
		b.made = map[signature]*Node{}
	}
	if b.made[key] == nil {
		b.made[key] = &n
	}
	return b.made[key]
}
