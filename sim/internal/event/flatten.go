package event

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// flattener turns a netlist into a graph. Wires, ports and hierarchy leave no trace in it.
type flattener struct {
	*graph
	vectors map[*netlist.Node]vector
	columns map[*netlist.Memory][]column
}

func flatten(top *netlist.Module) *flattener {
	f := &flattener{newGraph(), map[*netlist.Node]vector{}, map[*netlist.Memory][]column{}}
	for _, m := range top.All() {
		for _, n := range m.Named() {
			if v := f.vector(n); n.Op == netlist.Reg {
				edges := []netlist.Edge{netlist.EdgeOf(m.ClockOf(n))}
				if m.AsyncReset && n.Resets { // Next includes the reset, so its edge serves as one more clock
					edges = append(edges, netlist.EdgeOf(m.Reset))
				}
				for i, next := range f.vector(n.Next).words {
					f.next[v.words[i]], f.edgesOf[v.words[i]] = next, edges
				}
			}
		}
		for _, mem := range m.Memories {
			f.columnsOf(mem)
			for _, p := range mem.Ports {
				if p.WriteData != nil {
					f.write(mem, p, netlist.EdgeOf(m.Clock))
				}
			}
		}
	}
	return f
}

// allHold returns whether the assertions and assumptions of an edge hold.
func (f *flattener) allHold(top *netlist.Module, edge netlist.Edge) ref {
	var bits []ref
	for _, m := range top.All() {
		for _, check := range m.ChecksAt(edge) {
			bits = append(bits, f.word(check.Holds))
		}
	}
	for len(bits) > 1 { // a queue makes a balanced tree
		bits = append(bits[2:], f.and(bits[0], bits[1]))
	}
	return append(bits, f.constant(1))[0]
}

func (f *flattener) word(n *netlist.Node) ref { return f.vector(n).words[0] }

func (f *flattener) vector(n *netlist.Node) vector {
	n = n.Origin()
	v, ok := f.vectors[n]
	if !ok {
		v = f.translate(n)
		f.vectors[n] = v
	}
	return v
}

func (f *flattener) translate(n *netlist.Node) vector {
	switch n.Op {
	case netlist.Const:
		return build(n.Width, func(i, _ int) ref { return f.constant(wordOf(n.Value, i)) })
	case netlist.Reg:
		return build(n.Width, func(i, _ int) ref { return f.state(wordOf(n.Value, i)) })
	case netlist.Input, netlist.Output: // of the top, and of a black box
		if n.Pad != nil {
			return f.vector(n.Pad.Resolved)
		}
		return build(n.Width, func(int, int) ref { return f.state(0) })
	case netlist.Read:
		return f.wordAt(n.Memory, f.word(n.Args[0]))
	case netlist.Lookup:
		return f.lookup(n)
	case netlist.Slice:
		return f.bitsOf(n.Args[0], n.Low, n.Width)
	case netlist.Mux:
		return f.choose(f.word(n.Args[0]), f.vector(n.Args[1]), f.vector(n.Args[2]))
	case netlist.Cat:
		var parts []vector
		for _, arg := range slices.Backward(n.Args) {
			parts = append(parts, f.vector(arg))
		}
		return f.concatenate(parts...)
	}
	if len(n.Args) == 1 {
		return f.unary(n, f.vector(n.Args[0]))
	}
	return f.binary(n, f.vector(n.Args[0]), f.vector(n.Args[1]))
}

// bitsOf slices n, reaching behind a concatenation so that its other parts cause no work.
func (f *flattener) bitsOf(n *netlist.Node, low, width int) vector {
	switch n = n.Origin(); n.Op {
	case netlist.Slice:
		return f.bitsOf(n.Args[0], n.Low+low, width)
	case netlist.Cat:
		partLow := n.Width
		for _, part := range n.Args {
			if partLow -= part.Width; partLow <= low && low+width <= partLow+part.Width {
				return f.bitsOf(part, low-partLow, width)
			}
		}
	}
	return f.slice(f.vector(n), low, width)
}

func (f *flattener) lookup(n *netlist.Node) vector {
	index, end := f.vector(n.Args[0]), uint64(len(n.Table))
	address := index.words[0]
	if index.width >= 64 || end < 1<<index.width {
		inRange := f.order(opLt, index, f.extend(single(min(index.width, 64), f.constant(end)), index.width, false), false)
		address = f.op(opMux, inRange, address, f.constant(end))
	}
	entry := f.read(f.memory(append(slices.Clip(n.Table), 0)), address)
	return f.extend(single(min(n.Width, 64), entry), n.Width, false)
}

func (f *flattener) unary(n *netlist.Node, a vector) vector {
	switch n.Op {
	case netlist.Neg:
		return f.sum(opSub, f.zeros(a.width), a)
	case netlist.Not:
		return f.not(a)
	case netlist.Any:
		return single(1, f.differ(a, f.zeros(a.width)))
	case netlist.All:
		return single(1, f.equal(a, f.ones(a.width)))
	case netlist.Parity:
		return single(1, f.op(opParity, reduce(a, f.xor), zero, zero))
	case netlist.Extend:
		return f.extend(a, n.Width, n.Signed)
	case netlist.Repeat:
		if a.width == 1 {
			return f.extend(a, n.Width, true)
		}
		return f.concatenate(slices.Repeat([]vector{a}, n.Width/a.width)...)
	}
	panic("event: unknown operation " + n.Op.String())
}

func (f *flattener) binary(n *netlist.Node, a, b vector) vector {
	switch n.Op {
	case netlist.Add:
		return f.sum(opAdd, a, b)
	case netlist.Sub:
		return f.sum(opSub, a, b)
	case netlist.Mul:
		return f.product(f.extend(a, n.Width, n.Signed), f.extend(b, n.Width, n.Signed))
	case netlist.And:
		return f.conjunction(n.Args[0].Origin(), n.Args[1].Origin())
	case netlist.Or:
		return wordwise(a, b, f.or)
	case netlist.Xor:
		return wordwise(a, b, f.xor)
	case netlist.Eq:
		return single(1, f.equal(a, b))
	case netlist.Ne:
		return single(1, f.differ(a, b))
	case netlist.Lt:
		return single(1, f.order(opLt, a, b, n.Signed))
	case netlist.Le:
		return single(1, f.order(opLe, a, b, n.Signed))
	case netlist.Gt:
		return single(1, f.order(opLt, b, a, n.Signed))
	case netlist.Ge:
		return single(1, f.order(opLe, b, a, n.Signed))
	case netlist.Shl:
		return f.shiftLeft(a, b)
	case netlist.Shr:
		return f.shiftRight(a, b, n.Signed)
	}
	panic("event: unknown operation " + n.Op.String())
}

// conjunction takes in the negation of an operand, which is too common to deserve an instruction of its own.
func (f *flattener) conjunction(a, b *netlist.Node) vector {
	if a.Op == netlist.Not {
		a, b = b, a
	}
	if b.Op != netlist.Not {
		return wordwise(f.vector(a), f.vector(b), f.and)
	}
	return wordwise(f.vector(a), f.vector(b.Args[0]), func(a, b ref) ref { return f.op(opAndNot, a, b, zero) })
}
