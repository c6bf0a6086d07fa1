package sim_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func counterIn(m *hdl.Module, name string, d hdl.Domain) {
	c := m.ChildIn(d, name+"_counter", "counter")
	r := c.RegInit("r", hdl.U(8), 0)
	r.Set(r.Plus(1))
	m.Output(name, hdl.Out(c, "q", r))
}

func TestResetReachesResetsOfOtherNamesAndLevels(t *testing.T) {
	m := hdl.NewModule("top")
	counterIn(m, "quick", hdl.Domain{Clock: m.Input("aclk", hdl.Bit), Reset: m.Input("aresetn", hdl.Bit).Not()})
	counterIn(m, "slow", m.DomainInput("px"))
	b := simtest.New(t, m, sim.Clocks(sim.Clock{Port: "aclk", Period: 10}, sim.Clock{Port: "px_clk", Period: 70}))
	b.Step(70)
	b.Expect("quick", 70)
	b.Expect("slow", 10)
	b.Reset()
	b.Expect("quick", 0)
	b.Expect("slow", 0)
}

func TestAnAsynchronousResetActsAtOnceAndEndsWithTheClock(t *testing.T) {
	m := hdl.NewModule("top")
	m.ClockedBy(m.Input("aclk", hdl.Bit), m.Input("aresetn", hdl.Bit).Not())
	c := m.ChildIn(cdc.AsyncReset(m, "reset", m.Clock(), m.Reset()), "async", "async")
	c.ResetAsync()
	inner := c.Child("inner", "inner")
	count, age := inner.RegInit("count", hdl.U(8), 7), inner.Reg("age", hdl.U(8))
	count.Set(count.Plus(1))
	age.Set(age.Plus(1))
	hdl.Output(m, "out", hdl.Out(c, "out", hdl.Out(inner, "out", struct{ Count, Age hdl.Signal }{count, age})))
	simtest.NoWarnings(t, simtest.Elaborate(t, m))
	simtest.Lint(t, m)
	simtest.Each(t, m, func(t *testing.T, b *simtest.Bench) {
		b.Step(5)
		b.Expect("out_count", 10)
		b.Set("aresetn", 0)
		b.Set("aresetn", 1) // a pulse between two edges
		b.Expect("out_count", 7)
		b.Expect("out_age", 6)
		b.Step(3)
		b.Expect("out_count", 8)
	})
}
