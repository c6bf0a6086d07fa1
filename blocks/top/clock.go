package top

import (
	"fmt"
	"math"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Clock is a clock to be made from the oscillator.
type Clock struct {
	Name    string // of the generator's port
	MHz     float64
	Degrees int // how far it lags a clock of its frequency that has none, 0 to 359
}

// PLL is a vendor's PLL, set to make some clocks from the oscillator.
type PLL interface {
	legal() bool
	settings() ratios
	instantiate(m *hdl.Module, oscillator hdl.Signal) (clocks []hdl.Signal, locked hdl.Signal)
}

// clockGenerator puts a PLL in a module of its own, and returns its clocks in the order in which they were asked for.
func clockGenerator(parent *hdl.Module, name string, pll PLL) (clocks []hdl.Signal, locked hdl.Signal) {
	m := parent.Child(name, "tourmaline_"+name)
	clocks, locked = pll.instantiate(m, hdl.In(m, "oscillator", parent.Clock()))
	for i, output := range pll.settings().outputs {
		clocks[i] = hdl.Out(m, output.Name, clocks[i])
	}
	return clocks, hdl.Out(m, "locked", locked)
}

// bypass stands in for a PLL in the simulators, which know none. Each of its clocks is the oscillator.
type bypass struct{ PLL }

func (b bypass) instantiate(_ *hdl.Module, oscillator hdl.Signal) (clocks []hdl.Signal, locked hdl.Signal) {
	for range b.settings().outputs {
		clocks = append(clocks, oscillator)
	}
	return clocks, hdl.True
}

// addBypass gives the file of a clock generator a second definition, which Verilator and Icarus take.
func addBypass(files []hdl.File, name string, pll PLL) error {
	m := hdl.NewModule(Module)
	clocks, locked := clockGenerator(m, name, bypass{pll})
	m.Output("all", hdl.Cat(append(clocks, locked)...))
	design, err := hdl.Elaborate(m)
	if err != nil {
		return err
	}
	bypassed := design.Verilog()[0]
	for i, file := range files {
		if file.Name == bypassed.Name {
			files[i].Text = fmt.Sprintf(simulatorsOrSynthesis, bypassed.Text, file.Text)
		}
	}
	return nil
}

const simulatorsOrSynthesis = "`ifdef VERILATOR\n`define TOURMALINE_NO_PLL\n`elsif __ICARUS__\n`define TOURMALINE_NO_PLL\n`endif\n\n" +
	"`ifdef TOURMALINE_NO_PLL\n%s`else\n%s`endif\n"

// ratios sets a PLL: the oscillator over in is compared, that times multiply is the VCO, and each output divides that.
type ratios struct {
	oscillatorMHz float64
	in, multiply  int
	outputs       []output
}

type output struct {
	Clock
	divide int
}

func (r ratios) settings() ratios         { return r }
func (r ratios) comparedMHz() float64     { return r.oscillatorMHz / float64(r.in) }
func (r ratios) vcoMHz() float64          { return r.comparedMHz() * float64(r.multiply) }
func (r ratios) madeMHz(o output) float64 { return r.vcoMHz() / float64(o.divide) }

// miss returns by what share the worst output is off its frequency.
func (r ratios) miss() (worst float64) {
	for _, o := range r.outputs {
		worst = max(worst, math.Abs(r.madeMHz(o)/o.MHz-1))
	}
	return worst
}

// lag returns an output's phase in eighths of a VCO cycle, which are the steps that a PLL has, and whether that is exact.
func (o output) lag() (eighths int, exact bool) {
	return 8 * o.divide * o.Degrees / 360, 8*o.divide*o.Degrees%360 == 0
}

// findPLL returns a PLL that makes the clocks from the board's oscillator, each to within 0.01%.
func findPLL(board boards.Board, clocks ...Clock) (PLL, error) {
	var nearest PLL
	for _, r := range candidates(board) {
		pll := newPLL(board, r, clocks)
		if pll.legal() && (nearest == nil || pll.settings().miss() < nearest.settings().miss()-1e-9) {
			nearest = pll
		}
	}
	var wanted, made []string
	for _, clock := range clocks {
		wanted = append(wanted, fmt.Sprintf("%g", clock.MHz))
	}
	refusal := fmt.Sprintf("the PLL cannot make %s MHz from %g MHz", strings.Join(wanted, " and "), board.OscillatorMHz)
	if nearest == nil {
		return nil, fmt.Errorf("%s: that is outside its range", refusal)
	}
	if r := nearest.settings(); r.miss() > 1e-4 {
		for _, o := range r.outputs {
			made = append(made, fmt.Sprintf("%.6g", r.madeMHz(o)))
		}
		return nil, fmt.Errorf("%s; the nearest is %s MHz", refusal, strings.Join(made, " and "))
	}
	return nearest, nil
}

// candidates lists the ways to drive a VCO, best first. A small input divider and a fast VCO give the least jitter.
func candidates(board boards.Board) []ratios {
	var best, rest []ratios
	for in := 1; in <= 56; in++ {
		for multiply := 128; multiply >= 1; multiply-- {
			r := ratios{oscillatorMHz: board.OscillatorMHz, in: in, multiply: multiply}
			if board.Family == boards.Series7 && multiply > series7SafeMultiplier {
				rest = append(rest, r)
			} else {
				best = append(best, r)
			}
		}
	}
	return append(best, rest...)
}

// newPLL gives each clock the divider that comes nearest.
func newPLL(board boards.Board, r ratios, clocks []Clock) PLL {
	for _, clock := range clocks {
		divide := r.vcoMHz() / clock.MHz
		if board.Family == boards.ICE40 {
			divide = math.Exp2(math.Round(math.Log2(divide)))
		}
		r.outputs = append(r.outputs, output{clock, int(min(max(math.Round(divide), 1), 128))})
	}
	switch board.Family {
	case boards.ICE40:
		return ice40PLL{r, board.Pins.Clock.PLLPad}
	case boards.ECP5:
		return ecp5PLL{r}
	}
	return series7PLL{r}
}
