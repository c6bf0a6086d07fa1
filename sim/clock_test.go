package sim_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// tangle has a register on every kind of clock. Each mixes in all the others, so one wrong edge changes them all.
func tangle() *hdl.Module {
	m := hdl.NewModule("tangle")
	word := hdl.U(16)
	a, b, noise, gate := m.Clock(), m.Input("b", hdl.Bit), m.Input("noise", word), m.Input("gate", hdl.Bit)
	half := m.Reg("half", hdl.Bit)
	half.Set(half.Not())
	clocks := []hdl.Signal{a, b, a.Not(), b.Not(), half, half.Not(), b.And(gate), invertedByBox(m, b)}

	m.Allow(hdl.Crossing, func() {
		mixed := m.Wire("mixed", word)
		ram := m.Memory("ram", word, 4, hdl.BlockRAM)
		ram.Write(hdl.True, noise.Low(2), mixed)
		sum := noise.Add(ram.ReadOn(b, "read", hdl.True, noise.High(2)))
		for i, clock := range clocks {
			c := m.ChildIn(hdl.Domain{Clock: clock, Reset: hdl.False}, fmt.Sprint("on", i), "mixer")
			x, in := c.RegPowerOn("x", word, i), hdl.In(c, "in", mixed)
			x.Set(x.Add(in).Xor(in.Shr(3)).Plus(1))
			sum = sum.Add(hdl.Out(c, "x", x))
		}
		mixed.Set(sum)
		m.Output("sum", sum)
	})
	m.Output("forwarded", b)
	return m
}

func invertedByBox(m *hdl.Module, bit hdl.Signal) hdl.Signal {
	return m.BlackBox("inverter", "INV").Input("I", bit).
		Verilog("module INV(input I, output O); assign O = !I; endmodule\n").
		Model(func(pins hdl.Pins) {
			in, out := pins.Pin("I"), pins.Pin("O")
			pins.OnChange(func() { out.Set(^in.Get()) })
		}).Output("O", hdl.Bit)
}

func TestSimulatorsAgreeOnEveryKindOfClock(t *testing.T) {
	design := simtest.Elaborate(t, tangle())
	for _, b := range []sim.Clock{
		{Period: 8000}, {Period: 8000, Phase: 2000}, {Period: 8000, Phase: 4000}, {Period: 8000, Phase: 1},
		{Period: 8001}, {Period: 1143, Phase: 77}, {Period: 56_003}, {Period: 4000},
	} {
		b.Port = "b"
		var want []string
		for _, simulator := range simtest.Simulators() {
			t.Run(fmt.Sprintf("%v after %v/%s", b.Period, b.Phase, simulator.Name), func(t *testing.T) {
				got := shake(simtest.On(t, simulator.Start(t, design, sim.Clocks(sim.Clock{Port: "clk", Period: 8000}, b))))
				if want == nil {
					want = got
				}
				for i := range want {
					if got[i] != want[i] {
						t.Fatalf("got %s, and in the Go simulator %s", got[i], want[i])
					}
				}
			})
		}
	}
}

// shake drives a tangle in every way there is, and returns all that it saw.
func shake(b *simtest.Bench) (seen []string) {
	r := rand.New(rand.NewPCG(1, 2))
	poke := func() {
		seen = append(seen, fmt.Sprint(b.Get("sum"), b.Get("forwarded"), " at ", sim.Now(b.Sim)))
		b.Set("noise", r.IntN(1<<16))
		b.Set("gate", r.IntN(2))
	}
	for range 40 {
		poke()
		b.Step(1 + r.IntN(3))
	}
	stops := []func(){b.OnRise("b", poke), b.OnFall("b", poke), b.OnRise("clk", poke)}
	for _, stop := range stops {
		b.Step(8)
		stop()
	}
	b.Sim.RunUntil(100, sim.Changes(b.Port("forwarded")))
	b.Step(100)
	poke()
	return seen
}

func counter() *hdl.Module {
	m := hdl.NewModule("counter")
	count := m.Reg("count", hdl.U(8))
	count.Set(count.Add(m.Input("by", hdl.U(8))))
	m.Output("count", count)
	return m
}

func TestAListenerActsLikeARegister(t *testing.T) {
	simtest.EachWith(t, counter(), []sim.Option{sim.Clocks(sim.Clock{Port: "clk", Period: 8000, Phase: 500})}, func(t *testing.T, b *simtest.Bench) {
		var seen []string
		b.OnRise("clk", func() {
			b.Set("by", 3)
			seen = append(seen, fmt.Sprint(b.Get("count"), " at ", sim.Now(b.Sim)))
		})
		if steps := b.Until("count"); steps != 2 {
			t.Errorf("the count rose after %d cycles, want 2", steps)
		}
		b.Step(1)
		if want := []string{"0 at 4.5 ns", "0 at 12.5 ns", "3 at 20.5 ns"}; !slices.Equal(seen, want) {
			t.Errorf("saw %q, want %q", seen, want)
		}
	})
}

func TestListenersAreChecked(t *testing.T) {
	b := simtest.New(t, counter())
	_, err := sim.OnRise(b.Sim, "by", func() {})
	expectError(t, err, `no clock "by"`)

	s, _ := sim.New(simtest.Elaborate(t, counter()))
	sim.OnFall(s, "clk", func() { s.Step() })
	expectError(t, s.Step(), "must not step")
}

func TestWrongClocksAreRefused(t *testing.T) {
	design, clk := simtest.Elaborate(t, tangle()), sim.Clock{Port: "clk", Period: 10}
	for want, clocks := range map[string][]sim.Clock{
		"a period for clk and b":    nil,
		"a period for b":            {clk},
		"clk is given twice":        {clk, clk},
		`"noise" is not one of its`: {clk, {Port: "noise", Period: 10}},
		"a period of 0 ns":          {clk, {Port: "b"}},
		"a phase of -0.001 ns":      {clk, {Port: "b", Period: 10, Phase: -1}},
	} {
		_, err := sim.New(design, sim.Clocks(clocks...))
		expectError(t, err, want)
		_, err = sim.Icarus(t.Context(), design, sim.Clocks(clocks...))
		expectError(t, err, want)
	}
}

func TestTheWaveformHasEveryClocksEdges(t *testing.T) {
	design := simtest.Elaborate(t, tangle())
	clocks := sim.Clocks(sim.Clock{Port: "clk", Period: 8000}, sim.Clock{Port: "b", Period: 3001})
	for _, simulator := range simtest.Simulators()[:2] {
		path := filepath.Join(t.TempDir(), "tangle.vcd")
		b := simtest.On(t, simulator.Start(t, design, clocks, sim.VCD(path)))
		b.Step(2)
		b.Sim.Close()
		text, err := os.ReadFile(path)
		for _, want := range []string{"1ps", "#1500\n", "#3001\n", "#4000\n", "#12000\n"} {
			if !strings.Contains(string(text), want) {
				t.Errorf("the waveform of %s lacks %q (%v)", simulator.Name, want, err)
			}
		}
	}
}
