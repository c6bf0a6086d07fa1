package hdl_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// rig is what each case starts from: a top with two inputs, a register that is an output, and a child that has one.
type rig struct {
	*hdl.Module
	a, bit, r hdl.Signal
	child     *hdl.Module
	inner     hdl.Signal
}

func newRig() rig {
	m := hdl.NewModule("top")
	x := rig{Module: m, a: m.Input("a", hdl.U(8)), bit: m.Input("flag", hdl.Bit), r: m.Reg("r", hdl.U(8)), child: m.Child("c", "child")}
	x.inner = x.child.Reg("inner", hdl.Bit)
	m.If(x.a.Is(99), func() { x.r.Set(x.a) })
	m.Output("r", x.r)
	return x
}

// captured registers a value on another clock.
func (x rig) captured(value hdl.Signal, attributes ...string) {
	c := x.ChildIn(x.DomainInput("other"), "sampler", "sampler")
	q := hdl.Next(c, "q", hdl.In(c, "d", value)) // here
	for _, name := range attributes {
		c.Attribute(q, name, "TRUE")
	}
	x.Output("q", hdl.Out(c, "q", q))
}

func (x rig) twoStages() (*hdl.Pipeline, hdl.Signal) {
	p := x.Pipeline("p")
	return p, p.Stage("s2", p.Stage("s1", x.a))
}

func (x rig) twoStates() (idle, busy *hdl.State) {
	f := x.FSM("state")
	idle, busy = f.State("idle"), f.State("busy")
	x.If(x.bit, busy.Go)
	return idle, busy
}

type labelled struct {
	hdl.Signal
	label string
}

func nothing() {}

// hazards has, for each kind, a part of the one expected message and code that earns it on the line marked "here".
var hazards = map[hdl.Hazard]map[string]func(x rig){
	hdl.PartialBundle: {
		"bundle_p, a *hdl.Signal":    func(x rig) { hdl.Next(x.Module, "n", struct{ p *hdl.Signal }{&x.a}) },                                 // here
		"map[string]hdl.Signal":      func(x rig) { hdl.In(x.child, "n", map[string]hdl.Signal{"a": x.a}) },                                  // here
		"bundle_0, a interface":      func(x rig) { hdl.Name(x.Module, "n", []any{labelled{Signal: x.a}}) },                                  // here
		"always gives the first":     func(x rig) { hdl.Mux(x.bit, labelled{x.a, "a"}, labelled{x.r, "r"}) },                                 // here
		"Set sets only signals":      func(x rig) { hdl.Set(labelled{x.inner, "to"}, labelled{hdl.True, "from"}) },                           // here
		"makes no port":              func(x rig) { hdl.Output(x.Module, "o", 5) },                                                           // here
		"a Stream is no bundle":      func(x rig) { hdl.Next(x.Module, "n", hdl.Stream[hdl.Signal]{Valid: x.bit, Ready: x.bit, Data: x.a}) }, // here
		"the shape is a Go hdl.Type": func(x rig) { hdl.InputLike(x.Module, "n", hdl.U(8)) },                                                 // here
		"bundle, a *hdl.Signal": func(x rig) {
			shape := hdl.Shape(hdl.Bit)
			hdl.RegLike(x.Module, "n", &shape) // here
		},
		"bundle_get, a func() hdl.Signal": func(x rig) {
			type lazy struct {
				a   hdl.Signal
				get func() hdl.Signal
			}
			hdl.Next(x.Module, "n", lazy{x.a, x.Reset}) // here
		},
	},
	hdl.DroppedCondition: {
		"the input rst works": func(x rig) { x.If(x.bit, func() { x.child.ResetBy(x.a.Any()) }) }, // here
		"the input d works": func(x rig) {
			box := x.BlackBox("b", "ip")
			x.If(x.bit, func() { box.Input("d", x.a) }) // here
		},
		"rom has these contents": func(x rig) {
			rom := x.Memory("rom", hdl.Bit, 2, hdl.LUTRAM)
			x.If(x.bit, func() { rom.Init([]uint64{1}) }) // here
		},
		"inner is set inside an If of top": func(x rig) { x.If(x.bit, func() { x.inner.SetTo(1) }) },             // here
		"assertion is made inside an If":   func(x rig) { x.If(x.bit, func() { x.child.Assert(hdl.True, "") }) }, // here
		"ram is written inside an If": func(x rig) {
			ram := x.child.Memory("ram", hdl.Bit, 2, hdl.LUTRAM)
			x.If(x.bit, func() { ram.Write(hdl.True, hdl.True, hdl.True) }) // here
		},
		"the register n works":  func(x rig) { x.If(x.bit, func() { hdl.Delay(x.Module, "n", x.a, 1) }) },                         // here
		"the register f works":  func(x rig) { x.If(x.bit, func() { x.Flag("f", x.bit) }) },                                       // here
		"the register h works":  func(x rig) { x.If(x.bit, func() { hdl.Hold(x.Module, "h", x.bit, x.a) }) },                      // here
		"the stage s works":     func(x rig) { x.If(x.bit, func() { x.Pipeline("").Stage("s", x.a) }) },                           // here
		"the output o works":    func(x rig) { x.If(x.bit, func() { x.Output("o", x.a) }) },                                       // here
		"the read port w works": func(x rig) { x.If(x.bit, func() { x.Memory("m", hdl.Bit, 2, hdl.BlockRAM).Read("w", x.bit) }) }, // here
		"the child q works": func(x rig) {
			s := hdl.StreamInput(x.Module, "s", x.a)
			x.If(x.bit, func() {
				s = hdl.Buffer(x.Module, "q", s) // here
			})
			s.Ready.Set(hdl.True)
		},
	},
	hdl.DeadStatement: {
		"earlier arms take all its values": func(x rig) {
			x.Switch(x.a.Low(3)).Pattern("1?0", nothing).Pattern("??1", nothing).Pattern("11?", nothing) // here
		},
		"Set of part is always overridden": func(x rig) {
			part := x.Reg("part", hdl.U(8))
			part.Bit(2).Set(x.bit) // here
			part.Low(4).SetTo(0)
		},
		"Set of n is always overridden by": func(x rig) {
			n := x.Reg("n", hdl.Bit)
			x.If(x.a.Any(), func() { n.SetTo(0) }) // here
			x.If(x.bit, func() { n.SetTo(1) }).Else(func() { n.Set(n.Not()) })
		},
		"Set of m is always overridden by": func(x rig) {
			m := x.Reg("m", hdl.Bit)
			x.If(x.bit.And(x.a.Any()), func() { m.SetTo(0) }) // here
			x.If(x.bit.Or(x.a.All()), func() { m.SetTo(1) })
		},
		"arm can never":   func(x rig) { x.If(x.bit, nothing).ElseIf(x.bit.And(x.a.Any()), nothing) }, // here
		"can never apply": func(x rig) { x.If(x.a.Is(1), func() { x.If(x.a.Is(2), nothing) }) },       // here
		"never apply, given the": func(x rig) {
			idle, busy := x.twoStates()
			idle.Do(func() { x.If(busy.Active(), nothing) }) // here
		},
		"Set of n applies only in reset": func(x rig) { x.If(x.Reset(), func() { x.RegInit("n", hdl.Bit, 0).SetTo(1) }) }, // here
		"Go of state applies only in reset": func(x rig) {
			_, busy := x.twoStates()
			x.If(x.Reset().And(x.a.Any()), func() { busy.Go() }) // here
		},
		"assertion applies only in reset": func(x rig) { x.If(x.Reset(), func() { x.Assert(x.bit, "") }) },                             // here
		"an earlier Init":                 func(x rig) { x.Memory("rom", hdl.Bit, 2, hdl.LUTRAM).Init([]uint64{1}).Init([]uint64{0}) }, // here
		"no Go leads to the state f_ping": func(x rig) {
			f := x.FSM("f")
			_, ping, pong := f.State("first"), f.State("ping"), f.State("pong") // here
			ping.Do(pong.Go)
			pong.Do(ping.Go)
		},
		"Set of r is always overridden by the one at": func(x rig) {
			x.If(x.bit, func() {
				x.r.SetTo(0) // here
			})
			x.If(x.bit.Not(), nothing).Else(func() { x.r.SetTo(1) })
		},
		"Set of inner is always overridden": func(x rig) {
			x.child.If(x.inner, func() { x.inner.SetTo(0) }) // here
			x.inner.SetTo(1)
		},
		"this arm can never apply": func(x rig) { x.If(x.a.Is(1), nothing).ElseIf(x.a.Is(1), nothing) },        // here
		"can never apply, given":   func(x rig) { x.If(x.bit, func() { x.If(x.bit, nothing).Else(nothing) }) }, // here
		"Go of state is always overridden": func(x rig) {
			idle, busy := x.twoStates()
			idle.Do(func() {
				idle.Go() // here
				busy.Go()
			})
		},
		"Do of state_busy is inside one of state_idle": func(x rig) {
			idle, busy := x.twoStates()
			idle.Do(func() { busy.Do(nothing) }) // here
		},
		"no Go leads to the state f_lost": func(x rig) {
			f := x.FSM("f")
			first, lost := f.State("first"), f.State("lost") // here
			lost.Do(first.Go)
		},
		"always overrides this write to ram": func(x rig) {
			ram := x.Memory("ram", hdl.Bit, 2, hdl.LUTRAM)
			ram.Write(x.bit, x.bit, hdl.True) // here
			ram.Write(hdl.True, x.bit, hdl.False)
		},
	},
	hdl.LostTrack: {
		"this answer would not wait": func(x rig) {
			p := x.ControlledPipeline("", hdl.Control{Stall: x.bit})
			hdl.Timed[hdl.Signal]{Value: x.r, Latency: 1}.After(p, x.a) // here
		},
		"ReadyBy starts at 1; pass it in": func(x rig) {
			p, late := x.twoStages()
			hdl.ReadyBy(p, 2, x.a, func(p *hdl.Pipeline, a hdl.Signal) hdl.Signal {
				return p.Stage("sum", a.Add(late)) // here
			})
		},
		"copy is taken for stage 0": func(x rig) {
			p, late := x.twoStages()
			copied := x.Reg("copy", late.Type())
			copied.Set(late)
			p.Stage("d", copied.Sub(x.a)) // here
		},
		"b_y is taken for stage 0": func(x rig) {
			p, late := x.twoStages()
			p.Stage("d", x.BlackBox("b", "ip").Input("x", late).Output("y", late.Type()).Sub(x.a)) // here
		},
		"r is marked static after": func(x rig) {
			p, late := x.twoStages()
			p.Stage("d", late.Sub(x.r))
			p.Static(x.r) // here
		},
		"c_y is taken for stage 0, but comes from p_s2, of stage 2": func(x rig) {
			p, late := x.twoStages()
			p.Stage("d", hdl.Out(x.child, "y", hdl.In(x.child, "x", late)).Sub(x.a)) // here
		},
		"w is taken for stage 0": func(x rig) {
			p, late := x.twoStages()
			w := x.Wire("w", late.Type())
			p.Stage("d", w.Sub(x.a)) // here
			w.Set(late)
		},
		"word is taken for stage 0": func(x rig) {
			p, late := x.twoStages()
			p.Stage("d", x.Memory("ram", x.a.Type(), 256, hdl.BlockRAM).Read("word", late).Sub(x.a)) // here
		},
		"setting state_busy directly": func(x rig) {
			_, busy := x.twoStates()
			x.If(x.a.Any(), func() { busy.Active().SetTo(1) }) // here
		},
	},
	hdl.NameClash: {
		"runs the other way": func(x rig) {
			x.BlackBox("b", "ip").Input("d", x.bit)
			x.BlackBox("c", "ip").Output("d", hdl.Bit) // here
		},
		"already has the attribute keep": func(x rig) {
			x.Attribute(x.r, "keep", "true")
			x.Attribute(x.r, "keep", "false") // here
		},
		"already has a state twin": func(x rig) {
			f := x.FSM("f")
			f.State("twin")
			f.State("twin") // here
		},
		"TOP and top differ only in case": func(x rig) { x.BlackBox("b", "TOP") }, // here
		"has another width at": func(x rig) {
			x.BlackBox("b", "ip").Input("d", x.a)
			x.BlackBox("c", "ip").Input("d", x.bit) // here
		},
	},
	hdl.Crossing: {
		"this asynchronous reset comes from logic": func(x rig) {
			x.child.ResetBy(x.a.Is(3))
			x.child.ResetAsync() // here
			x.Output("q", hdl.Out(x.child, "q", x.child.Flag("q", hdl.True)))
		},
		"on the clock other_clk, takes top.n (": func(x rig) { x.captured(hdl.Next(x.Module, "n", x.a).Plus(1)) },
		"takes top.wide (":                      func(x rig) { x.captured(hdl.Next(x.Module, "wide", x.a), "ASYNC_REG") },
		"is fed by logic, which can glitch":     func(x rig) { x.captured(hdl.Next(x.Module, "n", x.a).Any(), "ASYNC_REG") },
		"takes the input a without":             func(x rig) { x.captured(x.a) },
		"takes top.ram (": func(x rig) {
			ram := x.Memory("ram", hdl.Bit, 2, hdl.LUTRAM)
			ram.Write(hdl.True, x.bit, x.bit)
			x.captured(ram.Peek("word", hdl.True))
		},
	},
}

func TestEachHazardIsWarnedOfAtItsLineUnlessAllowed(t *testing.T) {
	source, err := os.ReadFile("warning_test.go")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(source), "\n")
	for hazard, cases := range hazards {
		for want, build := range cases {
			t.Run(want, func(t *testing.T) {
				x := newRig()
				build(x)
				got := simtest.Elaborate(t, x.Module).Warnings()
				if len(got) != 1 || got[0].Hazard != hazard || !strings.Contains(got[0].Message, want) {
					t.Fatalf("got %v", got)
				}
				if w := got[0]; !strings.HasSuffix(w.File, "warning_test.go") || !strings.HasSuffix(lines[w.Line-1], "// here") {
					t.Errorf("reported at %s:%d", w.File, w.Line)
				}

				x = newRig()
				x.Allow(hazard, func() { build(x) })
				simtest.NoWarnings(t, simtest.Elaborate(t, x.Module))
			})
		}
	}
}

func TestWhatIsPlainlyMeantHasNoWarning(t *testing.T) {
	for name, build := range map[string]func(x rig){
		"handles in a bundle": func(x rig) {
			idle, _ := x.twoStates()
			hdl.Next(x.Module, "n", struct {
				rig   *hdl.Module
				state *hdl.State
				test  *testing.T
				a     labelled
			}{x.Module, idle, t, labelled{x.a, "carried along"}})
		},
		"a default and then every case": func(x rig) {
			x.inner.SetTo(0)
			x.child.If(x.inner, func() { x.inner.SetTo(0) }).Else(func() { x.inner.SetTo(1) })
		},
		"logic that a parameter switches": func(x rig) {
			x.If(hdl.False, nothing).ElseIf(hdl.True, func() { x.r.SetTo(1) }).Else(nothing)
		},
		"conditions that only overlap": func(x rig) {
			x.If(x.bit.Or(x.a.Any()), func() { x.r.SetTo(1) })
			x.If(x.bit.And(x.a.IsNot(99)), func() { x.r.SetTo(2) }).ElseIf(x.bit.And(x.a.Parity()), nothing)
		},
		"a default and then a slice": func(x rig) {
			w := x.Wire("w", hdl.U(8))
			w.Set(x.a)
			w.Bit(0).Set(x.bit)
		},
		"a reset by hand": func(x rig) { x.If(x.Reset(), func() { x.r.SetTo(1) }) },
		"a total of a pipeline's results": func(x rig) {
			p, late := x.twoStages()
			total := x.Reg("total", late.Type())
			total.Set(total.Add(late))
			p.Stage("d", total.Sub(x.a))
		},
		"feedback that is entered": func(x rig) {
			p, w := x.Pipeline(""), x.Wire("w", hdl.U(8))
			w.Set(hdl.At(p, 3, p.Stage("sum", hdl.Enter(p, 0, w).Add(x.a))).Xor(hdl.At(p, 3, hdl.Enter(p, 0, w))))
		},
		"a synchroniser made by hand": func(x rig) { x.captured(x.Flag("f", x.bit), "ASYNC_REG") },
		"a steady setting":            func(x rig) { x.captured(cdc.Steady(x.Module, "setting", x.r)) },
	} {
		t.Run(name, func(t *testing.T) {
			x := newRig()
			build(x)
			simtest.NoWarnings(t, simtest.Elaborate(t, x.Module))
		})
	}
}

func TestACrossingCitesBothLines(t *testing.T) {
	x := newRig()
	x.captured(x.r)
	w := simtest.Elaborate(t, x.Module).Warnings()[0]
	if launch := fmt.Sprintf("top.r (%s:", w.File); !strings.Contains(w.Message, launch) || w.Module != "top.sampler" {
		t.Errorf("got %v, want it to cite %s", w, launch)
	}
}
