package hdl

import (
	"reflect"
	"slices"
	"strconv"
	"unsafe"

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
	_, slots := open(bundle)
	fields := make([]Field, len(slots))
	for i, s := range slots {
		fields[i] = Field{s.suffix, *s.signal}
	}
	return fields
}

// Map returns a bundle like the given one, with each signal replaced by what f makes of it.
func Map[T any](bundle T, f func(Field) Signal) T {
	result, slots := open(bundle)
	for _, s := range slots {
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
func combine[T any](function string, bundles []T, f func([]Signal) Signal) T {
	if len(bundles) == 0 {
		var none T
		return Map(none, func(Field) Signal { return poison(nil, "%s has no values to choose from", function) })
	}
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

func signalsOf[T any](bundle T) []Signal {
	var signals []Signal
	for _, f := range Fields(bundle) {
		signals = append(signals, f.Signal)
	}
	return signals
}

type slot struct {
	suffix string
	signal *Signal
}

// open copies a bundle and returns the place of each signal in the copy.
func open[T any](bundle T) (*T, []slot) {
	if s, ok := any(&bundle).(*Signal); ok {
		return &bundle, []slot{{"", s}}
	}
	return &bundle, appendSlots(nil, reflect.ValueOf(&bundle).Elem(), "")
}

func appendSlots(slots []slot, v reflect.Value, suffix string) []slot {
	address := unsafe.Pointer(v.UnsafeAddr())
	if v.Type() == reflect.TypeFor[Signal]() {
		return append(slots, slot{suffix, (*Signal)(address)})
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			inner := suffix
			if field := v.Type().Field(i); !field.Anonymous || field.Type == reflect.TypeFor[Signal]() {
				inner += FieldSuffix(field.Name)
			}
			slots = appendSlots(slots, v.Field(i), inner)
		}
	case reflect.Slice:
		v = reflect.NewAt(v.Type(), address).Elem() // lifts the ban on setting unexported fields
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			slots = appendSlots(slots, v.Index(i), suffix+"_"+strconv.Itoa(i))
		}
	}
	return slots
}
