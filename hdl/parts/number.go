package parts

import "github.com/tourmaline-hdl/tourmaline/hdl"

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
	if len(values) == 0 {
		m.Errorf("%s has no values to gather", name)
		values = make([]T, 1)
	}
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
