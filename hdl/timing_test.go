package hdl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func squares(m *hdl.Module, style hdl.MemoryStyle) *hdl.Memory {
	return m.Memory("squares", hdl.U(8), 8, style).Init([]uint64{0, 1, 4, 9, 16, 25, 36, 49})
}

func TestLatencyTravelsThroughMemoriesUnderStalls(t *testing.T) {
	m := hdl.NewModule("top")
	in := hdl.StreamInput(m, "in", hdl.Shape(hdl.U(3)))
	hdl.StreamOutput(m, "out", parts.Through(m, "p", in, func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal {
		table := squares(m, hdl.BlockRAM)
		first := table.ReadIn(p, "first", x)
		second := table.ReadIn(p, "second", first.Low(3).Xor(x))
		looked := hdl.NameStage(p, "looked", p.Stage("later", p.Stage("late", second)))
		third := hdl.ReadyBy(p, looked, x, func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal {
			return table.ReadIn(p, "third", p.Stage("following", x.Plus(1)))
		})
		if p.Latency(third) != 4 {
			t.Errorf("the late lookup is at stage %d", p.Latency(third))
		}
		return p.Stage("sum", first.Add(second).Add(third))
	}))
	design := simtest.Elaborate(t, m)
	simtest.NoWarnings(t, design)
	if text := design.Verilog()[0].Text; !strings.Contains(text, "in_valid_looked") || strings.Contains(text, "third_d1") {
		t.Errorf("want a delay named after its stage, and none of the late lookup:\n%s", text)
	}
	var items, want []int
	for i := range 40 {
		x := i * 5 % 8
		y, z := (x*x^x)%8, (x+1)%8
		items, want = append(items, x), append(want, x*x+y*y+z*z)
	}
	if got := simtest.Transfer[int](simtest.New(t, m), "in", items, "out", len(items)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLatencyTravelsThroughChildren(t *testing.T) {
	type asker struct {
		X      hdl.Signal
		Square hdl.Timed[hdl.Signal]
	}
	m := hdl.NewModule("top")
	question := m.Wire("question", hdl.U(3))
	square := parts.Answering(m, "table", "table", question, func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal {
		return p.Stage("word", squares(p.Module(), hdl.BlockRAM).ReadIn(p, "stored", x))
	})
	user := asker{m.Input("x", hdl.U(3)), square}
	out := parts.Block(m, "user", "user", user, func(m *hdl.Module, in asker) [2]hdl.Signal {
		p := m.Pipeline("")
		next := p.Stage("next", in.X.Plus(1))
		return [...]hdl.Signal{next, hdl.Align(p, in.Square.After(p, next).Sub(in.X.Extend(8)))}
	})
	question.Set(out[0])
	m.Output("y", out[1])
	simtest.NoWarnings(t, simtest.Elaborate(t, m))
	b := simtest.New(t, m)
	for x := range 7 {
		b.Set("x", x)
		if b.Step(1); x >= 2 {
			b.Expect("y", (x-1)*(x-1)-(x-2))
		}
	}
}

func TestAWriteHappensAtItsLatestOperand(t *testing.T) {
	m := hdl.NewModule("top")
	var stage struct{ Offer, Double int }
	p := m.Pipeline("")
	hdl.Stages(p, &stage)
	x, ram := m.Input("x", hdl.U(3)), m.Memory("ram", hdl.U(3), 8, hdl.LUTRAM)
	ram.WriteIn(p, m.Input("write", hdl.Bit), x, p.Stage("twice", x.Add(x)))
	m.Output("word", ram.Peek("peeked", hdl.Const(hdl.U(3), 3)))
	m.Output("late", hdl.At(p, stage.Double, x))
	b := simtest.New(t, m)
	b.Set("x", 3)
	b.Pulse("write")
	b.Expect("x_double", 3)
	b.Set("x", 1)
	b.Step(1)
	b.Expect("word", 6)
}

func TestStatesAndShapesAreDeclaredOnceByName(t *testing.T) {
	type request struct {
		Clear hdl.Signal
		Push  hdl.Flow[[2]hdl.Signal] `hdl:"index"`
		Step  hdl.Signal              `hdl:"s4"`
		Given hdl.Signal              `hdl:"3"`
	}
	m := hdl.NewModule("top")
	in := hdl.InputLike(m, "in", hdl.Shaped(request{Given: hdl.Shape(hdl.U(7))}, hdl.Types{"index": hdl.U(10)}))
	var types []hdl.Type
	for _, f := range hdl.Fields(in) {
		types = append(types, f.Signal.Type())
	}
	if want := []hdl.Type{hdl.Bit, hdl.Bit, hdl.U(10), hdl.U(10), hdl.S(4), hdl.U(7)}; !slices.Equal(types, want) {
		t.Errorf("got %v", types)
	}
	var state struct{ idle, VeryBusy *hdl.State }
	hdl.States(m, "state", &state)
	state.idle.Do(func() { m.If(in.Clear, state.VeryBusy.Go) })
	m.Output("busy", state.VeryBusy.Active())
	b := simtest.New(t, m)
	b.Expect("state_idle", 1)
	b.Pulse("in_clear")
	b.Expect("state_very_busy", 1)
}
