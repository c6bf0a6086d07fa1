package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// unload sends the response: the status, the cities in the table's order, and the cycles spent in each phase.
// It sets answered for a cycle when the last word is queued.
func (c *core) unload(start, answered hdl.Signal, phases map[packet.Phase]hdl.Signal) hdl.Stream[Beat] {
	m := c.m
	fsm := m.FSM("part")
	idle, status, cities := fsm.State("idle"), fsm.State("status"), fsm.State("cities")
	draining, counters := fsm.State("draining"), fsm.State("counters")

	// The pool cannot stall, so it is read only while the queue has room for all that may be on the way.
	onTheWay := c.pool.Latency + 2
	answer := hdl.NewStream(m, "answer", Beat{hdl.Shape(word), hdl.Shape(hdl.Bit)})
	responses, queued := hdl.FIFOWithLevel(m, "response", answer, 2*onTheWay+4)
	hasRoom := m.Flag("response_has_room", queued.Below(onTheWay+4))

	unread := parts.NewCountdown(m, "cities_unread", c.job.cities.Type())
	next := c.walk("unload", start, hdl.False)
	next.Ready.Set(hdl.AllOf(cities.Active(), unread.Running(), hasRoom))
	m.If(next.Fire(), func() {
		c.pool.read(next.Data)
		unread.Step()
	})

	var spent []hdl.Signal
	for phase := range packet.PhaseCount {
		cycles := hdl.Const(word, 0)
		if active, isBuilt := phases[phase]; isBuilt {
			cycles = m.Reg(phase.String()+"_cycles", word)
			m.If(c.job.begins, func() { cycles.SetTo(0) }).ElseIf(active, func() { cycles.Set(cycles.Plus(1)) })
		}
		spent = append(spent, cycles)
	}
	phase := m.RegInit("reported_phase", parts.Index(len(spent)), 0)

	isSolved := c.job.status.Is(int(packet.Solved))
	first := Beat{hdl.Cat(parts.Gate(isSolved, c.job.cities).Extend(24), c.job.status.Extend(8)), isSolved.Not()}
	city := Beat{hdl.Cat(c.pool.Data.Data.Y.Extend(16), c.pool.Data.Data.X.Extend(16)), hdl.False}
	counter := Beat{hdl.Select(phase, spent...), phase.Is(len(spent) - 1)}
	sends := []hdl.Signal{status.Active().And(hasRoom), c.pool.Data.Valid.And(cities.Active().Or(draining.Active())), counters.Active().And(hasRoom)}
	answer.Valid.Set(hdl.AnyOf(sends...))
	m.Assert(parts.AtMostOne(sends...), "the parts of a response are never sent together")
	m.Assert(parts.Implies(answer.Valid, answer.Ready), "the queue has room for each word of a response")
	hdl.Set(answer.Data, hdl.Mux(status.Active(), first, hdl.Mux(counters.Active(), counter, city)))

	idle.Do(func() {
		unread.Load(c.job.cities)
		m.If(start, status.Go)
	})
	drains := hdl.Name(m, "last_city_is_read", cities.Active().And(unread.Empty()))
	m.If(drains, draining.Go)
	m.If(parts.Later(m, "drained", drains, c.pool.Latency), counters.Go)
	m.If(hasRoom, func() {
		status.Do(func() { m.If(isSolved, cities.Go).Else(idle.Go) })
		counters.Do(func() {
			phase.Set(parts.Following(phase, phase.Like(len(spent)-1)))
			m.If(counter.Last, idle.Go)
		})
	})
	answered.Set(m.Flag("sent_last", answer.Valid.And(answer.Data.Last)))
	return responses
}
