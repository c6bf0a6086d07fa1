package netlist

import (
	"math/big"
	"math/bits"
)

// Wrap returns the low bits of value in two's complement.
func Wrap(value *big.Int, width int) *big.Int {
	if value.Sign() >= 0 && value.BitLen() <= width {
		return new(big.Int).Set(value)
	}
	mask := ones(width)
	return mask.And(mask, value)
}

func ones(width int) *big.Int {
	one := big.NewInt(1)
	return new(big.Int).Sub(new(big.Int).Lsh(one, uint(width)), one)
}

// IsZero reports whether n is a constant with no bit set.
func (n *Node) IsZero() bool { return n.Op == Const && n.Value.Sign() == 0 }

// IsOnes reports whether n is a constant with every bit set.
func (n *Node) IsOnes() bool { return n.Op == Const && onesCount(n.Value) == n.Width }

func onesCount(value *big.Int) int {
	count := 0
	for _, word := range value.Bits() {
		count += bits.OnesCount(uint(word))
	}
	return count
}

// number returns the value of a constant.
func (n *Node) number(signed bool) *big.Int {
	if signed && n.Value.Bit(n.Width-1) == 1 {
		return new(big.Int).Sub(n.Value, new(big.Int).Lsh(big.NewInt(1), uint(n.Width)))
	}
	return n.Value
}

// evaluate returns the exact result of an operation on constants, before it is wrapped to the node's width.
func (n *Node) evaluate() *big.Int {
	z, first, last := new(big.Int), n.Args[0], n.Args[len(n.Args)-1]
	a, b := first.number(n.Signed), last.number(n.Signed)
	switch n.Op {
	case Lookup:
		if a.IsUint64() && a.Uint64() < uint64(len(n.Table)) {
			z.SetUint64(n.Table[a.Uint64()])
		}
	case Add:
		z.Add(a, b)
	case Sub:
		z.Sub(a, b)
	case Neg:
		z.Neg(a)
	case Mul:
		z.Mul(a, b)
	case And:
		z.And(a, b)
	case Or:
		z.Or(a, b)
	case Xor:
		z.Xor(a, b)
	case Not:
		z.Not(a)
	case Eq, Ne, Lt, Le, Gt, Ge:
		return truth(n.Op.Holds(a.Cmp(b)))
	case Any:
		return truth(!first.IsZero())
	case All:
		return truth(first.IsOnes())
	case Parity:
		return truth(onesCount(a)%2 == 1)
	case Shl:
		z.Lsh(a, uint(min(last.Value.Int64(), int64(n.Width))))
	case Shr:
		z.Rsh(a, uint(last.Value.Int64()))
	case Slice:
		z.Rsh(a, uint(n.Low))
	case Cat:
		for _, part := range n.Args {
			z.Lsh(z, uint(part.Width)).Or(z, part.Value)
		}
	case Repeat:
		for range n.Width / first.Width {
			z.Lsh(z, uint(first.Width)).Or(z, a)
		}
	case Extend:
		return a
	}
	return z
}

// Holds reports whether a comparison is true of operands whose order is negative, zero or positive.
func (op Op) Holds(order int) bool {
	switch op {
	case Eq:
		return order == 0
	case Ne:
		return order != 0
	case Lt:
		return order < 0
	case Le:
		return order <= 0
	case Gt:
		return order > 0
	}
	return order >= 0
}

func truth(b bool) *big.Int {
	if b {
		return big.NewInt(1)
	}
	return new(big.Int)
}
