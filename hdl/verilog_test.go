package hdl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func verilogOf(t testing.TB, m *hdl.Module) (names []string, text string) {
	t.Helper()
	for _, file := range simtest.Elaborate(t, m).Verilog() {
		names, text = append(names, file.Name), text+file.Text
	}
	return names, text
}

func expectLines(t *testing.T, m *hdl.Module, lines ...string) {
	t.Helper()
	_, text := verilogOf(t, m)
	for _, line := range lines {
		if !strings.Contains(text, line) {
			t.Fatalf("%q is missing from:\n%s", line, text)
		}
	}
}

func addConstant(m *hdl.Module, instance string, x hdl.Signal, constant int) hdl.Signal {
	c := m.Child(instance, "adder")
	return hdl.Out(c, "y", hdl.In(c, "x", x).Plus(constant))
}

func TestIdenticalModulesArePrintedOnce(t *testing.T) {
	for constants, want := range map[[3]int][]string{
		{1, 1, 1}: {"adder.v", "top.v"},
		{1, 2, 1}: {"adder_a.v", "adder_b.v", "top.v"},
	} {
		m := hdl.NewModule("top")
		x := m.Input("x", hdl.U(8))
		for i, instance := range []string{"a", "b", "c"} {
			x = addConstant(m, instance, x, constants[i])
		}
		m.Output("y", x)
		if names, _ := verilogOf(t, m); !slices.Equal(names, want) {
			t.Errorf("adding %v gives the files %v, want %v", constants, names, want)
		}
	}
}

func TestVerilogIsTheSameEveryTime(t *testing.T) {
	for _, build := range []func() *hdl.Module{polynomial, func() *hdl.Module { return farm(3) }} {
		_, first := verilogOf(t, build())
		for range 5 {
			if _, again := verilogOf(t, build()); again != first {
				t.Fatal(cmp.Diff(first, again))
			}
		}
	}
}

func TestAnEditRenamesNoOtherTemporary(t *testing.T) {
	for _, outputs := range [][]string{{"mean"}, {"added", "mean"}} {
		m := hdl.NewModule("top")
		for _, name := range outputs {
			m.Output(name, m.Input(name+"_a", hdl.U(8)).AddWide(m.Input(name+"_b", hdl.U(8))).High(8))
		}
		expectLines(t, m, "wire [8:0] mean_sum = {1'd0, mean_a} + {1'd0, mean_b};", "assign mean = mean_sum[8:1];")
	}
}

func TestAwkwardDesignsPassLint(t *testing.T) {
	m := hdl.NewModule("top")
	x := m.Input("x", hdl.U(8))
	m.Input("ignored", hdl.U(70))
	zero := m.Wire("zero", x.Type())
	zero.SetTo(0)
	dist, end := hdl.Next(m, "dist", x), hdl.Name(m, "end", x.Plus(1))
	hdl.Next(m, "dead", x)
	m.Keep(hdl.Next(m, "kept", x))
	m.Attribute(end, "keep", "*) \"")
	m.Output("constants", hdl.Cat(x.Ge(zero), x.Le(hdl.Ones(x.Type())), x.Lt(x.Sub(x))))
	m.Output("hidden_constant", x.Bit(0).Extend(7).IsNot(54).Ge(x.Bit(1)))
	m.Output("q", addConstant(m, "x", hdl.Name(m, "top", dist.Xor(end)), 1).Low(3))
	m.Child("y", "module")
	pll := m.BlackBox("pll", "PLL").Real("RATIO", 10).Int("PHASE", -90).Text("MODE", "a\"b").Bits("RANGE", 3, 2)
	pll.Attribute("CURRENT", "12").Input("IN", m.Clock()).Output("SPARE", hdl.U(2))
	c := m.Child("y", "top")
	c.ClockedBy(pll.Output("OUT", hdl.Bit), pll.Output("LOCKED", hdl.Bit).Not())
	m.Output("locked", hdl.Out(c, "y", c.Flag("y", hdl.True)))

	expectLines(t, m, "dist_ <= x;", "assign end_ = x + 8'd1;", "kept <= x;", "assign constants = 3'd6;",
		`(* CURRENT = "12" *)`, ".RATIO(10.0)", `.MODE("a\042b")`, ".RANGE(3'b10)", ".clk(pll_out)", ".rst(!pll_locked)")
	_, text := verilogOf(t, m)
	if strings.Contains(text, "dead") || strings.Count(text, "lint_off") != strings.Count(text, "lint_off TIMESCALEMOD") {
		t.Errorf("dead logic or a waiver other than the timescale's is printed:\n%s", text)
	}
	simtest.Lint(t, m)
}

// farm has identical engines, each of about 3,000 signals and 20 memories.
func farm(engines int) *hdl.Module {
	m := hdl.NewModule("farm")
	x := m.Input("x", hdl.U(16))
	for range engines {
		c := m.Child("engine", "engine")
		p := c.Pipeline("")
		y := hdl.In(c, "x", x)
		for bank := range 20 {
			for range 50 {
				held := hdl.Hold(c, "held", y.Bit(3), y)
				y = p.Stage("y", hdl.Mux(y.Lt(p.Static(held)), y.Add(held), hdl.Name(c, "mixed", y.Shr(3).Xor(y))))
			}
			mem := c.Memory(fmt.Sprint("bank", bank), y.Type(), 1024, hdl.BlockRAM)
			y = hdl.Enter(p, p.Latency(y)+1, mem.ReadWrite("word", y.Low(10), y.MSB(), y))
		}
		x = hdl.Out(c, "y", y)
	}
	m.Output("y", x)
	return m
}

func BenchmarkBuildElaborateAndPrint(b *testing.B) {
	for b.Loop() {
		simtest.Elaborate(b, farm(20)).Verilog()
	}
}
