package parts

import "github.com/tourmaline-hdl/tourmaline/hdl"

// These return a Bit for Assert or Assume. Their logic is in the Verilog only if something else reads it.

// AtMostOne returns whether no two of the bits are set.
func AtMostOne(bits ...hdl.Signal) hdl.Signal {
	one, two := hdl.False, hdl.False
	for _, bit := range bits {
		one, two = one.Or(bit), two.Or(one.And(bit))
	}
	return two.Not()
}

// HoldsStill returns whether a bundle is as it was in the cycle before, or else while is clear.
func HoldsStill[T any](m *hdl.Module, name string, while hdl.Signal, value T) hdl.Signal {
	return Implies(while, isUnchanged(m, name, value))
}

func isUnchanged[T any](m *hdl.Module, name string, value T) hdl.Signal {
	same := hdl.True
	for _, f := range hdl.Fields(value) {
		same = same.And(f.Signal.Eq(hdl.Next(m, name+f.Suffix+"_before", f.Signal)))
	}
	return same
}

// Implies returns whether consequence is set, or else cond is clear.
func Implies(cond, consequence hdl.Signal) hdl.Signal { return consequence.Or(cond.Not()) }

// KeepsOffer returns whether a stream keeps the rule of all streams: an item that is not taken is offered again in the
// next cycle, unless there is a reset.
func KeepsOffer[T any](m *hdl.Module, name string, s hdl.Stream[T]) hdl.Signal {
	return HoldsStill(m, name, m.Flag(name+"_waited", s.Valid.AndNot(s.Ready)), When(s.Valid, s.Data))
}
