// Package selector picks the entry and the exit of a small route, and so gives the annealer its starting order.
package selector

import (
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Order holds the index of the point at each place of a route. Places past the last point hold Beyond.
type Order [golden.Ways]hdl.Signal

// Beyond is the index in the unused places of an Order.
const Beyond = 7

// Reach is the distance of one point from an anchor.
type Reach struct {
	Point, Distance hdl.Signal
	FromAfter       hdl.Signal // the anchor is that after the route, and not that before it
}

// In feeds a selector.
type In struct {
	Points hdl.Signal // how many there are
	// Reach gives each point's distance from the anchor before, in order, then a pause, then from the anchor after.
	Reach hdl.Flow[Reach]
}

// New returns the order that starts at the point nearest to the anchor before, and ends at the nearest of the others
// to the anchor after. It is ready two cycles after the last Reach.
func New(parent *hdl.Module, name string, in In) Order {
	return parts.Block(parent, name, "selector", in, func(m *hdl.Module, in In) (order Order) {
		reach := in.Reach.Data
		index := reach.Point.Type()
		entry, exit, least := m.Reg("entry", index), m.Reg("exit", index), m.Reg("least", reach.Distance.Type())
		eligible := hdl.Name(m, "eligible", in.Reach.Valid.AndNot(reach.FromAfter.And(reach.Point.Eq(entry))))
		found := parts.Sticky(m, "found", eligible, in.Reach.Valid.Not())
		m.If(eligible.And(found.Not().Or(reach.Distance.Lt(least))), func() {
			least.Set(reach.Distance)
			m.If(reach.FromAfter, func() { exit.Set(reach.Point) }).Else(func() { entry.Set(reach.Point) })
		})

		order[0] = entry
		for place := 1; place < golden.Ways; place++ {
			between := hdl.Lookup(hdl.Cat(entry, exit), index, nthOther(place-1, index.Width()))
			order[place] = hdl.Mux(in.Points.Below(place+1), hdl.Const(index, Beyond), hdl.Mux(in.Points.Is(place+1), exit, between))
		}
		return hdl.Next(m, "order", order)
	})
}

// nthOther tabulates, for each pair of indices, the nth index that is neither.
func nthOther(n, indexBits int) []uint64 {
	table := make([]uint64, 1<<(2*indexBits))
	for pair := range table {
		a, b, other := pair>>indexBits, pair%(1<<indexBits), n
		if other >= min(a, b) {
			other++
		}
		if other >= max(a, b) {
			other++
		}
		table[pair] = uint64(other)
	}
	return table
}
