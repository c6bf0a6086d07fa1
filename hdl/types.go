package hdl

import (
	"fmt"
	"math/big"
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// MaxWidth is the width of the widest signal: the most that every Verilog tool must accept.
const MaxWidth = 1 << 16

// Type is a width and a signedness.
type Type struct {
	width  int
	signed bool
}

// Bit is the type of conditions, the same as U(1).
var Bit = U(1)

// U returns the unsigned type of the given width.
func U(width int) Type { return Type{width: width} }

// S returns the two's-complement type of the given width.
func S(width int) Type { return Type{width: width, signed: true} }

// Width returns the number of bits.
func (t Type) Width() int { return t.width }

// Signed reports whether the type is two's complement.
func (t Type) Signed() bool { return t.signed }

// String returns the type as it is written in Go.
func (t Type) String() string {
	if t.signed {
		return fmt.Sprintf("S(%d)", t.width)
	}
	return fmt.Sprintf("U(%d)", t.width)
}

func (t Type) legal() bool { return 1 <= t.width && t.width <= MaxWidth }

func (t Type) holds(v *big.Int) bool {
	switch {
	case !t.signed:
		return v.Sign() >= 0 && v.BitLen() <= t.width
	case v.Sign() < 0:
		return new(big.Int).Not(v).BitLen() < t.width
	}
	return v.BitLen() < t.width
}

// Integer is any of Go's integer types.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// BitsFor returns the width of the narrowest unsigned type that holds maxValue. It is at least 1.
func BitsFor[V Integer](maxValue V) int {
	return bits.Len64(uint64(max(maxValue, 1)))
}

// The two constants of type Bit.
var (
	True  = Const(Bit, 1)
	False = Const(Bit, 0)
)

// Const returns a constant, which belongs to no module and may be used in any. The type must hold the value.
func Const[V Integer](t Type, value V) Signal {
	if value < 0 {
		return ConstBig(t, big.NewInt(int64(value)))
	}
	return ConstBig(t, new(big.Int).SetUint64(uint64(value)))
}

// ConstBig is Const for values of any size.
func ConstBig(t Type, value *big.Int) Signal {
	if !t.legal() {
		return illegalType(nil, t)
	}
	if !t.holds(value) {
		return poison(nil, "the constant %v does not fit in %v", value, t)
	}
	return wrapped(t, value)
}

// Ones returns the constant with every bit set.
func Ones(t Type) Signal {
	if !t.legal() {
		return illegalType(nil, t)
	}
	return wrapped(t, big.NewInt(-1))
}

// Shape returns a placeholder that has a type and no value, for describing the shape of a bundle.
func Shape(t Type) Signal {
	if !t.legal() {
		return illegalType(nil, t)
	}
	return Signal{n: &node{kind: placeholder, typ: t}}
}

func wrapped(t Type, value *big.Int) Signal {
	return Signal{n: &node{op: netlist.Const, typ: t, value: netlist.Wrap(value, t.width)}}
}

func illegalType(m *Module, t Type) Signal {
	return poison(m, "%v is not a type: widths run from 1 to %d", t, MaxWidth)
}
