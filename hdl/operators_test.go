package hdl_test

import (
	"fmt"
	"math/bits"
	"reflect"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

// wrap reduces v to the range of t.
func wrap(v int, t hdl.Type) int {
	spare := bits.UintSize - t.Width()
	if t.Signed() {
		return v << spare >> spare
	}
	return int(uint(v) << spare >> spare)
}

type operator struct {
	hardware func(a, b hdl.Signal) hdl.Signal
	software func(a, b int) int
	exact    bool // the result never wraps, and the operands may differ in type
}

func operators() map[string]operator {
	type S = hdl.Signal
	return map[string]operator{
		"AddWide": {S.AddWide, func(a, b int) int { return a + b }, true},
		"SubWide": {S.SubWide, func(a, b int) int { return a - b }, true},
		"Mul":     {S.Mul, func(a, b int) int { return a * b }, true},
		"Extend":  {func(a, _ S) S { return a.Extend(9) }, func(a, _ int) int { return a }, true},
		"Below":   {func(a, _ S) S { return a.Below(5) }, func(a, _ int) int { return one(a < 5) }, true},
		"AtLeast": {func(a, _ S) S { return a.AtLeast(-2) }, func(a, _ int) int { return one(a >= -2) }, true},
		"Add":     {S.Add, func(a, b int) int { return a + b }, false},
		"Sub":     {S.Sub, func(a, b int) int { return a - b }, false},
		"AndNot":  {S.AndNot, func(a, b int) int { return a &^ b }, false},
		"Eq":      {S.Eq, func(a, b int) int { return one(a == b) }, false},
		"Ne":      {S.Ne, func(a, b int) int { return one(a != b) }, false},
		"Lt":      {S.Lt, func(a, b int) int { return one(a < b) }, false},
		"Le":      {S.Le, func(a, b int) int { return one(a <= b) }, false},
		"Gt":      {S.Gt, func(a, b int) int { return one(a > b) }, false},
		"Ge":      {S.Ge, func(a, b int) int { return one(a >= b) }, false},
		"Logic":   {func(a, b S) S { return a.Or(b).Xor(a.And(b.Not())) }, func(a, b int) int { return (a | b) ^ a&^b }, false},
		"Neg":     {func(a, _ S) S { return a.Neg() }, func(a, _ int) int { return -a }, false},
		"Plus":    {func(a, _ S) S { return a.Plus(7).Minus(2).Plus(-1) }, func(a, _ int) int { return a + 4 }, false},
		"Resize":  {func(a, _ S) S { return a.Resize(2) }, func(a, _ int) int { return a }, false},
		"Shl":     {func(a, _ S) S { return a.Shl(2) }, func(a, _ int) int { return a << 2 }, false},
		"Shr":     {func(a, _ S) S { return a.Shr(1).Xor(a.Shr(9)) }, func(a, _ int) int { return a>>1 ^ a>>9 }, false},
		"ShlBy":   {func(a, b S) S { return a.ShlBy(b.Low(3)) }, func(a, b int) int { return a << (b & 7) }, false},
		"ShrBy":   {func(a, b S) S { return a.ShrBy(b.Low(3).Repeat(12)) }, func(a, b int) int { return a >> (b & 7 * 99) }, false},
		"Cat":     {func(a, b S) S { return hdl.Cat(a.Slice(1, 2), b.Bit(0)) }, func(a, b int) int { return a&6 | b&1 }, false},
		"Reductions": {
			func(a, _ S) S { return hdl.Cat(a.Low(3).Any(), a.Low(3).All(), a.Low(3).Parity()) },
			func(a, _ int) int { return one(a&7 != 0)<<2 | one(a&7 == 7)<<1 | bits.OnesCount(uint(a&7))&1 }, false},
		"Select": {
			func(a, b S) S { return hdl.Select(b.Low(3), a, a.Like(1), a.Not()) },
			func(a, b int) int { return []int{a, 1, ^a}[min(b&7, 2)] }, false},
		"OneHot": {
			func(a, b S) S { return hdl.OneHot(b.Low(2).Bits(), []S{a, a.Like(2)}) },
			func(a, b int) int { return []int{0, a, 2, a | 2}[b&3] }, false},
		"Lookup": {
			func(_, b S) S { return hdl.Lookup(b.Low(3), hdl.S(4), []uint64{7, 15, 2}) },
			func(_, b int) int { return []int{7, -1, 2, 0}[min(b&7, 3)] }, false},
	}
}

// The elaborator folds constants and identities before any simulator sees them, so agreement between simulators
// cannot vouch for it. Here each operator meets Go's arithmetic with operands that are inputs, constants or the same.
func TestOperatorsMatchGo(t *testing.T) {
	types := []hdl.Type{hdl.U(3), hdl.S(3), hdl.U(4), hdl.S(4)}
	for name, op := range operators() {
		for _, ta := range types {
			for _, tb := range types {
				if op.exact || ta == tb {
					t.Run(fmt.Sprint(name, ta, tb), func(t *testing.T) { checkOperator(t, op, ta, tb) })
				}
			}
		}
	}
}

func checkOperator(t *testing.T, op operator, ta, tb hdl.Type) {
	for i := range 1 << (ta.Width() + tb.Width()) {
		x, y := wrap(i, ta), wrap(i>>ta.Width(), tb)
		m := hdl.NewModule("top")
		a, b := m.Input("a", ta), m.Input("b", tb)
		results := []hdl.Signal{op.hardware(a, b), op.hardware(a.Like(x), b), op.hardware(a, b.Like(y)), op.hardware(a.Like(x), b.Like(y))}
		if ta == tb && x == y {
			results = append(results, op.hardware(a, a))
		}
		if ta == tb && x == wrap(^y, ta) {
			results = append(results, op.hardware(a, a.Not()))
		}
		hdl.Output(m, "q", results)

		bench := simtest.New(t, m)
		bench.Set("a", x)
		bench.Set("b", y)
		want := op.software(x, y)
		if !op.exact {
			want = wrap(want, results[0].Type())
		}
		for form := range results {
			if got := bench.Get(fmt.Sprint("q_", form)); got != want {
				t.Fatalf("form %d of (%d, %d) is %d, want %d", form, x, y, got, want)
			}
		}
	}
}

func TestSlicesSeeThroughJoinsAndExtensions(t *testing.T) {
	const u, s = 0b101, -3
	joined := 0b00101_11101_000000 | u<<3 | u
	for low := range 16 {
		m := hdl.NewModule("top")
		a, b := m.Input("a", hdl.U(3)), m.Input("b", hdl.S(3))
		whole := hdl.Cat(a.Extend(4).Extend(5), b.Extend(4).Extend(5), a.High(1), a.Low(2), a)
		for width := 1; low+width <= 16; width++ {
			m.Output(fmt.Sprint("q", width), whole.High(16-low).Low(width))
		}
		bench := simtest.New(t, m)
		bench.Set("a", u)
		bench.Set("b", s)
		for width := 1; low+width <= 16; width++ {
			bench.Expect(fmt.Sprint("q", width), wrap(joined>>low, hdl.U(width)))
		}
	}
}

func TestSignalsCannotBeCompared(t *testing.T) {
	if reflect.TypeFor[hdl.Signal]().Comparable() {
		t.Error("a == b compiles for signals")
	}
}
