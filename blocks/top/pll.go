package top

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

func within(value, least, most float64) bool { return value >= least && value <= most }

// fitsOutputs reports whether a PLL with so many outputs, of such a range, has room for the clocks and their phases.
func (r ratios) fitsOutputs(outputs int, leastMHz, mostMHz float64) bool {
	for _, o := range r.outputs {
		if _, exact := o.lag(); !exact || !within(r.madeMHz(o), leastMHz, mostMHz) {
			return false
		}
	}
	return len(r.outputs) <= outputs
}

// series7PLL is a PLLE2, with its VCO kept below the slowest speed grade's limit of 1600 MHz.
type series7PLL struct{ ratios }

// series7SafeMultiplier is the largest for which every release of nextpnr-xilinx writes the right lock table.
const series7SafeMultiplier = 10

func (p series7PLL) legal() bool {
	return p.multiply >= 2 && p.multiply <= 64 && within(p.comparedMHz(), 19, 450) && within(p.vcoMHz(), 800, 1500) &&
		p.fitsOutputs(6, 6.25, 800)
}

// Every phase is given, since nextpnr-xilinx has taken a missing one for one degree.
func (p series7PLL) instantiate(m *hdl.Module, oscillator hdl.Signal) (clocks []hdl.Signal, locked hdl.Signal) {
	pll := m.BlackBox("pll", "PLLE2_BASE").
		Real("CLKIN1_PERIOD", math.Round(1e6/p.oscillatorMHz)/1e3).
		Int("DIVCLK_DIVIDE", p.in).Int("CLKFBOUT_MULT", p.multiply).Real("CLKFBOUT_PHASE", 0).
		Input("CLKIN1", oscillator).Input("RST", hdl.False).Input("PWRDWN", hdl.False)
	pll.Input("CLKFBIN", pll.Output("CLKFBOUT", hdl.Bit))
	for i, o := range p.outputs {
		port := fmt.Sprint("CLKOUT", i)
		pll.Int(port+"_DIVIDE", o.divide).Real(port+"_PHASE", float64(o.Degrees))
		buffer := m.BlackBox(o.Name+"_buffer", "BUFG").Input("I", pll.Output(port, hdl.Bit))
		clocks = append(clocks, buffer.Output("O", hdl.Bit))
	}
	return clocks, pll.Output("LOCKED", hdl.Bit)
}

// ecp5PLL is an EHXPLLL. Its first output only closes the loop, which leaves the other three free of each other.
type ecp5PLL struct{ ratios }

var ecp5Outputs = []string{"CLKOS", "CLKOS2", "CLKOS3"}

func (p ecp5PLL) legal() bool {
	return within(p.oscillatorMHz, 8, 400) && within(p.comparedMHz(), 10, 400) && within(p.vcoMHz(), 400, 800) &&
		p.fitsOutputs(len(ecp5Outputs), 10, 400)
}

func (p ecp5PLL) instantiate(m *hdl.Module, oscillator hdl.Signal) (clocks []hdl.Signal, locked hdl.Signal) {
	pll := m.BlackBox("pll", "EHXPLLL").
		Attribute("ICP_CURRENT", "12").Attribute("LPF_RESISTOR", "8").
		Attribute("MFG_ENABLE_FILTEROPAMP", "1").Attribute("MFG_GMCREF_SEL", "2").
		Text("FEEDBK_PATH", "CLKOP").Int("CLKI_DIV", p.in).Int("CLKFB_DIV", 1).
		Input("CLKI", oscillator).Input("RST", hdl.False).Input("STDBY", hdl.False)
	enable := func(port string, o output) hdl.Signal {
		eighths, _ := o.lag()
		unshifted := o.divide - 1
		pll.Text(port+"_ENABLE", "ENABLED").Int(port+"_DIV", o.divide).
			Int(port+"_CPHASE", unshifted+eighths/8).Int(port+"_FPHASE", eighths%8)
		return pll.Output(port, hdl.Bit)
	}
	pll.Input("CLKFB", enable("CLKOP", output{divide: p.multiply}))
	for i, o := range p.outputs {
		clocks = append(clocks, enable(ecp5Outputs[i], o))
	}
	return clocks, pll.Output("LOCK", hdl.Bit)
}

// ice40PLL is an SB_PLL40 with simple feedback. It makes one clock.
type ice40PLL struct {
	ratios
	fromPad bool
}

func (p ice40PLL) legal() bool {
	o := p.outputs[0]
	return p.in <= 16 && o.divide >= 2 && o.divide <= 64 && o.Degrees == 0 &&
		within(p.comparedMHz(), 10, 133) && within(p.vcoMHz(), 533, 1066) && p.fitsOutputs(1, 16, 275)
}

func (p ice40PLL) instantiate(m *hdl.Module, oscillator hdl.Signal) (clocks []hdl.Signal, locked hdl.Signal) {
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
		Bits("DIVQ", 3, uint64(bits.TrailingZeros(uint(p.outputs[0].divide)))).Bits("FILTER_RANGE", 3, filter).
		Input(input, oscillator).Input("RESETB", hdl.True).Input("BYPASS", hdl.False)
	return []hdl.Signal{pll.Output("PLLOUTGLOBAL", hdl.Bit)}, pll.Output("LOCK", hdl.Bit)
}
