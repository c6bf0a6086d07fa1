package simtest

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Set drives the inputs of a bundle.
func Set[T any](b *Bench, name string, value T) {
	b.t.Helper()
	b.check(b.visit(name, reflect.ValueOf(&value).Elem(), func(p sim.Port, field reflect.Value) error {
		bits, err := encode(p, field)
		b.Sim.Set(p, bits)
		return err
	}))
	b.check(b.Sim.Err())
}

// Get reads the ports of a bundle.
func Get[T any](b *Bench, name string) (value T) {
	b.t.Helper()
	b.check(b.visit(name, reflect.ValueOf(&value).Elem(), func(p sim.Port, field reflect.Value) error {
		return decode(p, b.Sim.Get(p), field)
	}))
	b.check(b.Sim.Err())
	return value
}

// visit calls f with each number in v and its port. A nil slice first grows to as many elements as there are ports for.
func (b *Bench) visit(name string, v reflect.Value, f func(sim.Port, reflect.Value) error) (err error) {
	v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() // lifts the ban on setting unexported fields
	switch v.Kind() {
	case reflect.Struct:
		for i := 0; i < v.NumField() && err == nil; i++ {
			inner := name
			if field := v.Type().Field(i); !field.Anonymous {
				inner += hdl.FieldSuffix(field.Name)
			}
			err = b.visit(inner, v.Field(i), f)
		}
	case reflect.Slice:
		for grow := v.IsNil(); grow && b.hasBundle(element(name, v.Len())); {
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
		}
		fallthrough
	case reflect.Array:
		for i := 0; i < v.Len() && err == nil; i++ {
			err = b.visit(element(name, i), v.Index(i), f)
		}
	default:
		p, err := b.Sim.Port(name)
		if err != nil {
			return err
		}
		if p.Type.Width() > 64 {
			return fmt.Errorf("%s is wider than 64 bits; use SetBig and GetBig of Bench.Sim", name)
		}
		return f(p, v)
	}
	return err
}

func element(name string, i int) string { return name + "_" + strconv.Itoa(i) }

func (b *Bench) hasBundle(name string) bool {
	return slices.ContainsFunc(b.Sim.Ports(), func(p sim.Port) bool { return strings.HasPrefix(p.Name+"_", name+"_") })
}

func encode(p sim.Port, v reflect.Value) (bits uint64, err error) {
	switch {
	case v.Kind() == reflect.Bool:
		if v.Bool() {
			bits = 1
		}
		return bits, nil
	case v.CanInt():
		bits = uint64(v.Int())
	case v.CanUint():
		bits = v.Uint()
	default:
		return 0, fmt.Errorf("cannot set %s from a %v", p.Name, v.Type())
	}
	if kept := bits & (^uint64(0) >> (64 - p.Type.Width())); uint64(p.Int(kept)) != bits {
		return 0, fmt.Errorf("%v does not fit in %s, of type %v", v, p.Name, p.Type)
	}
	return bits, nil
}

func decode(p sim.Port, bits uint64, v reflect.Value) error {
	switch number := p.Int(bits); {
	case v.Kind() == reflect.Bool:
		v.SetBool(bits != 0)
	case v.CanInt() && !v.OverflowInt(number):
		v.SetInt(number)
	case v.CanUint() && !v.OverflowUint(bits):
		v.SetUint(bits)
	default:
		return fmt.Errorf("the value %d of %s does not fit in a %v", number, p.Name, v.Type())
	}
	return nil
}
