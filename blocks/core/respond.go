package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// respond returns the stream of responses. An answer sends the status and the tour of the job in hand. Closing sends
// the counters, unless the request was of the first version and was refused.
func (c *core) respond(r request, answer, closing step, counters []hdl.Signal) hdl.Stream[Beat] {
	m, j, t := c.m, c.job, c.tour
	var state struct{ Idle, Status, Cities, Counters *hdl.State }
	hdl.States(m, "responder", &state)

	// The pool cannot stall, so it is read only while the queue has room for all that may be on the way.
	onTheWay := c.pool.Latency + 3
	queued := hdl.NewStream(m, "answer", Beat{hdl.Shape(word), hdl.Shape(hdl.Bit)})
	responses, level := hdl.FIFOWithLevel(m, "response", queued, 2*onTheWay+2)
	hasRoom := m.Flag("response_has_room", level.Below(onTheWay+2))
	t.pauseIf(state.Idle.Active().Or(hasRoom).Not())
	cities := c.readCities("responder", state.Cities.Active())

	isSolved := hdl.Next(m, "answer_is_solved", j.isSolved())
	isBare := r.isBatch.Or(isSolved).Not()
	counter := m.RegInit("reported_counter", parts.Index(len(counters)), 0)
	isLastCounter := hdl.Mux(r.isBatch, counter.Is(packet.BatchCounters-1), counter.Is(int(packet.PhaseCount)-1))

	status := Beat{hdl.Cat(parts.Gate(isSolved, j.Cities).Extend(24), j.Status.Extend(8)), isBare}
	city := Beat{hdl.Mux(j.isPath, pointAsIndex(cities.Data).Extend(word.Width()), wordOf(cities.Data)), hdl.False}
	count := Beat{hdl.Select(counter, counters...), isLastCounter}
	sendsStatus, sendsCount := state.Status.Active().And(hasRoom), state.Counters.Active().And(hasRoom)
	queued.Valid.Set(hdl.AnyOf(sendsStatus, cities.Valid, sendsCount))
	hdl.Set(queued.Data, hdl.Mux(state.Status.Active(), status, hdl.Mux(state.Counters.Active(), count, city)))
	m.Assert(parts.AtMostOne(sendsStatus, cities.Valid, sendsCount), "the parts of a response are never sent together")
	m.Assert(parts.Implies(queued.Valid, queued.Ready), "the queue has room for each word of a response")

	m.If(answer.starts, func() {
		t.restart()
		state.Status.Go()
	})
	m.If(sendsStatus, func() {
		m.If(isSolved, func() { t.walk(j.Cities) })
		state.Cities.Go()
	})
	m.If(state.Cities.Active().AndNot(t.isWalking.Or(cities.AreDue)), answer.finish(state.Idle))
	m.If(closing.starts, func() { m.If(isBare, closing.finish(state.Idle)).Else(state.Counters.Go) })
	m.If(sendsCount, func() {
		counter.Set(parts.Gate(isLastCounter.Not(), counter.Plus(1)))
		m.If(isLastCounter, closing.finish(state.Idle))
	})
	return responses
}
