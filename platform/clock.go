package platform

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// The ports of the oscillator and of the reset button.
const (
	ClockPort      = "clk"
	OscillatorPort = "oscillator" // in its place after [Top.RunAt], unless the top is simulated
	ResetPort      = "reset_button"
)

// clocking is what a top knows of its clocks.
type clocking struct {
	oscillator     hdl.Signal
	oscillatorPort string
	hasOwnDomain   bool       // after RunAt
	running        hdl.Signal // the reset button is up, and every PLL has locked
	generators     []generator
	locks          []hdl.Signal
	clockNames     []string
}

// generator is a PLL in a module of its own.
type generator struct {
	instance string
	fpga.PLL
}

// RunAt puts the top, and so every child that is not given another, in the domain of a new [Top.Clock].
// It must come before any other request for a clock.
func (t *Top) RunAt(mhz float64) {
	if t.oscillator.Exists() {
		t.Errorf("RunAt must come once, before any other clock is asked for")
		return
	}
	if !t.simulated {
		t.oscillator, t.oscillatorPort = t.Input(OscillatorPort, hdl.Bit), OscillatorPort
	}
	d := t.Clock("main", mhz)
	t.ClockedBy(d.Clock, d.Reset)
	t.hasOwnDomain = true
}

// Clock returns a domain of that frequency, to within 0.01%. It takes a PLL unless the oscillator has the frequency.
// The domain is in reset at power-on, while the board's reset button is pressed or any PLL is unlocked, and for 16
// cycles after.
func (t *Top) Clock(name string, mhz float64) hdl.Domain {
	clock := t.oscillatorClock()
	switch {
	case slices.Contains(t.clockNames, name):
		t.Errorf("the clock %s is asked for twice", name)
		return t.Domain()
	case !(mhz > 0):
		t.Errorf("the clock %s needs a frequency above 0 MHz, not %g", name, mhz)
	case mhz != t.Board.OscillatorMHz && !t.simulated:
		made, _ := t.makeClocks(name, fpga.Clock{Name: "clock", MHz: mhz})
		clock = made[0]
	}
	t.clockNames = append(t.clockNames, name)
	return t.domainOf(name, clock)
}

// ClockPin returns the domain of a clock that comes in on a pin of a connector. Its reset is like that of [Top.Clock].
func (t *Top) ClockPin(port string, mhz float64, connector string, index int) hdl.Domain {
	if !(mhz > 0 && mhz <= 800) {
		t.Errorf("the clock %s needs a frequency above 0 and up to 800 MHz, not %g", port, mhz)
	}
	pins, ok := t.connector(connector, []int{index})
	if !ok {
		return t.Domain()
	}
	return t.domainOf(port, t.input(fpga.Pin{Port: port, ClockMHz: mhz}, pins...))
}

func (t *Top) oscillatorClock() hdl.Signal {
	if !t.oscillator.Exists() {
		t.oscillator, t.oscillatorPort = t.Module.Clock(), ClockPort
	}
	return t.oscillator
}

func (t *Top) domainOf(name string, clock hdl.Signal) hdl.Domain {
	if !t.running.Exists() {
		t.running = t.Wire("running", hdl.Bit)
	}
	m := t.ChildIn(hdl.Domain{Clock: clock, Reset: hdl.False}, name+"_reset", "tourmaline_reset")
	count := m.Reg("count", hdl.U(5))
	mayRun := cdc.Level(m, "may_run", m.Domain(), hdl.In(m, "running", t.running))
	m.If(mayRun.Not(), func() { count.SetTo(0) }).ElseIf(count.MSB().Not(), func() { count.Set(count.Plus(1)) })
	return hdl.Domain{Clock: clock, Reset: hdl.Out(m, "reset", count.MSB().Not())}
}

// makeClocks returns the outputs of a new PLL.
func (t *Top) makeClocks(name string, clocks ...fpga.Clock) (made []hdl.Signal, locked hdl.Signal) {
	pll, err := t.family.PLL.Find(t.Board.OscillatorMHz, clocks...)
	if err == nil && (len(t.generators) == t.family.PLL.Most || len(t.generators) == 1 && t.Board.Pins.Clock.PLLPad) {
		err = fmt.Errorf("%s has no PLL left", t.Board.Name)
	}
	if err != nil {
		t.Errorf("for the clock %s, %v", name, err)
		return slices.Repeat([]hdl.Signal{t.oscillatorClock()}, len(clocks)), hdl.True
	}
	g := generator{name + "_clock", pll}
	made, locked = g.add(t.Module, t.oscillatorClock(), func(m *hdl.Module, in hdl.Signal) ([]hdl.Signal, hdl.Signal) {
		return t.family.PLL.Instantiate(m, pll, in, t.Board.Pins.Clock.PLLPad)
	})
	t.generators, t.locks = append(t.generators, g), append(t.locks, locked)
	return made, locked
}

// clockMaker fills a generator's module.
type clockMaker func(m *hdl.Module, oscillator hdl.Signal) (clocks []hdl.Signal, locked hdl.Signal)

func (g generator) add(parent *hdl.Module, oscillator hdl.Signal, fill clockMaker) ([]hdl.Signal, hdl.Signal) {
	m := parent.Child(g.instance, "tourmaline_"+g.instance)
	clocks, locked := fill(m, hdl.In(m, "oscillator", oscillator))
	for i, output := range g.Outputs {
		clocks[i] = hdl.Out(m, output.Name, clocks[i])
	}
	return clocks, hdl.Out(m, "locked", locked)
}

// bypassed returns the generator's module for simulators that know no PLL. Each of its clocks is the oscillator.
func (g generator) bypassed() (hdl.File, error) {
	m := hdl.NewModule(TopModule)
	clocks, locked := g.add(m, m.Clock(), func(_ *hdl.Module, in hdl.Signal) ([]hdl.Signal, hdl.Signal) {
		return slices.Repeat([]hdl.Signal{in}, len(g.Outputs)), hdl.True
	})
	m.Output("all", hdl.Cat(append(clocks, locked)...))
	design, err := hdl.Elaborate(m)
	if err != nil {
		return hdl.File{}, err
	}
	return design.Verilog()[0], nil
}

// finishClocks does what has to wait until the design has asked for everything.
func (t *Top) finishClocks() {
	t.oscillatorClock()
	t.place(fpga.Pin{Port: t.oscillatorPort, ClockMHz: t.Board.OscillatorMHz}, t.Board.Pins.Clock)
	if !t.hasOwnDomain {
		t.ResetBy(hdl.False)
	}
	if !t.running.Exists() {
		return
	}
	running := hdl.True
	if button := t.Board.Pins.Reset; button.Site != "" && t.claim("the reset button", button) {
		running = t.input(fpga.Pin{Port: ResetPort}, button).Not()
	}
	t.running.Set(hdl.AllOf(append(t.locks, running)...))
}
