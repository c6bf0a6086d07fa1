package sim_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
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
