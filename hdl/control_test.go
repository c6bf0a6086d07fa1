package hdl_test

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestTheLastApplicableSetWins(t *testing.T) {
	m := hdl.NewModule("top")
	c := m.Input("c", hdl.U(4)).Bits()
	w, r := m.Wire("w", hdl.U(3)), m.Reg("r", hdl.U(3))
	for _, target := range []hdl.Signal{w, r} {
		m.If(c[0], func() {
			target.SetTo(1)
			local := m.Wire("local", target.Type())
			local.SetTo(2)
			m.If(c[1], func() { target.Set(local) })
		}).ElseIf(c[2], func() {
			target.SetTo(3)
		}).Else(func() {
			target.SetTo(4)
		})
		m.If(c[3].And(c[1]), func() { target.SetTo(5) })
	}
	m.Output("w", w)
	m.Output("r", r)
	b := simtest.New(t, m)
	for c, want := range []int{4, 1, 4, 2, 3, 1, 3, 2, 4, 1, 5, 5, 3, 1, 5, 5} {
		b.Set("c", c)
		b.Step(1)
		b.Expect("w", want)
		b.Expect("r", want)
	}
}

func TestKindsOfRegister(t *testing.T) {
	m := hdl.NewModule("top")
	for name, r := range map[string]hdl.Signal{
		"plain": m.Reg("r", hdl.U(4)), "resets": m.RegInit("r", hdl.U(4), 5), "powers_on": m.RegPowerOn("r", hdl.U(4), 5),
	} {
		r.Set(r.Plus(1))
		m.Output(name, r)
	}
	m.If(hdl.False, func() { m.Output("delayed", hdl.Delay(m, "d", hdl.True, 3)) })
	b := simtest.New(t, m)
	b.Record("rst", "plain", "resets", "powers_on", "delayed")
	b.Step(2)
	b.Reset()
	b.Step(2)
	b.ExpectWaveform(`
		cycle      1  2  3  4  5
		rst        ______‾‾‾______
		plain      1  2  3  4  5
		resets     5  6  7  5  6
		powers_on  6  7  8  9  10
		delayed    ______‾‾‾‾‾‾‾‾‾`)
}

func TestAStateMachineStaysOneHotWhenTransitionsCompete(t *testing.T) {
	m := hdl.NewModule("top")
	c := m.Input("c", hdl.U(4)).Bits()
	fsm := m.FSM("fsm")
	start, left, right := fsm.State("start"), fsm.State("left"), fsm.State("right")
	m.If(c[0], right.Go)
	late := fsm.State("late")
	start.Do(func() { m.If(c[1], left.Go) })
	start.Do(func() { m.If(c[2], late.Go) })
	left.Do(start.Go)
	m.If(c[3], left.Go)
	m.Output("hot", hdl.Cat(late.Active(), right.Active(), left.Active(), start.Active()))

	next := func(state, c int) int {
		switch {
		case c&8 != 0:
			return 1
		case state == 1:
			return 0
		case state == 0 && c&4 != 0:
			return 3
		case state == 0 && c&2 != 0:
			return 1
		case c&1 != 0:
			return 2
		}
		return state
	}
	b := simtest.New(t, m)
	for inputs := range 256 {
		b.Reset()
		state := 0
		for _, c := range []int{inputs & 15, inputs >> 4} {
			b.Set("c", c)
			b.Step(1)
			state = next(state, c)
			b.Expect("hot", 1<<state)
		}
	}
}

func TestAChildCanHaveItsOwnReset(t *testing.T) {
	m := hdl.NewModule("top")
	c := m.Child("c", "counter")
	c.ClockedBy(m.Input("oscillator", hdl.Bit), m.Input("clear", hdl.Bit))
	count := c.RegInit("count", hdl.U(4), 0)
	count.Set(count.Plus(1))
	m.Output("count", hdl.Out(c, "count", count))

	if ports := fmt.Sprint(simtest.Elaborate(t, m).Ports()); ports != "[{oscillator U(1) false} {clear U(1) false} {count U(4) true}]" {
		t.Errorf("the ports are %s", ports)
	}
	b := simtest.New(t, m)
	b.Step(3)
	b.Expect("count", 3)
	b.Pulse("clear")
	b.Expect("count", 0)
}
