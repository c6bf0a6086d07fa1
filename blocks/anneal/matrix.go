package anneal

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/selector"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// The anchors have the last two slots, so that counting on from them reaches the points. The unused places of an order
// lead to the anchor after and stay there, and that entry of the matrix is never written, so they cost nothing.
const (
	beforeSlot = selector.Beyond - 1
	afterSlot  = selector.Beyond
)

// matrix holds the distance from each point to each point and anchor.
type matrix struct {
	wanted hdl.Signal // the point that the tabulation needs in the next cycle
	entry  hdl.Flow[parts.Store[hdl.Signal]]
	reach  hdl.Flow[selector.Reach]
	done   hdl.Signal
}

// tabulate fills the matrix a column at a time: it fetches the column's point, and then streams all points past it.
func tabulate(m *hdl.Module, unit distance.Unit, in In, count hdl.Signal, point grid.Point) matrix {
	fsm := m.FSM("matrix")
	idle, fetching, streaming := fsm.State("idle"), fsm.State("fetching"), fsm.State("streaming")
	row, column := m.Reg("row", slot), m.Reg("column", slot)
	last := hdl.Next(m, "last_point", count.Minus(1))
	endsColumn := streaming.Active().And(row.Eq(last))

	idle.Do(func() {
		column.SetTo(beforeSlot)
		m.If(in.Start, fetching.Go)
	})
	fetching.Do(func() {
		row.SetTo(0)
		streaming.Go()
	})
	streaming.Do(func() { row.Set(row.Plus(1)) })
	m.If(endsColumn, func() {
		column.Set(column.Plus(1))
		m.If(column.Eq(last), idle.Go).Else(fetching.Go)
	})

	// A tour is a path that leaves its first point and comes back to it.
	p := m.Pipeline("")
	isAnchor := column.AtLeast(beforeSlot)
	wanted := hdl.Mux(fetching.Active(), parts.Gate(isAnchor.Not(), column), row)
	anchor := hdl.Mux(hdl.At(p, 1, column).Is(beforeSlot), in.Anchors.Before, in.Anchors.After)
	target := hdl.Hold(m, "target", hdl.Next(m, "fetched", fetching.Active()),
		hdl.Mux(hdl.Next(m, "takes_anchor", isAnchor.AndNot(in.Mode.Closed)), anchor, point))

	length := unit.Between(p, "distance", hdl.Enter(p, 1, point), hdl.Enter(p, 1, target))
	stage, valid := p.Latency(length), p.Valid(streaming.Active())
	row, finishing := hdl.At(p, stage, row), p.Valid(endsColumn.And(column.Eq(last)))
	column, valid = hdl.At(p, stage, column), hdl.At(p, stage, valid)
	return matrix{
		wanted: wanted,
		entry:  parts.When(valid, parts.Store[hdl.Signal]{Address: hdl.Cat(row, column), Word: length}),
		reach: parts.When(valid.And(column.AtLeast(beforeSlot)),
			selector.Reach{Point: row, Distance: length, FromAfter: column.Is(afterSlot)}),
		done: hdl.At(p, stage, finishing),
	}
}

// cost measures a route in each cycle, from a copy of the matrix for each of its edges.
func (x matrix) cost(p *hdl.Pipeline, route selector.Order) hdl.Signal {
	stage := hdl.Latency(p, route)
	var edges [golden.Ways + 1]hdl.Signal
	for i := range edges {
		from, to := route[0], hdl.Const(slot, beforeSlot)
		if i == golden.Ways {
			from, to = route[i-1], hdl.Const(slot, afterSlot)
		} else if i > 0 {
			from, to = route[i-1], route[i]
		}
		distances := parts.NewRAM(p.Module(), fmt.Sprint("matrix_", i), x.entry.Data.Word, 1<<(2*slot.Width()), hdl.LUTRAM)
		distances.Write(x.entry)
		edges[i] = hdl.Enter(p, stage+1, distances.Read(fmt.Sprint("edge_", i), hdl.Cat(from, to)))
	}
	pair := func(i int) hdl.Signal { return p.Stage(fmt.Sprint("edges_from_", i), edges[i].AddWide(edges[i+1])) }
	return p.Stage("trial_cost", pair(0).AddWide(pair(2)).AddWide(pair(4)))
}
