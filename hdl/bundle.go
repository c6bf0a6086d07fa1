package hdl

import (
	"cmp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
)

// Field is one signal of a bundle.
type Field struct {
	Suffix string // what it adds to the bundle's name, such as "_corner_0_x"; empty if the bundle is a Signal
	Signal Signal
}

// FieldSuffix returns what a struct field adds to the name of its bundle: "_next_id" for NextID.
func FieldSuffix(goName string) string { return "_" + ident.Snake(goName) }

// Fields lists the signals of a bundle in order.
func Fields[T any](bundle T) []Field {
	_, c := open(bundle)
	fields := make([]Field, len(c.slots))
	for i, s := range c.slots {
		fields[i] = Field{s.suffix, *s.signal}
	}
	return fields
}

// Map returns a bundle like the given one, with each signal replaced by what f makes of it.
func Map[T any](bundle T, f func(Field) Signal) T {
	result, c := open(bundle)
	for _, s := range c.slots {
		*s.signal = f(Field{s.suffix, *s.signal})
	}
	return *result
}

// WidthOf returns the number of bits in a bundle.
func WidthOf[T any](bundle T) int {
	width := 0
	for _, f := range Fields(bundle) {
		width += f.Signal.Width()
	}
	return width
}

// Zero returns the constant bundle of the given shape with every bit clear.
func Zero[T any](shape T) T {
	return like(nil, shape, func(_ string, t Type) Signal { return Const(t, 0) })
}

// Pack joins a bundle into one unsigned signal, with its first field in the least significant bits.
func Pack[T any](bundle T) Signal {
	parts := signalsOf(bundle)
	slices.Reverse(parts)
	return Cat(parts...)
}

// Unpack is the inverse of Pack.
func Unpack[T any](shape T, packed Signal) T {
	if width := WidthOf(shape); width != packed.Width() {
		packed = refuse([]Signal{packed}, "cannot unpack %v into a bundle of %d bits", packed.Type(), width)
	}
	low := 0
	return like(packed.Module(), shape, func(_ string, t Type) Signal {
		low += t.width
		return packed.Slice(low-t.width, t.width).as(t)
	})
}

// like makes a bundle from the types of another.
func like[T any](m *Module, shape T, create func(suffix string, t Type) Signal) T {
	if _, c := openIn(m, shape); len(c.slots) == 0 && len(c.others) > 0 {
		m.warnf(PartialBundle, "the shape is a Go %T without signals, so nothing is made; see hdl.Shape", shape)
	}
	return Map(shape, func(f Field) Signal {
		if !f.Signal.Exists() {
			return poison(m, "the field %q of a shape has no type; give it one with hdl.Shape", "shape"+f.Suffix)
		}
		if f.Signal.isPoisoned() {
			_, bad := meet(m, f.Signal)
			return bad
		}
		return create(f.Suffix, f.Signal.Type())
	})
}

// combine makes each signal of a bundle from the corresponding signals of several bundles of one shape.
func combine[T any](function string, chooser *Module, bundles []T, f func([]Signal) Signal) T {
	if len(bundles) == 0 {
		var none T
		return Map(none, func(Field) Signal { return poison(nil, "%s has no values to choose from", function) })
	}
	checkChoices(function, chooser, bundles)
	rows := make([][]Signal, len(bundles))
	for i, bundle := range bundles {
		rows[i] = signalsOf(bundle)
	}
	index := -1
	return Map(bundles[0], func(first Field) Signal {
		index++
		column := make([]Signal, len(rows))
		for i, row := range rows {
			if len(row) != len(rows[0]) {
				return refuse(row, "%s needs values of one shape, not of %d and %d signals", function, len(rows[0]), len(row))
			}
			column[i] = row[index]
			if a, b := first.Signal, row[index]; a.Type() != b.Type() {
				return refuse([]Signal{a, b}, "%s needs values of one type, not %v and %v", function, a.Type(), b.Type())
			}
		}
		return f(column)
	})
}

// checkChoices reports Go values that differ between bundles, since hardware cannot choose among those.
func checkChoices[T any](function string, m *Module, bundles []T) {
	_, first := open(bundles[0])
	for _, bundle := range bundles[1:] {
		_, c := open(bundle)
		m = cmp.Or(m, first.module(), c.module())
		switch difference := first.difference(c); {
		case difference == "":
		case len(first.slots) > 0:
			m.warnf(PartialBundle, "%s differs among the values of %s, which always gives the first", difference, function)
		case m != nil:
			m.Errorf("%s cannot choose among values of the Go type %T, which has no signals; see hdl.Const", function, bundle)
			return
		}
	}
}

func signalsOf[T any](bundle T) []Signal {
	var signals []Signal
	for _, f := range Fields(bundle) {
		signals = append(signals, f.Signal)
	}
	return signals
}
