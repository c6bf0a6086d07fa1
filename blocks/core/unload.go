package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/logic"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/packet"
)

// unload sends the response: the status, the cities in the table's order, and the cycles spent in each phase.
// It sets answered for a cycle when the last word is on its way.
func (c *core) unload(start, answered hdl.Signal, phases map[packet.Phase]hdl.Signal) hdl.Stream[Beat] {
	m := c.m
	fsm := m.FSM("part")
	idle, status, cities, counters := fsm.State("idle"), fsm.State("status"), fsm.State("cities"), fsm.State("counters")

	// The pool cannot stall, so a city is read only when the queue has room for it and for those on their way.
	depth := c.pool.Latency + 5
	owed := m.RegInit("cities_owed", logic.Count(depth), 0)
	queue := hdl.FIFO(m, "tour", hdl.StreamOf(m, "tour_city", c.pool.Data.Valid.And(cities.Active()), c.pool.Data.Data), depth)
	unread := logic.NewCountdown(m, "cities_unread", c.job.cities.Type())
	next := c.walk("unload", start, hdl.False)
	next.Ready.Set(hdl.AllOf(cities.Active(), unread.Running(), owed.IsNot(depth)))
	m.If(next.Fire(), func() {
		c.pool.read(next.Data)
		unread.Step()
	})
	m.If(next.Fire().Ne(queue.Fire()), func() { owed.Set(hdl.Mux(next.Fire(), owed.Plus(1), owed.Minus(1))) })

	var spent []hdl.Signal
	for phase := range packet.PhaseCount {
		cycles := hdl.Const(word, 0)
		if active, isBuilt := phases[phase]; isBuilt {
			cycles = m.Reg(phase.String()+"_cycles", word)
			m.If(c.job.begins, func() { cycles.SetTo(0) }).ElseIf(active, func() { cycles.Set(cycles.Plus(1)) })
		}
		spent = append(spent, cycles)
	}
	phase := m.RegInit("reported_phase", logic.Index(len(spent)), 0)

	isSolved := c.job.status.Is(int(packet.Solved))
	first := Beat{hdl.Cat(logic.Gate(isSolved, c.job.cities).Extend(24), c.job.status.Extend(8)), isSolved.Not()}
	city := Beat{hdl.Cat(queue.Data.Y.Extend(16), queue.Data.X.Extend(16)), hdl.False}
	counter := Beat{hdl.Select(phase, spent...), phase.Is(len(spent) - 1)}
	out := hdl.StreamOf(m, "answer", hdl.AnyOf(status.Active(), queue.Valid, counters.Active()),
		hdl.OneHot([]hdl.Signal{status.Active(), cities.Active(), counters.Active()}, []Beat{first, city, counter}))
	queue.Ready.Set(out.Ready)

	idle.Do(func() {
		m.If(start, func() {
			unread.Load(c.job.cities)
			status.Go()
		})
	})
	cities.Do(func() { m.If(unread.Empty().And(owed.Is(0)), counters.Go) })
	m.If(out.Ready, func() {
		status.Do(func() { m.If(isSolved, cities.Go).Else(idle.Go) })
		counters.Do(func() {
			phase.Set(logic.Following(phase, phase.Like(len(spent)-1)))
			m.If(counter.Last, idle.Go)
		})
	})
	answered.Set(m.Flag("sent_last", out.Fire().And(out.Data.Last)))
	return hdl.Buffer(m, "response", out)
}
