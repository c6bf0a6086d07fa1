package hdl

import (
	"maps"
	"strconv"
	"strings"
)

// Types gives meaning to the names in struct tags, for widths that depend on a design's parameters.
type Types map[string]Type

// Shaped completes the shape of a bundle from its Go type. A signal that partial lacks gets the type in the nearest
// struct tag `hdl:"..."` around it: a width such as 8, a signed width such as s8, or a name among types. With no tag,
// it is a Bit. So is the Valid of a [Flow], whatever the tag on the Flow.
//
//	type request struct {
//		Clear hdl.Signal
//		Push  hdl.Flow[hdl.Signal] `hdl:"index"`
//		Step  hdl.Signal           `hdl:"s4"`
//	}
//	r := hdl.WireLike(m, "request", hdl.Shaped(request{}, hdl.Types{"index": hdl.U(10)}))
func Shaped[T any](partial T, types ...Types) T {
	named := Types{}
	for _, more := range types {
		maps.Copy(named, more)
	}
	shape, c := open(partial)
	for _, s := range c.slots {
		if s.signal.Exists() {
			continue
		}
		if t, ok := named.parse(s.tag); ok {
			*s.signal = Shape(t)
		} else {
			*s.signal = poison(nil, "the tag %q of %s is no width, and no name among the Types", s.tag, "shape"+s.suffix)
		}
	}
	return *shape
}

func (named Types) parse(tag string) (Type, bool) {
	if t, ok := named[tag]; ok {
		return t, true
	}
	if tag == "" {
		return Bit, true
	}
	digits, signed := strings.CutPrefix(tag, "s")
	width, err := strconv.Atoi(digits)
	return Type{width, signed}, err == nil
}
