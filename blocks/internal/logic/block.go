// Package logic holds the small circuits and conventions that the solver's blocks share.
package logic

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Block builds body in a child module, with a port for each signal of its input and of its output.
func Block[I, O any](parent *hdl.Module, instance, module string, in I, body func(m *hdl.Module, in I) O) O {
	m := parent.Child(instance, module)
	return hdl.Out(m, "out", body(m, hdl.In(m, "in", in)))
}

// Piped is Block for a stretch of a pipeline. The inputs enter together, and the outputs leave together.
func Piped[I, O any](outer *hdl.Pipeline, instance, module string, in I, body func(p *hdl.Pipeline, in I) O) O {
	entry, latency := hdl.Latency(outer, in), 0
	out := Block(outer.Module(), instance, module, hdl.At(outer, entry, in), func(m *hdl.Module, in I) O {
		p := m.Pipeline("")
		out := body(p, in)
		latency = hdl.Latency(p, out)
		return hdl.At(p, latency, out)
	})
	return hdl.Enter(outer, entry+latency, out)
}

// Index returns the type that numbers so many things from zero.
func Index(things int) hdl.Type { return hdl.U(hdl.BitsFor(things - 1)) }

// Count returns the type that holds zero to most.
func Count(most int) hdl.Type { return hdl.U(hdl.BitsFor(most)) }

// Gate returns value while cond is set, and zero otherwise.
func Gate[T any](cond hdl.Signal, value T) T { return hdl.Mux(cond, value, hdl.Zero(value)) }

// Decode returns, for each of n values, whether index has it.
func Decode(index hdl.Signal, n int) []hdl.Signal {
	is := make([]hdl.Signal, n)
	for i := range is {
		is[i] = index.Is(i)
	}
	return is
}

// Encode returns the index of the one bit that is set.
func Encode(bits []hdl.Signal) hdl.Signal {
	indices := make([]hdl.Signal, len(bits))
	for i := range indices {
		indices[i] = hdl.Const(Index(len(bits)), i)
	}
	return hdl.OneHot(bits, indices)
}

// Following returns index + 1, or zero after last.
func Following(index, last hdl.Signal) hdl.Signal { return Gate(index.Ne(last), index.Plus(1)) }

// Gather ors values together through a tree of registers, and returns how many cycles that takes.
// When all values but one are zero, it is a multiplexer that stays fast however many there are.
func Gather[T any](m *hdl.Module, name string, values []T) (T, int) {
	const fanIn = 8
	latency := 0
	for ; len(values) > 1; latency++ {
		var merged []T
		for ; len(values) > 0; values = values[min(fanIn, len(values)):] {
			or := hdl.Pack(values[0])
			for _, value := range values[1:min(fanIn, len(values))] {
				or = or.Or(hdl.Pack(value))
			}
			merged = append(merged, hdl.Next(m, name, hdl.Unpack(values[0], or)))
		}
		values = merged
	}
	return values[0], latency
}
