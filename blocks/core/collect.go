package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// newCollector returns the step that puts the reported window back where its ticket says, and takes the report.
func (c *core) newCollector(refiners refinerFarm) step {
	m, t, ticket := c.m, c.table, refiners.reports.Data
	collect := newStep(m, "collect")
	// A window never goes round twice, so the length of its route does not matter.
	whole := grid.Range{Start: ticket.Origin, Count: hdl.Ones(c.job.Cities.Type())}
	w := c.newWalker("collector", route{whole, ticket.IsThroughTable})
	w.pauseIf(c.mayWrite.Not())

	slot := m.Reg("collected_slot", refiners.reads.Data.Type())
	m.If(collect.starts, func() {
		parts.Send(w.jumps, ticket.From)
		w.walk(ticket.Items)
		slot.SetTo(1)
	})
	m.If(w.places.Valid, func() {
		parts.Send(refiners.reads, slot)
		slot.Set(slot.Plus(1))
	})

	// Cities go to the pool. So does the order of a path, in their stead.
	p := m.Pipeline("collected")
	answer := hdl.Enter(p, refiners.latency, refiners.answers.Flow)
	ofClusters := p.Static(ticket.OfClusters)
	nth := hdl.Stage(p, "nth", answer.Data.Index.Minus(1))
	city := hdl.Stage(p, "city", hdl.Mux(p.Static(ticket.IsPath), c.indexAsPoint(nth), answer.Data.Point))
	isAnswer := p.Valid(answer.Valid)
	m.If(hdl.With(p, city, isAnswer.AndNot(ofClusters)), func() { c.pool.write(hdl.With(p, city, w.places.Data), city) })

	// A refiner holds only a cluster's centroid, so the whole entry is fetched from where it stood on the old page.
	indexBits := t.length.Width()
	index := w.places.Data.Resize(indexBits)
	first := p.Static(hdl.Hold(m, "first_entry", slot.Is(1), index))
	unwrapped := p.Stage("unwrapped", first.AddWide(nth.Resize(indexBits)))
	wrapped := unwrapped.SubWide(p.Static(t.length))
	source := p.Stage("source", hdl.Mux(wrapped.MSB(), unwrapped.Low(indexBits), wrapped.Low(indexBits)))
	cluster := t.read("collector_of_level", parts.When(hdl.With(p, source, isAnswer.And(ofClusters)), source))
	lastStage := p.Latency(source) + t.pages.Latency
	m.If(cluster.Valid, func() { t.write(hdl.At(p, lastStage, index), cluster.Data) })

	ends := m.Flag("collector_had_steps", w.isWalking.Or(collect.starts)).AndNot(w.isWalking)
	collect.isDone.Set(parts.Later(m, "collector_ends", ends, lastStage))
	refiners.reports.Ready.Set(collect.isDone)
	return collect
}

// indexBitsInX is the part of a path's index that a word of the pool keeps in X. The rest is in Y.
const indexBitsInX = 8

func (c *core) indexAsPoint(index hdl.Signal) grid.Point {
	index = index.Extend(2 * indexBitsInX)
	return grid.Point{X: index.Low(indexBitsInX).Extend(c.CoordBits), Y: index.High(indexBitsInX).Extend(c.CoordBits)}
}

func pointAsIndex(p grid.Point) hdl.Signal {
	return hdl.Cat(p.Y.Low(indexBitsInX), p.X.Low(indexBitsInX))
}
