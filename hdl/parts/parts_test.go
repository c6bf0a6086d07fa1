package parts_test

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestTiming(t *testing.T) {
	m := hdl.NewModule("top")
	start, nibble := m.Input("start", hdl.Bit), func(v int) hdl.Signal { return hdl.Const(hdl.U(4), v) }
	tick := parts.Every(m, "pace", 2)
	addresses, done := parts.Scan{Start: start, From: nibble(3), Count: nibble(5), Stride: nibble(2), Tick: tick}.Run(m, "scan")
	m.Output("tick", tick)
	m.Output("address", parts.Gate(addresses.Valid, addresses.Data))
	m.Output("done", done)
	m.Output("busy", parts.Sticky(m, "busy", start, done))
	m.Output("later", parts.Later(m, "late", start, 3))

	b := simtest.New(t, m)
	b.Record("start", "tick", "address", "done", "busy", "later")
	b.Pulse("start")
	b.Step(9)
	b.ExpectWaveform(`
		cycle    1  2  3  4  5  6  7  8  9  10
		start    ‾‾‾___________________________
		tick     ‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___
		address  0     3  0  5  0  7  0
		done     ________________________‾‾‾___
		busy     ___‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾___
		later    _________‾‾‾__________________`)
}

func TestAWideRAMIsOneMemory(t *testing.T) {
	m := hdl.NewModule("top")
	shape := [3]hdl.Signal{hdl.Shape(hdl.U(30)), hdl.Shape(hdl.S(41)), word}
	write := hdl.InputLike(m, "write", parts.When(hdl.False, parts.Store[[3]hdl.Signal]{Address: hdl.Shape(hdl.U(2)), Word: shape}))
	ram := parts.NewRAM(m, "ram", shape, 4, hdl.BlockRAM)
	ram.Write(write)
	hdl.Output(m, "word", ram.Read("word", m.Input("address", hdl.U(2))))

	b, want := simtest.New(t, m), [3]int{1<<30 - 2, -1 << 39, 7}
	b.Set("write_data_address", 2)
	simtest.Set(b, "write_data_word", want)
	b.Pulse("write_valid")
	b.Set("address", 2)
	if b.Step(1); simtest.Get[[3]int](b, "word") != want {
		t.Errorf("got %v, want %v", simtest.Get[[3]int](b, "word"), want)
	}
}

func TestABrokenPromiseStopsTheSimulationAtTheUsersLine(t *testing.T) {
	for want, build := range map[string]func(m *hdl.Module, always hdl.Flow[hdl.Signal]){
		"never valid together": func(_ *hdl.Module, f hdl.Flow[hdl.Signal]) { parts.Either(f, f) },
		"set by nothing else": func(m *hdl.Module, f hdl.Flow[hdl.Signal]) {
			line := parts.Line(m, "line", f.Data)
			parts.Forward(m, line, f)
			m.If(f.Data.Is(2), func() { parts.Send(line, f.Data) })
		},
		"a scan is not empty": func(m *hdl.Module, f hdl.Flow[hdl.Signal]) {
			parts.Scan{Start: f.Valid, From: f.Data, Count: f.Data.Like(0), Stride: f.Data.Like(1), Tick: hdl.True}.Run(m, "scan")
		},
		"the stride holds still": func(m *hdl.Module, f hdl.Flow[hdl.Signal]) {
			parts.Scan{Start: f.Data.Is(1), From: f.Data, Count: f.Data.Like(99), Stride: f.Data, Tick: hdl.True}.Run(m, "scan")
		},
	} {
		m := hdl.NewModule("top")
		count := m.Reg("count", hdl.U(8))
		count.Set(count.Plus(1))
		build(m, parts.When(m.Flag("always", hdl.True), count))
		s, err := sim.New(simtest.Elaborate(t, m))
		if err == nil {
			_, err = s.RunUntil(10)
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "parts_test.go") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestImpossibleSizesAreRefused(t *testing.T) {
	m := hdl.NewModule("top")
	parts.Every(m, "a", 0)
	parts.Later(m, "b", hdl.True, -1)
	parts.Gather[hdl.Signal](m, "c", nil)
	parts.Arbiter[hdl.Signal](m, "d")
	parts.Fork(m, "e", hdl.StreamInput(m, "in", word), 0)
	_, err := hdl.Elaborate(m)
	for _, want := range []string{"a cannot be set once in 0", "delay b by -1", "c has no values", "arbiter d needs", "fork e needs"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
