package hdl

import (
	"math/bits"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Mux returns ifTrue or ifFalse, which have one shape, according to a Bit.
func Mux[T any](cond Signal, ifTrue, ifFalse T) T {
	cond = condition("the condition of Mux", cond)
	if chosen, ok := goChoice(cond, []T{ifFalse, ifTrue}); ok {
		return chosen
	}
	return combine("Mux", cond.Module(), []T{ifTrue, ifFalse}, func(choices []Signal) Signal {
		return mux(cond, choices[0], choices[1])
	})
}

// goChoice chooses among values without signals by a constant, where no module could take an error.
func goChoice[T any](index Signal, values []T) (chosen T, ok bool) {
	if m, bad := meet(nil, index); m != nil || bad.Exists() || len(values) == 0 || len(Fields(values[0])) > 0 {
		return chosen, false
	}
	i := (&lowering{nodes: map[*node]*netlist.Node{}}).node(index.n).Value
	if !i.IsInt64() || i.Int64() >= int64(len(values)) {
		return values[len(values)-1], true
	}
	return values[i.Int64()], true
}

func mux(cond, a, b Signal) Signal { return apply(netlist.Mux, a.Type(), cond, a, b) }

// Select returns values[index] through a balanced tree. An index past the end gives the last value.
func Select[T any](index Signal, values ...T) T {
	index = unsigned("the index of Select", index)
	needed := bits.Len(uint(max(len(values)-1, 0)))
	if index.Width() < needed {
		index = refuse([]Signal{index}, "an index of type %v cannot select among %d values", index.Type(), len(values))
	}
	if chosen, ok := goChoice(index, values); ok {
		return chosen
	}
	return combine("Select", index.Module(), values, func(choices []Signal) Signal {
		if _, bad := meet(nil, index); bad.Exists() {
			return bad
		}
		last := choices[len(choices)-1]
		for level := range needed {
			bit := index.Bit(level)
			var halved []Signal
			for pair := range slices.Chunk(choices, 2) {
				halved = append(halved, mux(bit, append(pair, last)[1], pair[0]))
			}
			choices = halved
		}
		if spare := index.Width() - needed; spare > 0 {
			return mux(index.High(spare).Any(), last, choices[0])
		}
		return choices[0]
	})
}

// OneHot returns the value whose select Bit is set. With none set it gives zero, and with several their bitwise or.
func OneHot[T any](selects []Signal, values []T) T {
	_, c := open(selects)
	return combine("OneHot", c.module(), values, func(choices []Signal) Signal {
		if len(selects) != len(choices) {
			return refuse(choices, "OneHot has %d selects for %d values", len(selects), len(choices))
		}
		for i, choice := range choices {
			choices[i] = mux(condition("a select of OneHot", selects[i]), choice, choice.Like(0))
		}
		return orTree(choices)
	})
}

func orTree(terms []Signal) Signal {
	if len(terms) == 1 {
		return terms[0]
	}
	half := (len(terms) + 1) / 2
	return orTree(terms[:half]).Or(orTree(terms[half:]))
}

// Lookup returns table[index] as type t, and zero for an index past the end. Entries are bit patterns no wider than t.
func Lookup(index Signal, t Type, table []uint64) Signal {
	index = unsigned("the index of Lookup", index)
	if len(table) == 0 || index.Width() < BitsFor(len(table)-1) {
		return refuse([]Signal{index}, "an index of type %v does not suit a table of %d entries", index.Type(), len(table))
	}
	if widest := slices.Max(table); bits.Len64(widest) > t.width {
		return refuse([]Signal{index}, "the table entry %d does not fit in %v", widest, t)
	}
	return apply(netlist.Lookup, t, index).with(func(n *node) { n.table = slices.Clone(table) })
}
