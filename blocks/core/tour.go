package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// tour walks the job in hand: the pool addresses of its cities in visiting order, or the indices of its table.
type tour struct {
	walker
	route route // follows the job and the two choices below within a cycle

	ofClusters   hdl.Signal // a wire: it walks the table's indices
	isFlattening hdl.Signal // a wire: the cities are not yet in their spare words
}

func (c *core) newTour() tour {
	m, j := c.m, c.job
	var t tour
	// A path has its marks among its cities, and is never walked round.
	cities := route{grid.Range{Start: c.origin(), Count: j.Cities.Or(j.isPath.Repeat(j.Cities.Width()))}, hdl.False}
	t.route = cities
	if c.Refiners > 0 {
		t.ofClusters, t.isFlattening = m.Wire("walks_clusters", hdl.Bit), m.Wire("is_flattening", hdl.Bit)
		cities.IsThroughTable = j.refinesLevels.And(t.isFlattening.Or(j.HasSpare.Not()))
		clusters := hdl.Zero(cities)
		clusters.Count = c.table.length.Resize(cities.Count.Width())
		t.route = hdl.Next(m, "route", hdl.Mux(t.ofClusters, clusters, cities))
	}
	t.walker = c.newWalker("tour", t.route)
	return t
}

// readCities returns the cities at the places that the tour's walker passes while the owner has it.
func (c *core) readCities(owner string, hasTour hdl.Signal) answers[grid.Point] {
	return c.pool.read(owner, parts.When(c.tour.places.Valid.And(hasTour), c.tour.places.Data))
}

// newFlattener returns the step that copies the job's cities to its spare words, in visiting order.
// That frees the table for the next job.
func (c *core) newFlattener() step {
	m, j, t := c.m, c.job, c.tour
	var state struct{ Idle, Opening, Copying *hdl.State }
	hdl.States(m, "flattener", &state)
	flattening := newStep(m, "flattening")
	cities := c.readCities("flattener", state.Copying.Active())
	target := m.Reg("flat_place", j.Start.Type())
	spare := hdl.Next(m, "spare_start", j.Start.Add(j.Cities))

	t.isFlattening.Set(state.Idle.Active().Not())
	t.pauseIf(t.isFlattening.AndNot(c.mayWrite))
	m.If(flattening.starts, state.Opening.Go)
	state.Opening.Do(func() {
		t.restart()
		t.walk(j.Cities)
		target.Set(spare)
		state.Copying.Go()
	})
	m.If(cities.Valid, func() {
		c.pool.write(target, cities.Data)
		target.Set(target.Plus(1))
	})
	m.If(state.Copying.Active().AndNot(t.isWalking.Or(cities.AreDue)), func() {
		j.Start.Set(spare)
		flattening.finish(state.Idle)()
	})
	return flattening
}
