package hdl

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"unsafe"
)

// contents is what a bundle is made of.
type contents struct {
	slots  []slot
	others []other // the fields that are no signals
}

type slot struct {
	suffix string
	signal *Signal
	tag    string // the innermost struct tag "hdl" around it
}

type other struct {
	suffix string
	value  reflect.Value
}

var signalType = reflect.TypeFor[Signal]()

// stream is any [Stream].
type stream interface{ isStream() }

// open copies a bundle and returns the place of each signal in the copy.
func open[T any](bundle T) (*T, contents) { return openIn(nil, bundle) }

// openIn is open with a module to take the warnings, in case the bundle's signals have none.
func openIn[T any](m *Module, bundle T) (*T, contents) {
	if s, ok := any(&bundle).(*Signal); ok {
		return &bundle, contents{slots: []slot{{signal: s}}}
	}
	var c contents
	c.add(reflect.ValueOf(&bundle).Elem(), "", "")
	for _, o := range c.others {
		if hidden := hiddenIn(o.value, 0); hidden != nil || returnsSignals(o.value) {
			cmp.Or(Signal{n: hidden}.Module(), m, c.module()).warnf(PartialBundle,
				"the signals in %s, a %v, are left as they are; a bundle is made of structs, arrays and slices", "bundle"+o.suffix, o.value.Type())
		}
	}
	return &bundle, c
}

func (c *contents) add(v reflect.Value, suffix, tag string) {
	address := unsafe.Pointer(v.UnsafeAddr())
	if v.Type() == signalType {
		c.slots = append(c.slots, slot{suffix, (*Signal)(address), tag})
		return
	}
	pointer := reflect.NewAt(v.Type(), address) // lifts the ban on unexported fields
	switch v = pointer.Elem(); v.Kind() {
	case reflect.Struct:
		first := len(c.slots)
		for i := range v.NumField() {
			inner, field := suffix, v.Type().Field(i)
			if !field.Anonymous || field.Type == signalType {
				inner += FieldSuffix(field.Name)
			}
			c.add(v.Field(i), inner, cmp.Or(field.Tag.Get("hdl"), tag))
		}
		if _, isStream := pointer.Interface().(stream); isStream && len(c.slots) > first {
			c.slots[first].signal.Module().warnf(PartialBundle,
				"a Stream is no bundle, since its Ready runs the other way; use Buffer, Connect, StreamIn or StreamOut")
		}
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			c.add(v.Index(i), suffix+"_"+strconv.Itoa(i), tag)
		}
	default:
		c.others = append(c.others, other{suffix, v})
	}
}

// deepestHidden bounds the search, which pointers could lead round in circles.
const deepestHidden = 8

// hiddenIn returns a signal that v leads to, if there is one.
func hiddenIn(v reflect.Value, depth int) (n *node) {
	if !v.IsValid() || depth > deepestHidden || !mayHoldSignals(v.Type(), depth) {
		return nil
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return hiddenIn(v.Elem(), depth+1)
	case reflect.Struct:
		if v.Type() == signalType {
			return (*node)(v.FieldByName("n").UnsafePointer())
		}
		for i := 0; i < v.NumField(); i++ {
			n = likelier(n, hiddenIn(v.Field(i), depth+1))
		}
	default:
		for _, element := range v.Seq2() {
			n = likelier(n, hiddenIn(element, depth+1))
		}
	}
	return n
}

// likelier prefers a node with a module, which can take a warning.
func likelier(a, b *node) *node {
	if a != nil && a.module != nil {
		return a
	}
	return cmp.Or(b, a)
}

func returnsSignals(v reflect.Value) bool {
	for i := 0; v.Kind() == reflect.Func && !v.IsNil() && i < v.Type().NumOut(); i++ {
		if mayHoldSignals(v.Type().Out(i), 2) { // past the depth at which an interface counts
			return true
		}
	}
	return false
}

// mayHoldSignals keeps the search out of this package's handles, and out of values that have nothing to do with hardware.
func mayHoldSignals(t reflect.Type, depth int) bool {
	switch kind := t.Kind(); {
	case t == signalType:
		return true
	case depth > deepestHidden || kind == reflect.Pointer && slices.Contains(handles, t):
		return false
	case kind == reflect.Interface:
		return depth <= 1
	case kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice || kind == reflect.Array:
		return mayHoldSignals(t.Elem(), depth+1)
	case kind == reflect.Struct:
		for i := range t.NumField() {
			if mayHoldSignals(t.Field(i).Type, depth+1) {
				return true
			}
		}
	}
	return false
}

var handles = []reflect.Type{
	reflect.TypeFor[*Module](), reflect.TypeFor[*Memory](), reflect.TypeFor[*FSM](), reflect.TypeFor[*State](),
	reflect.TypeFor[*Pipeline](), reflect.TypeFor[*BlackBox](), reflect.TypeFor[*Conditional](), reflect.TypeFor[*Switch](),
	reflect.TypeFor[*Pad](),
}

// difference describes the first field that is no signal and is not the same in both bundles, or returns "".
func (c contents) difference(d contents) string {
	if len(c.others) != len(d.others) {
		return "the number of fields"
	}
	for i, a := range c.others {
		if differ(a.value, d.others[i].value) {
			return fmt.Sprintf("%s, a Go %v,", "value"+a.suffix, a.value.Type())
		}
	}
	return ""
}

func differ(a, b reflect.Value) bool {
	if a.Comparable() && b.Comparable() {
		return !a.Equal(b)
	}
	x, y := a.Interface(), b.Interface()
	if a, b = reflect.ValueOf(x), reflect.ValueOf(y); a.Kind() == reflect.Func && b.Kind() == reflect.Func {
		return a.Pointer() != b.Pointer()
	}
	return !reflect.DeepEqual(x, y)
}

// module returns that of the first signal that has one.
func (c contents) module() (m *Module) {
	for _, s := range c.slots {
		m = cmp.Or(m, s.signal.Module())
	}
	return m
}
