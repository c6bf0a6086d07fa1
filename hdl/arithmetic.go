package hdl

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Add returns s + t, wrapping. The operands and the result have one type.
func (s Signal) Add(t Signal) Signal { return matched("Add", netlist.Add, s.Type(), s, t) }

// Sub returns s - t, wrapping. The operands and the result have one type.
func (s Signal) Sub(t Signal) Signal { return matched("Sub", netlist.Sub, s.Type(), s, t) }

// Neg returns -s, wrapping.
func (s Signal) Neg() Signal { return apply(netlist.Neg, s.Type(), s) }

// Plus returns s + value, wrapping. The value may be negative.
func (s Signal) Plus(value int) Signal {
	if value < 0 {
		return s.Sub(s.step(-value))
	}
	return s.Add(s.step(value))
}

// Minus returns s - value, wrapping.
func (s Signal) Minus(value int) Signal { return s.Plus(-value) }

func (s Signal) step(size int) Signal { return Const(U(s.Width()), size).as(s.Type()) }

// AddWide returns s + t exactly, one bit wider than the wider operand. It is signed if either operand is; an unsigned
// operand then counts as one bit wider.
func (s Signal) AddWide(t Signal) Signal {
	s, t = sameSign(s, t)
	width := max(s.Width(), t.Width()) + 1
	return s.Extend(width).Add(t.Extend(width))
}

// SubWide returns s - t exactly. It is as wide as AddWide, and always signed.
func (s Signal) SubWide(t Signal) Signal {
	s, t = sameSign(s, t)
	width := max(s.Width(), t.Width()) + 1
	return s.Extend(width).Sub(t.Extend(width)).AsSigned()
}

// Mul returns s * t exactly, as wide as both together. Signs are treated as in AddWide.
func (s Signal) Mul(t Signal) Signal {
	s, t = sameSign(s, t)
	return apply(netlist.Mul, Type{s.Width() + t.Width(), s.Type().signed}, s, t)
}

// sameSign makes both operands signed if one is, keeping their values.
func sameSign(a, b Signal) (Signal, Signal) {
	switch {
	case a.Type().signed && !b.Type().signed:
		b = b.Extend(b.Width() + 1).AsSigned()
	case b.Type().signed && !a.Type().signed:
		a = a.Extend(a.Width() + 1).AsSigned()
	}
	return a, b
}

// Eq returns the Bit s == t. Like all comparisons, it needs operands of one type.
func (s Signal) Eq(t Signal) Signal { return matched("Eq", netlist.Eq, Bit, s, t) }

// Ne returns s != t.
func (s Signal) Ne(t Signal) Signal { return matched("Ne", netlist.Ne, Bit, s, t) }

// Lt returns s < t.
func (s Signal) Lt(t Signal) Signal { return matched("Lt", netlist.Lt, Bit, s, t) }

// Le returns s <= t.
func (s Signal) Le(t Signal) Signal { return matched("Le", netlist.Le, Bit, s, t) }

// Gt returns s > t.
func (s Signal) Gt(t Signal) Signal { return matched("Gt", netlist.Gt, Bit, s, t) }

// Ge returns s >= t.
func (s Signal) Ge(t Signal) Signal { return matched("Ge", netlist.Ge, Bit, s, t) }

// Is returns s == value. The type of s must hold the value.
func (s Signal) Is(value int) Signal { return s.Eq(s.Like(value)) }

// IsNot returns s != value. The type of s must hold the value.
func (s Signal) IsNot(value int) Signal { return s.Ne(s.Like(value)) }

// Below returns s < value, for any value.
func (s Signal) Below(value int) Signal {
	switch {
	case s.isPoisoned() || s.Type().holds(big.NewInt(int64(value))):
		return s.Lt(s.Like(value))
	case value < 0:
		return False
	}
	return True
}

// AtLeast returns s >= value, for any value.
func (s Signal) AtLeast(value int) Signal {
	if s.Type().holds(big.NewInt(int64(value))) {
		return s.Ge(s.Like(value))
	}
	return s.Below(value).Not()
}
