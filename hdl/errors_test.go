package hdl_test

import (
	"errors"
	"fmt"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// mistakes maps a part of the one expected message to code that earns it, on the line marked "here".
var mistakes = map[string]func(m *hdl.Module, a, bit hdl.Signal){
	"Add needs operands of one type, not U(8) and U(4)": func(m *hdl.Module, a, _ hdl.Signal) {
		sum := a.Add(a.Low(4)) // here
		m.Output("poisoned", hdl.Next(m, "r", sum.Slice(3, 9).Mul(a).Plus(7)))
	},
	"not ready until stage 2, and is wanted at stage 1 (first)": func(m *hdl.Module, a, _ hdl.Signal) {
		p := m.Pipeline("")
		twice := func(p *hdl.Pipeline, a hdl.Signal) hdl.Signal { return p.Stage("y", p.Stage("x", a)) }
		hdl.ReadyBy(p, hdl.NameStage(p, "first", p.Stage("b", a)), a, twice) // here
	},
	"States needs fields of type *hdl.State, and Busy is of type int": func(m *hdl.Module, _, _ hdl.Signal) {
		hdl.States(m, "state", new(struct{ Busy int })) // here
	},
	`the tag "index" of shape_x is no width`: func(m *hdl.Module, _, _ hdl.Signal) {
		var partial struct {
			X hdl.Signal `hdl:"index"`
		}
		hdl.RegLike(m, "r", hdl.Shaped(partial)) // here
	},
	"the pad sda is driven twice": func(m *hdl.Module, _, bit hdl.Signal) {
		pad := m.InOut("sda", hdl.Bit)
		pad.OpenDrain(bit)
		m.BlackBox("b", "IOBUF").InOut("IO", pad) // here
	},
	"must be a Bit or a U(8), not U(2)": func(m *hdl.Module, a, _ hdl.Signal) {
		m.InOut("bus", a.Type()).Drive(a.Low(2), a) // here
	},
	"must be declared in the top module": func(m *hdl.Module, _, bit hdl.Signal) {
		m.Child("c", "c").InOut("sda", hdl.Bit).OpenDrain(bit) // here
	},
	"combinational loop: top.sda <- top.sda_enable": func(m *hdl.Module, _, _ hdl.Signal) {
		pad := m.InOut("sda", hdl.Bit) // here
		pad.OpenDrain(pad.Read())
	},
	"combinational loop: top.clk": func(m *hdl.Module, _, bit hdl.Signal) {
		m.ClockedBy(m.Clock().Not(), bit) // here
	},
	"w[7:4] is not driven in every case": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Wire("w", a.Type()).Low(4).Set(a.Low(4)) // here
	},
	"w[7:3] is driven twice": func(m *hdl.Module, a, _ hdl.Signal) {
		w := m.Wire("w", a.Type())
		w.Low(4).Set(a.Low(4))
		w.High(5).Set(a.High(5)) // here
	},
	`the pattern "1?" must have`: func(m *hdl.Module, a, _ hdl.Signal) {
		m.Switch(a).Pattern("1?", func() {}).Default(func() {}) // here
	},
	"does not cut a word of U(8) into equal lanes": func(m *hdl.Module, a, bit hdl.Signal) {
		m.Memory("ram", a.Type(), 2, hdl.BlockRAM).WriteMasked(a.Low(3), bit, a) // here
	},
	"has masks of 2 bits, not 4": func(m *hdl.Module, a, bit hdl.Signal) {
		ram := m.Memory("ram", a.Type(), 2, hdl.BlockRAM)
		ram.WriteMasked(a.Low(2), bit, a)
		ram.WriteMasked(a.Low(4), bit, a) // here
	},
	"ram is Unguarded, and a transparent read": func(m *hdl.Module, a, bit hdl.Signal) {
		m.Memory("ram", a.Type(), 2, hdl.BlockRAM).Unguarded().ReadTransparent("word", bit, bit) // here
	},
	"Exact must come before": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Memory("ram", a.Type(), 3, hdl.BlockRAM).Init([]uint64{1, 2, 3, 4}).Exact() // here
	},
	"cannot fill the memory rom: open absent.hex": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Memory("rom", a.Type(), 2, hdl.BlockRAM).InitFile("absent.hex") // here
	},
	"needs more than 1 values": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Print("%d %x", a) // here
	},
	"takes 0 values, not 1": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Print("100%%", a) // here
	},
	"has a verb other than": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Print("%s", a) // here
	},
	"does not fit in U(65)": func(m *hdl.Module, _, _ hdl.Signal) {
		m.BlackBox("b", "ip").BitsBig("INIT", 65, new(big.Int).Lsh(big.NewInt(1), 65)) // here
	},
	"Select cannot choose among values of the Go type int": func(_ *hdl.Module, a, _ hdl.Signal) {
		hdl.Select(a, 3, 5) // here
	},
	"Mux cannot choose among values of the Go type func()": func(_ *hdl.Module, a, bit hdl.Signal) {
		hdl.Mux(bit, func() {}, func() { a.Not() }) // here
	},
	"ram is written inside an If of top.c": func(m *hdl.Module, _, bit hdl.Signal) {
		m.Child("c", "c").If(hdl.True, func() { m.Memory("ram", hdl.Bit, 2, hdl.LUTRAM).Write(bit, bit, bit) }) // here
	},
	"deep is set inside an If of top.c": func(m *hdl.Module, _, bit hdl.Signal) {
		m.Child("c", "c").If(hdl.True, func() { m.If(bit, func() { m.Reg("deep", hdl.Bit).Set(bit) }) }) // here
	},
	"continues an If that stands elsewhere": func(m *hdl.Module, a, bit hdl.Signal) {
		chain := m.If(bit, func() {})
		m.If(a.Any(), func() { chain.Else(func() {}) }) // here
	},
	"already has a case for 1": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Switch(a).Cases([]int{0, 1}, func() {}).Case(1, func() {}) // here
	},
	"has the name of the top module": func(m *hdl.Module, _, _ hdl.Signal) {
		m.BlackBox("b", "top") // here
	},
	"brings other Verilog": func(m *hdl.Module, _, _ hdl.Signal) {
		m.BlackBox("b", "ip").Verilog("module ip; endmodule")
		m.BlackBox("c", "ip").Verilog("module ip(input a); endmodule") // here
	},
	"Lt needs operands of one type, not U(8) and S(8)": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.Lt(a.AsSigned()) // here
	},
	"256 does not fit in U(8)": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.Is(256) // here
	},
	"-129 does not fit in S(8)": func(m *hdl.Module, _, _ hdl.Signal) {
		c := hdl.Const(hdl.S(8), -129) // here
		m.Output("c", c.Not())
	},
	"U(0) is not a type": func(m *hdl.Module, a, _ hdl.Signal) {
		w := m.Wire("w", hdl.U(0)) // here
		w.Set(a)
	},
	"cannot take 4 bits from bit 6": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.Slice(6, 4) // here
	},
	"cannot extend U(8) to 4": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.Extend(4) // here
	},
	"a shift amount must be unsigned": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.ShlBy(a.AsSigned()) // here
	},
	"cannot set w, of type U(4), to a value of type U(8)": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Wire("w", hdl.U(4)).Set(a) // here
	},
	"cannot set a:": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.SetTo(1) // here
	},
	"cannot set a bundle of 2 signals to one of 1": func(m *hdl.Module, a, _ hdl.Signal) {
		hdl.Set(hdl.WireLike(m, "w", []hdl.Signal{a, a}), []hdl.Signal{a}) // here
	},
	"the wire w is never driven": func(m *hdl.Module, _, _ hdl.Signal) {
		m.Wire("w", hdl.Bit) // here
	},
	"the wire s_ready is never driven": func(m *hdl.Module, a, _ hdl.Signal) {
		hdl.StreamInput(m, "s", a) // here
	},
	"the register r is read but never set": func(m *hdl.Module, _, _ hdl.Signal) {
		m.Output("q", m.Reg("r", hdl.Bit)) // here
	},
	"would make a latch": func(m *hdl.Module, a, bit hdl.Signal) {
		w := m.Wire("w", a.Type())
		m.If(bit, func() { w.Set(a) }).ElseIf(a.Any(), func() { w.SetTo(1) }) // here
	},
	"combinational loop: top.w <- top.c_y <- top.c.y <- top.c.x <- top.w": func(m *hdl.Module, a, _ hdl.Signal) {
		w, c := m.Wire("w", a.Type()), m.Child("c", "inverter")
		w.Set(hdl.Out(c, "y", hdl.In(c, "x", w).Not())) // here
	},
	"combinational loop: top.w <- top.w": func(m *hdl.Module, _, bit hdl.Signal) {
		w := m.Wire("w", hdl.Bit)
		m.If(w, func() { w.Set(bit) }).Else(func() { w.SetTo(0) }) // here
	},
	"a belongs to top and is used in top.c": func(m *hdl.Module, a, _ hdl.Signal) {
		hdl.Next(m.Child("c", "child"), "r", a) // here
	},
	"r is set inside an If of top.c": func(m *hdl.Module, _, bit hdl.Signal) {
		r, c := m.Reg("r", hdl.Bit), m.Child("c", "child")
		c.If(hdl.In(c, "x", bit), func() { r.SetTo(1) }) // here
	},
	"the condition of If must be a Bit": func(m *hdl.Module, a, _ hdl.Signal) {
		m.If(a, func() {}) // here
	},
	"never given a value": func(_ *hdl.Module, a, _ hdl.Signal) {
		a.Or(hdl.Signal{}) // here
	},
	"placeholder is used as a value": func(m *hdl.Module, _, _ hdl.Signal) {
		m.Output("q", hdl.Shape(hdl.Bit)) // here
	},
	`"dist" cannot name a port`: func(m *hdl.Module, a, _ hdl.Signal) {
		m.Output("dist", a) // here
	},
	"already a port named a": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Output("a", a) // here
	},
	"the port clk is implicit": func(m *hdl.Module, _, _ hdl.Signal) {
		m.Input("clk", hdl.Bit) // here
	},
	"must be made with hdl.In": func(m *hdl.Module, _, _ hdl.Signal) {
		m.Child("c", "child").Input("x", hdl.Bit) // here
	},
	"Mux needs values of one type": func(_ *hdl.Module, a, bit hdl.Signal) {
		hdl.Mux(bit, [2]hdl.Signal{a, a}, [2]hdl.Signal{a, bit}) // here
	},
	"cannot select among 3 values": func(_ *hdl.Module, a, bit hdl.Signal) {
		hdl.Select(bit, a, a, a) // here
	},
	"the table entry 4 does not fit in U(2)": func(_ *hdl.Module, _, bit hdl.Signal) {
		hdl.Lookup(bit, hdl.U(2), []uint64{3, 4}) // here
	},
	"needs an address of type U(4), not U(8)": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Memory("ram", a.Type(), 16, hdl.BlockRAM).Read("q", a) // here
	},
	"cannot be read without a clock": func(m *hdl.Module, a, _ hdl.Signal) {
		m.Memory("ram", a.Type(), 256, hdl.BlockRAM).Peek("q", a) // here
	},
	"p_x is not ready until stage 1": func(m *hdl.Module, a, _ hdl.Signal) {
		p := m.Pipeline("p")
		hdl.At(p, 0, p.Stage("x", a)) // here
	},
	"too few lanes": func(m *hdl.Module, _, _ hdl.Signal) {
		for i := range 3 {
			m.Child(fmt.Sprint("c", i), "child").Errorf("too few lanes") // here
		}
	},
}

func mistakesOf(t *testing.T, build func(m *hdl.Module, a, bit hdl.Signal)) hdl.Errors {
	t.Helper()
	m := hdl.NewModule("top")
	build(m, m.Input("a", hdl.U(8)), m.Input("flag", hdl.Bit))
	_, err := hdl.Elaborate(m)
	var list hdl.Errors
	if !errors.As(err, &list) {
		t.Fatalf("Elaborate returned %v, want hdl.Errors", err)
	}
	return list
}

func TestEachMistakeIsReportedOnceAtItsLine(t *testing.T) {
	source, err := os.ReadFile("errors_test.go")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(source), "\n")
	for want, build := range mistakes {
		t.Run(want, func(t *testing.T) {
			list := mistakesOf(t, build)
			if len(list) != 1 || !strings.Contains(list[0].Message, want) {
				t.Fatalf("got:\n%v", list)
			}
			if e := list[0]; !strings.HasSuffix(e.File, "errors_test.go") || !strings.HasSuffix(lines[e.Line-1], "// here") {
				t.Errorf("reported at %s:%d", e.File, e.Line)
			}
		})
	}
}

func TestTwoDriversCiteBothLines(t *testing.T) {
	e := mistakesOf(t, func(m *hdl.Module, a, _ hdl.Signal) {
		w := m.Wire("w", a.Type())
		w.Set(a)
		w.SetTo(0)
	})[0]
	if first := fmt.Sprintf("%s:%d", e.File, e.Line-1); !strings.Contains(e.Message, "driven twice") || !strings.HasSuffix(e.Message, first) {
		t.Errorf("got %v, want it to cite %s", e, first)
	}
}

func TestAllMistakesAreReportedTogether(t *testing.T) {
	list := mistakesOf(t, func(m *hdl.Module, a, bit hdl.Signal) {
		a.Add(bit)
		a.Bit(8)
		m.Wire("w", hdl.Bit)
	})
	if len(list) != 3 {
		t.Errorf("want 3 mistakes, got:\n%v", list)
	}
}
