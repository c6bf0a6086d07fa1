package top

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// PLL is a vendor's PLL, set to make the core clock from the oscillator.
type PLL interface {
	legal() bool
	instantiate(m *hdl.Module, oscillator hdl.Signal) (clock, locked hdl.Signal)
}

func clockGenerator(parent *hdl.Module, pll PLL) (clock, locked hdl.Signal) {
	m := parent.Child("clock", "tourmaline_clock")
	clock, locked = pll.instantiate(m, hdl.In(m, "oscillator", parent.Clock()))
	return hdl.Out(m, "core_clock", clock), hdl.Out(m, "locked", locked)
}

type bypass struct{}

func (bypass) legal() bool { return true }

func (bypass) instantiate(_ *hdl.Module, oscillator hdl.Signal) (clock, locked hdl.Signal) {
	return oscillator, hdl.True
}

func bypassedClockGenerator() (hdl.File, error) {
	m := hdl.NewModule(Module)
	clock, locked := clockGenerator(m, bypass{})
	m.Output("core_clock", clock)
	m.Output("locked", locked)
	design, err := hdl.Elaborate(m)
	if err != nil {
		return hdl.File{}, err
	}
	return design.Verilog()[0], nil
}

// ratio sets a PLL: the oscillator over in is compared, that times multiply is the VCO, and that over out is the clock.
type ratio struct {
	oscillatorMHz     float64
	in, multiply, out int
}

func (r ratio) comparedMHz() float64 { return r.oscillatorMHz / float64(r.in) }
func (r ratio) vcoMHz() float64      { return r.comparedMHz() * float64(r.multiply) }
func (r ratio) clockMHz() float64    { return r.vcoMHz() / float64(r.out) }

// findPLL returns a PLL that makes the board's core clock to within 0.01%, or nil if the oscillator is that clock.
func findPLL(board boards.Board) (PLL, error) {
	if board.CoreMHz == board.OscillatorMHz {
		return nil, nil
	}
	var nearest PLL
	nearestMHz := math.Inf(1)
	// Small input dividers come first, since they give the least jitter.
	for in := 1; in <= 56; in++ {
		for multiply := 128; multiply >= 1; multiply-- {
			for out := 1; out <= 128; out++ {
				r := ratio{board.OscillatorMHz, in, multiply, out}
				if math.Abs(r.clockMHz()-board.CoreMHz) > math.Abs(nearestMHz-board.CoreMHz)-1e-9 {
					continue
				}
				var pll PLL = series7PLL{r}
				if board.Family == boards.ICE40 {
					pll = ice40PLL{r, board.Pins.Clock.PLLPad}
				}
				if pll.legal() {
					nearest, nearestMHz = pll, r.clockMHz()
				}
			}
		}
	}
	switch {
	case nearest == nil:
		return nil, fmt.Errorf("the PLL cannot lock to a %g MHz oscillator", board.OscillatorMHz)
	case math.Abs(nearestMHz/board.CoreMHz-1) > 1e-4:
		return nil, fmt.Errorf("the PLL cannot make %g MHz from %g MHz; the nearest is %.6g MHz", board.CoreMHz, board.OscillatorMHz, nearestMHz)
	}
	return nearest, nil
}

func within(value, least, most float64) bool { return value >= least && value <= most }

// series7PLL is a PLLE2, with its VCO kept below the slowest speed grade's limit of 1600 MHz.
type series7PLL struct{ ratio }

func (p series7PLL) legal() bool {
	return p.multiply >= 2 && p.multiply <= 64 && within(p.comparedMHz(), 19, 450) && within(p.vcoMHz(), 800, 1500)
}

func (p series7PLL) instantiate(m *hdl.Module, oscillator hdl.Signal) (clock, locked hdl.Signal) {
	pll := m.BlackBox("pll", "PLLE2_BASE").
		Real("CLKIN1_PERIOD", math.Round(1e6/p.oscillatorMHz)/1e3).
		Int("DIVCLK_DIVIDE", p.in).Int("CLKFBOUT_MULT", p.multiply).Int("CLKOUT0_DIVIDE", p.out).
		Input("CLKIN1", oscillator).Input("RST", hdl.False).Input("PWRDWN", hdl.False)
	pll.Input("CLKFBIN", pll.Output("CLKFBOUT", hdl.Bit))
	buffer := m.BlackBox("global_buffer", "BUFG").Input("I", pll.Output("CLKOUT0", hdl.Bit))
	return buffer.Output("O", hdl.Bit), pll.Output("LOCKED", hdl.Bit)
}

// ice40PLL is an SB_PLL40 with simple feedback.
type ice40PLL struct {
	ratio
	fromPad bool
}

func (p ice40PLL) legal() bool {
	return p.in <= 16 && p.out >= 2 && p.out <= 64 && bits.OnesCount(uint(p.out)) == 1 &&
		within(p.comparedMHz(), 10, 133) && within(p.vcoMHz(), 533, 1066) && within(p.clockMHz(), 16, 275)
}

func (p ice40PLL) instantiate(m *hdl.Module, oscillator hdl.Signal) (clock, locked hdl.Signal) {
	primitive, input := "SB_PLL40_CORE", "REFERENCECLK"
	if p.fromPad {
		primitive, input = "SB_PLL40_PAD", "PACKAGEPIN"
	}
	filter := uint64(1)
	for _, megahertz := range []float64{17, 26, 44, 66, 101} {
		if p.comparedMHz() >= megahertz {
			filter++
		}
	}
	pll := m.BlackBox("pll", primitive).Text("FEEDBACK_PATH", "SIMPLE").
		Bits("DIVR", 4, uint64(p.in-1)).Bits("DIVF", 7, uint64(p.multiply-1)).
		Bits("DIVQ", 3, uint64(bits.TrailingZeros(uint(p.out)))).Bits("FILTER_RANGE", 3, filter).
		Input(input, oscillator).Input("RESETB", hdl.True).Input("BYPASS", hdl.False)
	return pll.Output("PLLOUTGLOBAL", hdl.Bit), pll.Output("LOCK", hdl.Bit)
}
