package hdl

import "github.com/tourmaline-hdl/tourmaline/hdl/netlist"

// And returns the bitwise and of operands of one type.
func (s Signal) And(others ...Signal) Signal { return s.fold("And", netlist.And, others) }

// Or returns the bitwise or of operands of one type.
func (s Signal) Or(others ...Signal) Signal { return s.fold("Or", netlist.Or, others) }

// Xor returns the bitwise exclusive or of operands of one type.
func (s Signal) Xor(others ...Signal) Signal { return s.fold("Xor", netlist.Xor, others) }

func (s Signal) fold(method string, op netlist.Op, others []Signal) Signal {
	for _, t := range others {
		s = matched(method, op, s.Type(), s, t)
	}
	return s
}

// Not inverts every bit.
func (s Signal) Not() Signal { return apply(netlist.Not, s.Type(), s) }

// AndNot returns s and not t.
func (s Signal) AndNot(t Signal) Signal { return matched("AndNot", netlist.And, s.Type(), s, t.Not()) }

// Any returns whether any bit is set.
func (s Signal) Any() Signal { return apply(netlist.Any, Bit, s) }

// All returns whether every bit is set.
func (s Signal) All() Signal { return apply(netlist.All, Bit, s) }

// Parity returns whether an odd number of bits is set.
func (s Signal) Parity() Signal { return apply(netlist.Parity, Bit, s) }

// AnyOf returns the or of conditions, and False for none.
func AnyOf(conditions ...Signal) Signal { return False.fold("AnyOf", netlist.Or, conditions) }

// AllOf returns the and of conditions, and True for none.
func AllOf(conditions ...Signal) Signal { return True.fold("AllOf", netlist.And, conditions) }

// Slice returns width bits from bit low upwards. Like every selection of bits, it is unsigned.
func (s Signal) Slice(low, width int) Signal {
	if low < 0 || width < 1 || width > s.Width()-low {
		return refuse([]Signal{s}, "cannot take %d bits from bit %d of %v", width, low, s.Type())
	}
	return apply(netlist.Slice, U(width), s).with(func(n *node) { n.low = low })
}

// Bit returns bit i. Bit 0 is the least significant.
func (s Signal) Bit(i int) Signal { return s.Slice(i, 1) }

// Bits returns every bit, the least significant first.
func (s Signal) Bits() []Signal {
	bits := make([]Signal, s.Width())
	for i := range bits {
		bits[i] = s.Bit(i)
	}
	return bits
}

// MSB returns the most significant bit.
func (s Signal) MSB() Signal { return s.High(1) }

// Low returns the n least significant bits.
func (s Signal) Low(n int) Signal { return s.Slice(0, n) }

// High returns the n most significant bits.
func (s Signal) High(n int) Signal { return s.Slice(s.Width()-n, n) }

// Extend widens s, keeping its value and signedness.
func (s Signal) Extend(width int) Signal {
	if width < s.Width() {
		return refuse([]Signal{s}, "cannot extend %v to %d bits; Resize or Low drops bits", s.Type(), width)
	}
	return apply(netlist.Extend, Type{width, s.Type().signed}, s)
}

// Resize extends s or drops its high bits, keeping its signedness.
func (s Signal) Resize(width int) Signal {
	if width >= s.Width() {
		return s.Extend(width)
	}
	return s.Low(width).as(Type{width, s.Type().signed})
}

// AsSigned reads the same bits as two's complement.
func (s Signal) AsSigned() Signal { return s.as(S(s.Width())) }

// AsUnsigned reads the same bits as unsigned.
func (s Signal) AsUnsigned() Signal { return s.as(U(s.Width())) }

// Shl shifts left by n bits, keeping the type.
func (s Signal) Shl(n int) Signal { return s.shift(netlist.Shl, Const(U(BitsFor(n)), n)) }

// Shr shifts right by n bits, keeping the type. A signed value keeps its sign.
func (s Signal) Shr(n int) Signal { return s.shift(netlist.Shr, Const(U(BitsFor(n)), n)) }

// ShlBy shifts left by an unsigned amount of any size, keeping the type.
func (s Signal) ShlBy(amount Signal) Signal { return s.shift(netlist.Shl, amount) }

// ShrBy shifts right by an unsigned amount of any size, keeping the type. A signed value keeps its sign.
func (s Signal) ShrBy(amount Signal) Signal { return s.shift(netlist.Shr, amount) }

func (s Signal) shift(op netlist.Op, amount Signal) Signal {
	amount = unsigned("a shift amount", amount)
	if amount.Width() > 31 { // tools disagree about such amounts
		enough := BitsFor(s.Width())
		amount = Cat(amount.High(amount.Width()-enough).Any(), amount.Low(enough))
	}
	return apply(op, s.Type(), s, amount)
}

// Repeat returns n copies of s side by side, unsigned.
func (s Signal) Repeat(n int) Signal {
	if n < 1 || n > MaxWidth {
		return refuse([]Signal{s}, "cannot repeat a signal %d times", n)
	}
	return apply(netlist.Repeat, U(n*s.Width()), s)
}

// Cat joins signals, the most significant first. The result is unsigned.
func Cat(parts ...Signal) Signal {
	if len(parts) == 0 {
		return poison(nil, "there are no signals to join")
	}
	width := 0
	for _, part := range parts {
		width += part.Width()
	}
	return apply(netlist.Cat, U(width), parts...)
}
