package fpga_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/ecp5"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/ice40"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/xc7"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestPLLSettings(t *testing.T) {
	ethernet := []fpga.Clock{{MHz: 125}, {MHz: 125, Degrees: 90}, {MHz: 25}}
	for _, c := range []struct {
		family     *fpga.Family
		oscillator float64
		clocks     []fpga.Clock
		want       string // the input divider, the multiplier, and each output's divider; or the error
	}{
		{xc7.Family, 100, []fpga.Clock{{MHz: 200}}, "1 10 5"},
		{xc7.Family, 100, []fpga.Clock{{MHz: 125}}, "1 10 8"},
		{xc7.Family, 100, []fpga.Clock{{MHz: 166.67}}, "1 10 6"},
		{xc7.Family, 100, []fpga.Clock{{MHz: 175}}, "1 14 8"},
		{xc7.Family, 100, append(ethernet, fpga.Clock{MHz: 200}), "1 10 8 8 40 5"},
		{ice40.Family, 12, []fpga.Clock{{MHz: 24}}, "1 64 32"},
		{ecp5.Family, 25, []fpga.Clock{{MHz: 75}}, "1 30 10"},
		{ecp5.Family, 100, []fpga.Clock{{MHz: 110}}, "2 11 5"},
		{ecp5.Family, 100, ethernet, "1 5 4 4 20"},
		{ecp5.Family, 100, append(ethernet, fpga.Clock{MHz: 50}),
			"the PLL cannot make 125 and 125 and 25 and 50 MHz from 100 MHz: that is outside its range"},
		{ecp5.Family, 100, []fpga.Clock{{MHz: 125}, {MHz: 131}},
			"the PLL cannot make 125 and 131 MHz from 100 MHz; the nearest is 128 and 128 MHz"},
	} {
		pll, err := c.family.PLL.Find(c.oscillator, c.clocks...)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(pll.In, pll.Multiply)
			for _, o := range pll.Outputs {
				got += fmt.Sprint(" ", o.Divide)
			}
		}
		if got != c.want {
			t.Errorf("%s, %v: got %s, want %s", c.family.Name, c.clocks, got, c.want)
		}
	}
}

func TestECP5PLLShiftsByEighthsOfItsVCO(t *testing.T) {
	m := hdl.NewModule("top")
	late := fpga.Output{Clock: fpga.Clock{MHz: 120, Degrees: 90}, Divide: 5}
	pll := fpga.PLL{OscillatorMHz: 100, In: 1, Multiply: 6, Outputs: []fpga.Output{late}}
	clocks, _ := ecp5.Family.PLL.Instantiate(m, pll, m.Clock(), false)
	m.Output("late", clocks[0])
	text := simtest.Elaborate(t, m).Verilog()[0].Text
	for _, want := range []string{
		".CLKOP_DIV(6)", ".CLKOP_CPHASE(5)", ".CLKOS_DIV(5)", ".CLKOS_CPHASE(5)", ".CLKOS_FPHASE(2)", "ICP_CURRENT",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in:\n%s", want, text)
		}
	}
}
