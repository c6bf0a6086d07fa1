package xc7

import (
	"fmt"
	"math"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// isLegal holds the limits of a PLLE2, with its VCO kept below the slowest speed grade's 1600 MHz.
func isLegal(p fpga.PLL) bool {
	return p.Multiply >= 2 && p.Multiply <= 64 && fpga.Within(p.ComparedMHz(), 19, 450) &&
		fpga.Within(p.VCOMHz(), 800, 1500) && p.Fits(6, 6.25, 800)
}

// instantiatePLL gives every phase, since nextpnr-xilinx has taken a missing one for one degree.
func instantiatePLL(m *hdl.Module, p fpga.PLL, oscillator hdl.Signal, _ bool) (clocks []hdl.Signal, locked hdl.Signal) {
	pll := m.BlackBox("pll", "PLLE2_BASE").
		Real("CLKIN1_PERIOD", math.Round(1e6/p.OscillatorMHz)/1e3).
		Int("DIVCLK_DIVIDE", p.In).Int("CLKFBOUT_MULT", p.Multiply).Real("CLKFBOUT_PHASE", 0).
		Input("CLKIN1", oscillator).Input("RST", hdl.False).Input("PWRDWN", hdl.False)
	pll.Input("CLKFBIN", pll.Output("CLKFBOUT", hdl.Bit))
	for i, o := range p.Outputs {
		port := fmt.Sprint("CLKOUT", i)
		pll.Int(port+"_DIVIDE", o.Divide).Real(port+"_PHASE", float64(o.Degrees))
		buffer := m.BlackBox(o.Name+"_buffer", "BUFG").Input("I", pll.Output(port, hdl.Bit))
		clocks = append(clocks, buffer.Output("O", hdl.Bit))
	}
	return clocks, pll.Output("LOCKED", hdl.Bit)
}
