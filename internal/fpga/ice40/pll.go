package ice40

import (
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// isLegal holds the limits of an SB_PLL40 with simple feedback. It makes one clock.
func isLegal(p fpga.PLL) bool {
	o := p.Outputs[0]
	return p.In <= 16 && o.Divide >= 2 && o.Divide <= 64 && o.Degrees == 0 &&
		fpga.Within(p.ComparedMHz(), 10, 133) && fpga.Within(p.VCOMHz(), 533, 1066) && p.Fits(1, 16, 275)
}

func instantiatePLL(m *hdl.Module, p fpga.PLL, oscillator hdl.Signal, fromPad bool) ([]hdl.Signal, hdl.Signal) {
	primitive, input := "SB_PLL40_CORE", "REFERENCECLK"
	if fromPad {
		primitive, input = "SB_PLL40_PAD", "PACKAGEPIN"
	}
	filter := uint64(1)
	for _, megahertz := range []float64{17, 26, 44, 66, 101} {
		if p.ComparedMHz() >= megahertz {
			filter++
		}
	}
	pll := m.BlackBox("pll", primitive).Text("FEEDBACK_PATH", "SIMPLE").
		Bits("DIVR", 4, uint64(p.In-1)).Bits("DIVF", 7, uint64(p.Multiply-1)).
		Bits("DIVQ", 3, uint64(bits.TrailingZeros(uint(p.Outputs[0].Divide)))).Bits("FILTER_RANGE", 3, filter).
		Input(input, oscillator).Input("RESETB", hdl.True).Input("BYPASS", hdl.False)
	return []hdl.Signal{pll.Output("PLLOUTGLOBAL", hdl.Bit)}, pll.Output("LOCK", hdl.Bit)
}
