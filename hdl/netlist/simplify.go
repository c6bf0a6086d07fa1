package netlist

// simplify returns something simpler than n, or nil. It may also tidy n itself.
func (b *Builder) simplify(n *Node) *Node {
	x, y := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case And, Or, Xor:
		return b.simplifyBitwise(n.Op, x, y)
	case Eq, Ne, Lt, Le, Gt, Ge:
		return b.simplifyComparison(n, x, y)
	case Slice:
		return b.simplifySlice(x, n.Low, n.Width)
	case Cat:
		return b.simplifyCat(n)
	case Add, Sub:
		switch {
		case y.IsZero():
			return x
		case x.IsZero() && n.Op == Add:
			return y
		case x == y && n.Op == Sub:
			return b.zero(n.Width)
		}
	case Mul:
		if x.IsZero() || y.IsZero() {
			return b.zero(n.Width)
		}
	case Not:
		if x.Op == Not {
			return x.Args[0]
		}
	case Any, All, Parity, Repeat, Extend:
		if x.Width == n.Width {
			return x
		}
		if n.Op == Extend && x.Op == Extend && (n.Signed || !x.Signed) {
			n.Args, n.Signed = x.Args, x.Signed
		}
	case Shl, Shr:
		switch {
		case x.IsZero() || y.IsZero():
			return x
		case y.Op != Const || y.Value.Int64() < int64(n.Width):
		case n.Signed:
			return b.op(Repeat, n.Width, b.slice(x, x.Width-1, 1))
		default:
			return b.zero(n.Width)
		}
	}
	return nil
}

func (b *Builder) simplifyBitwise(op Op, x, y *Node) *Node {
	if x.Op == Const || x.Op == Not && x.Args[0] == y {
		x, y = y, x
	}
	switch opposite := y.Op == Not && y.Args[0] == x; {
	case op == And && (y.IsZero() || opposite), op == Xor && x == y:
		return b.zero(x.Width)
	case op == Or && y.IsOnes(), opposite:
		return b.not(b.zero(x.Width))
	case op == Xor && y.IsOnes():
		return b.not(x)
	case y.IsZero(), y.IsOnes(), x == y:
		return x
	}
	return nil
}

func (b *Builder) simplifyComparison(n, x, y *Node) *Node {
	always := func(order int) *Node { return b.Const(1, truth(n.Op.Holds(order))) }
	switch {
	case x == y:
		return always(0)
	case n.Signed:
	case (y.IsZero() || x.IsOnes()) && n.Op.Holds(0) == n.Op.Holds(1):
		return always(0)
	case (x.IsZero() || y.IsOnes()) && n.Op.Holds(0) == n.Op.Holds(-1):
		return always(0)
	}
	return nil
}

func (b *Builder) simplifySlice(x *Node, low, width int) *Node {
	switch {
	case width == x.Width:
		return x
	case x.Op == Slice:
		return b.slice(x.Args[0], x.Low+low, width)
	case x.Op == Extend && low+width <= x.Args[0].Width:
		return b.slice(x.Args[0], low, width)
	case x.Op == Extend && !x.Signed && low >= x.Args[0].Width:
		return b.zero(width)
	case x.Op == Cat:
		partLow := x.Width
		for _, part := range x.Args {
			partLow -= part.Width
			if partLow <= low && low+width <= partLow+part.Width {
				return b.slice(part, low-partLow, width)
			}
		}
	}
	return nil
}

// simplifyCat rejoins neighbouring slices, so that packing what was unpacked costs nothing.
func (b *Builder) simplifyCat(n *Node) *Node {
	parts := []*Node{n.Args[0]}
	for _, part := range n.Args[1:] {
		above := parts[len(parts)-1]
		if above.Op == Slice && part.Op == Slice && above.Args[0] == part.Args[0] && above.Low == part.Low+part.Width {
			parts[len(parts)-1] = b.slice(part.Args[0], part.Low, part.Width+above.Width)
		} else {
			parts = append(parts, part)
		}
	}
	if n.Args = parts; len(parts) == 1 {
		return parts[0]
	}
	return nil
}

func (b *Builder) simplifyMux(n *Node) *Node {
	cond, x, y := n.Args[0], n.Args[1], n.Args[2]
	switch {
	case cond.IsOnes() || x == y:
		return x
	case cond.IsZero():
		return y
	case x.Op == Mux && x.Args[2] == y:
		return b.Mux(b.op(And, 1, cond, x.Args[0]), x.Args[1], y)
	case n.Width > 1:
	case y.IsZero():
		return b.op(And, 1, cond, x)
	case x.IsOnes():
		return b.op(Or, 1, cond, y)
	case x.IsZero():
		return b.op(And, 1, b.not(cond), y)
	case y.IsOnes():
		return b.op(Or, 1, b.not(cond), x)
	}
	return nil
}
