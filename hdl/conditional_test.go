package hdl_test

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestSwitch(t *testing.T) {
	m := hdl.NewModule("top")
	a := m.Input("a", hdl.S(2))
	complete, partial := m.Wire("complete", hdl.U(4)), m.Wire("partial", hdl.U(4))
	to := func(w hdl.Signal, value int) func() { return func() { w.SetTo(value) } }
	m.Switch(a).Case(-2, to(complete, 5)).Cases([]int{-1, 1}, to(complete, 6)).Case(0, to(complete, 7))
	m.Switch(a).Case(1, to(partial, 8)).Default(to(partial, 9))
	m.Output("complete", complete)
	m.Output("partial", partial)
	b := simtest.New(t, m)
	for value, want := range map[int][2]int{-2: {5, 9}, -1: {6, 9}, 0: {7, 9}, 1: {6, 8}} {
		b.Set("a", value)
		b.Expect("complete", want[0])
		b.Expect("partial", want[1])
	}
}

func TestAVeryLongChainKeepsItsPriority(t *testing.T) {
	const arms = 1500
	m := hdl.NewModule("top")
	a, r := m.Input("a", hdl.U(12)), m.Reg("r", hdl.U(12))
	chain := m.If(a.Is(0), func() { r.SetTo(0) })
	for i := 1; i < arms; i++ {
		chain = chain.ElseIf(a.Below(2*i+1), func() { r.SetTo(i) })
	}
	m.Output("r", r)
	simtest.Lint(t, m)
	for _, simulator := range simtest.Simulators()[:2] {
		b := simtest.On(t, simulator.Start(t, simtest.Elaborate(t, m)))
		for _, c := range [][2]int{{7, 4}, {2998, 1499}, {0, 0}, {100, 50}, {4000, 50}} {
			b.Set("a", c[0])
			b.Step(1)
			b.Expect("r", c[1])
		}
	}
}

func TestAnArmThatIsAddedLateKeepsOneState(t *testing.T) {
	m := hdl.NewModule("top")
	f := m.FSM("s")
	idle, one, two := f.State("idle"), f.State("one"), f.State("two")
	x, y, z := m.Input("x", hdl.Bit), m.Input("y", hdl.Bit), m.Input("z", hdl.Bit)
	outer := m.If(z, idle.Go)
	idle.Do(func() {
		chain := m.If(x, func() {})
		m.If(y, one.Go)
		chain.Else(two.Go)
	})
	outer.ElseIf(x, two.Go)
	states := hdl.Cat(idle.Active(), one.Active(), two.Active())
	m.Assert(hdl.AnyOf(states.Is(1), states.Is(2), states.Is(4)), "it is in one state")
	simtest.Prove(t, simtest.Elaborate(t, m), formal.Options{Depth: 1, Induction: true})
}

func TestSectionsReachTheVerilogAsPlainComments(t *testing.T) {
	m := hdl.NewModule("top")
	m.Section("Counting")
	count := m.Reg("count", hdl.U(4))
	count.Set(count.Plus(1))
	m.Section("synthesis translate_off\nendmodule")
	m.Output("o", hdl.Next(m, "late", hdl.Name(m, "twice", count.Add(count))))
	text := simtest.Elaborate(t, m).Verilog()[0].Text
	for _, want := range []string{"// -- Counting\n  reg  [3:0] count;", "// -- Counting\n    count <=", "// -- endmodule\n  wire [3:0] twice"} {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
	simtest.Lint(t, m)
}

func TestModulesDifferInMoreThanCase(t *testing.T) {
	m := hdl.NewModule("FIFO")
	hdl.StreamOutput(m, "out", hdl.FIFO(m, "q", hdl.StreamInput(m, "in", hdl.Shape(hdl.Bit)), 4))
	if files := simtest.Elaborate(t, m).Verilog(); strings.EqualFold(files[0].Name, files[1].Name) {
		t.Errorf("got %s and %s", files[0].Name, files[1].Name)
	}
}

func TestAStubFollowsTheParametersOfItsInstances(t *testing.T) {
	m := hdl.NewModule("top")
	a := m.Input("a", hdl.U(8))
	m.Output("o", m.BlackBox("b", "ip").Input("a", a).Output("y", hdl.U(8)))
	m.Output("p", m.BlackBox("c", "ip").Int("W", 4).Input("a", a.Low(4)).Output("y", hdl.U(4)))
	m.Output("q", m.BlackBox("d", "ip").Text("MODE", "single").Input("a", a.Bit(0)).Output("y", hdl.Bit))
	simtest.Lint(t, m)
}
