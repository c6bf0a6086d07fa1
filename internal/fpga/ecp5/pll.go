package ecp5

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// outputs are those of an EHXPLLL that make clocks. Its first only closes the loop, which leaves these free of each other.
var outputs = []string{"CLKOS", "CLKOS2", "CLKOS3"}

func isLegal(p fpga.PLL) bool {
	return fpga.Within(p.OscillatorMHz, 8, 400) && fpga.Within(p.ComparedMHz(), 10, 400) &&
		fpga.Within(p.VCOMHz(), 400, 800) && p.Fits(len(outputs), 10, 400)
}

func instantiatePLL(m *hdl.Module, p fpga.PLL, oscillator hdl.Signal, _ bool) (clocks []hdl.Signal, locked hdl.Signal) {
	pll := m.BlackBox("pll", "EHXPLLL").
		Attribute("ICP_CURRENT", "12").Attribute("LPF_RESISTOR", "8").
		Attribute("MFG_ENABLE_FILTEROPAMP", "1").Attribute("MFG_GMCREF_SEL", "2").
		Text("FEEDBK_PATH", "CLKOP").Int("CLKI_DIV", p.In).Int("CLKFB_DIV", 1).
		Input("CLKI", oscillator).Input("RST", hdl.False).Input("STDBY", hdl.False)
	enable := func(port string, o fpga.Output) hdl.Signal {
		eighths, _ := o.Lag()
		unshifted := o.Divide - 1
		pll.Text(port+"_ENABLE", "ENABLED").Int(port+"_DIV", o.Divide).
			Int(port+"_CPHASE", unshifted+eighths/8).Int(port+"_FPHASE", eighths%8)
		return pll.Output(port, hdl.Bit)
	}
	pll.Input("CLKFB", enable("CLKOP", fpga.Output{Divide: p.Multiply}))
	for i, o := range p.Outputs {
		clocks = append(clocks, enable(outputs[i], o))
	}
	return clocks, pll.Output("LOCK", hdl.Bit)
}
