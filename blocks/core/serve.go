package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// serve builds the units, and the state machine that takes a request through them.
func (c *core) serve(requests hdl.Stream[Beat]) hdl.Stream[Beat] {
	m := c.m
	answer, closing := newStep(m, "answer"), newStep(m, "closing")

	m.Section("The directory of jobs")
	jobs := c.newDirectory()
	m.Section("Load a request")
	r := c.load(requests, jobs, closing.isDone)
	refinement := noRefinement(m)
	if c.Refiners > 0 {
		m.Section("Refine, window by window")
		refinement = c.newRefinement()
	}
	building := c.newBuilder(refinement)

	m.Section("The order of the work")
	if c.TakesBatches() {
		c.serveBatch(r, jobs, building, refinement, answer, closing)
	} else {
		c.serveOne(r, building, answer, closing)
	}

	m.Section("Send the response")
	return c.respond(r, answer, closing, c.newCounters(r.begins, closing.starts, refinement.samplesWork))
}

func (c *core) serveOne(r request, building, answer, closing step) {
	m, isSolved := c.m, c.job.isSolved()
	building.starts.Set(r.isLoaded.And(isSolved))
	answer.starts.Set(r.isLoaded.AndNot(isSolved).Or(building.isDone))
	closing.starts.Set(answer.isDone)
	c.phases[packet.Unload] = parts.Sticky(m, "is_responding", answer.starts, closing.starts)
}

// serveBatch goes round the jobs once for each pass, and once more to answer them.
func (c *core) serveBatch(r request, jobs directory, building step, refinement refinementUnit, answer, closing step) {
	m, j := c.m, c.job
	var state struct {
		Loading, Recalling, Building, Flattening, Passing, Filing *hdl.State
		Advancing, Draining, Answering, Closing                   *hdl.State
	}
	hdl.States(m, "work", &state)
	flattening := c.newFlattener()
	pass, isAnswering := refinement.cityPass, m.Reg("is_answering", hdl.Bit)
	wantsPass := hdl.Next(m, "wants_pass", pass.Lt(j.passes))
	laterPass := hdl.Next(m, "later_pass", pass.AddWide(hdl.True))
	wantsLaterPass := hdl.Next(m, "wants_later_pass", laterPass.Lt(j.passes.Extend(laterPass.Width())))
	hasLaterPass := m.Reg("has_later_pass", hdl.Bit)

	beginRound := func() {
		hasLaterPass.Set(hdl.False)
		jobs.rewind()
		jobs.recall.from(state.Recalling)()
	}
	refine := func() { m.If(wantsPass, refinement.pass.from(state.Passing)).Else(state.Advancing.Go) }

	m.If(r.isLoaded, func() {
		pass.SetTo(0)
		isAnswering.Set(hdl.False)
		jobs.seal()
		beginRound()
	})
	needsTour := hdl.Next(m, "needs_tour", pass.Is(0).AndNot(j.isPath))
	m.If(jobs.recall.isDone, func() {
		m.If(isAnswering, answer.from(state.Answering)).
			ElseIf(j.isSolved().Not(), state.Advancing.Go).
			ElseIf(needsTour, building.from(state.Building)).
			Else(refine)
	})
	m.If(building.isDone, func() { m.If(j.HasSpare, flattening.from(state.Flattening)).Else(refine) })
	m.If(flattening.isDone, refinement.pass.from(state.Passing))
	state.Passing.Do(func() {
		m.If(wantsLaterPass, func() { hasLaterPass.Set(hdl.True) })
		m.If(refinement.pass.isDone, jobs.file.from(state.Filing))
	})
	m.If(state.Filing.Active().And(jobs.file.isDone).Or(answer.isDone), state.Advancing.Go)
	state.Advancing.Do(func() {
		m.If(jobs.isAtEnd.Not(), jobs.recall.from(state.Recalling)).
			ElseIf(isAnswering, closing.from(state.Closing)).
			Else(refinement.drain.from(state.Draining))
	})
	m.If(refinement.drain.isDone, func() {
		pass.Set(pass.Plus(1))
		isAnswering.Set(hasLaterPass.Not())
		beginRound()
	})
	m.If(closing.isDone, state.Loading.Go)

	c.phases[packet.RefineCities] = hdl.AnyOf(state.Flattening.Active(), state.Passing.Active(), state.Draining.Active())
	c.phases[packet.Unload] = state.Answering.Active()
}
