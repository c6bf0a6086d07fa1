// Package simtest makes Go tests of hardware short. Ports go by name, and any failure ends the test.
//
// Values are Go integers and bools, or structs, arrays and slices of them that mirror a bundle: the field X of a value
// for the port "a" goes to the port a_x. A value that does not fit its port is a failure.
package simtest

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Bench is a design under test.
type Bench struct {
	Sim sim.Simulator

	Stall     float64 // the chance that a stream which Feed or Collect adds from now on stalls in a cycle; 0.3 at first
	Seed      uint64  // of the stalls
	MaxCycles uint64  // for each Run or Until; sim.DefaultMaxCycles at first

	t        testing.TB
	traffic  sim.Traffic
	finish   []func()
	waveform *sim.Waveform
}

// Elaborate checks a module, ends the test if it has mistakes, and logs its warnings.
func Elaborate(t testing.TB, m *hdl.Module) *hdl.Design {
	t.Helper()
	design, err := hdl.Elaborate(m)
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range design.Warnings() {
		t.Log("warning:", w)
	}
	return design
}

// NoWarnings fails the test if a design has any.
func NoWarnings(t testing.TB, design *hdl.Design) {
	t.Helper()
	for _, w := range design.Warnings() {
		t.Error(w)
	}
}

// New elaborates a module, starts the Go simulator and resets the design, which takes one cycle if it has a reset.
func New(t testing.TB, m *hdl.Module, options ...sim.Option) *Bench {
	t.Helper()
	s, err := sim.New(Elaborate(t, m), options...)
	if err != nil {
		t.Fatal(err)
	}
	return On(t, s)
}

// On resets a design in any simulator, which it closes when the test ends.
func On(t testing.TB, s sim.Simulator) *Bench {
	t.Helper()
	b := &Bench{Sim: s, Stall: 0.3, MaxCycles: sim.DefaultMaxCycles, t: t}
	t.Cleanup(func() {
		if err := s.Close(); err != nil && !t.Failed() {
			t.Error(err)
		}
	})
	b.Reset()
	return b
}

func (b *Bench) check(err error) {
	if err != nil {
		b.t.Helper()
		b.t.Fatal(err)
	}
}

// Port finds a port or, in the Go simulator, an inner signal.
func (b *Bench) Port(name string) sim.Port {
	p, err := b.Sim.Port(name)
	if err != nil {
		b.t.Helper()
		b.t.Fatal(err)
	}
	return p
}

// Reset resets the design.
func (b *Bench) Reset() {
	b.t.Helper()
	b.check(sim.Reset(b.Sim))
}

// Set drives an input.
func (b *Bench) Set(name string, value int) {
	b.t.Helper()
	Set(b, name, value)
}

// Get reads a port, with its sign.
func (b *Bench) Get(name string) int {
	b.t.Helper()
	return Get[int](b, name)
}

// Expect reports an error unless a port has the given value.
func (b *Bench) Expect(name string, want int) {
	b.t.Helper()
	if got := b.Get(name); got != want {
		b.t.Errorf("in cycle %d, %s is %d, want %d", b.Sim.Cycle(), name, got, want)
	}
}

// Step runs some cycles.
func (b *Bench) Step(cycles int) {
	b.t.Helper()
	_, err := b.Sim.RunUntil(uint64(max(cycles, 0)))
	b.check(err)
}

// Pulse holds an input high for one cycle.
func (b *Bench) Pulse(name string) {
	b.t.Helper()
	b.Set(name, 1)
	b.Step(1)
	b.Set(name, 0)
}

// Until runs until an output is high, and returns how many cycles that took.
func (b *Bench) Until(name string) int {
	b.t.Helper()
	steps, err := b.Sim.RunUntil(b.MaxCycles, sim.High(b.Port(name)))
	b.check(err)
	if b.Get(name) == 0 {
		b.t.Fatalf("%s is still low after %d cycles", name, steps)
	}
	return int(steps)
}

// OnRise is sim.OnRise: f acts like a register on the given clock.
func (b *Bench) OnRise(clock string, f func()) (stop func()) {
	b.t.Helper()
	stop, err := sim.OnRise(b.Sim, clock, f)
	b.check(err)
	return stop
}

// OnFall is OnRise for the falling edge.
func (b *Bench) OnFall(clock string, f func()) (stop func()) {
	b.t.Helper()
	stop, err := sim.OnFall(b.Sim, clock, f)
	b.check(err)
	return stop
}

// Record starts a waveform of the named ports. It is logged if the test fails.
func (b *Bench) Record(names ...string) {
	b.t.Helper()
	w, err := sim.NewWaveform(b.Sim, names...)
	b.check(err)
	b.waveform, b.Sim = w, w.Simulator()
	b.t.Cleanup(func() {
		if b.t.Failed() {
			b.t.Log("waveform:\n" + w.String())
		}
	})
}

// ExpectWaveform reports an error unless the recording looks like want. Indentation and blank lines do not count.
func (b *Bench) ExpectWaveform(want string) {
	b.t.Helper()
	if b.waveform == nil {
		b.t.Fatal("there is no waveform: call Record first")
	}
	var tidy strings.Builder
	for line := range strings.Lines(strings.TrimSpace(want)) {
		tidy.WriteString(strings.TrimSpace(line) + "\n")
	}
	if b.waveform.String() != tidy.String() {
		b.t.Errorf("the waveform differs; want:\n%s", &tidy)
	}
}
