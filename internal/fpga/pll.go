package fpga

import (
	"fmt"
	"math"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Clock is a clock to be made from the oscillator.
type Clock struct {
	Name    string // of the generator's port
	MHz     float64
	Degrees int // how far it lags a clock of its frequency that has none, 0 to 359
}

// PLLKind is a family's PLL.
type PLLKind struct {
	Most  int // that any part of the family has
	Legal func(PLL) bool
	// SafeMultiplier, if not 0, is passed only when no smaller one serves.
	SafeMultiplier int
	// PowersOfTwo says that the outputs divide by nothing else.
	PowersOfTwo bool
	// Instantiate returns a clock for each output. fromPad says that the oscillator is on the PLL's own pin.
	Instantiate func(m *hdl.Module, p PLL, oscillator hdl.Signal, fromPad bool) (clocks []hdl.Signal, locked hdl.Signal)
}

// PLL is a PLL's settings: the oscillator over In is compared, that times Multiply is the VCO, and each output
// divides the VCO.
type PLL struct {
	OscillatorMHz float64
	In, Multiply  int
	Outputs       []Output
}

// Output is one of a PLL's clocks.
type Output struct {
	Clock
	Divide int
}

// ComparedMHz returns the rate of the phase detector.
func (p PLL) ComparedMHz() float64 { return p.OscillatorMHz / float64(p.In) }

// VCOMHz returns the rate that the outputs divide.
func (p PLL) VCOMHz() float64 { return p.ComparedMHz() * float64(p.Multiply) }

func (p PLL) madeMHz(o Output) float64 { return p.VCOMHz() / float64(o.Divide) }

// miss returns by what share the worst output is off its frequency.
func (p PLL) miss() (worst float64) {
	for _, o := range p.Outputs {
		worst = max(worst, math.Abs(p.madeMHz(o)/o.MHz-1))
	}
	return worst
}

// Lag returns an output's phase in eighths of a VCO cycle, which are the steps that a PLL has, and whether that is exact.
func (o Output) Lag() (eighths int, exact bool) {
	return 8 * o.Divide * o.Degrees / 360, 8*o.Divide*o.Degrees%360 == 0
}

// Fits reports whether a PLL with so many outputs, of such a range, has room for the clocks and their phases.
func (p PLL) Fits(outputs int, leastMHz, mostMHz float64) bool {
	for _, o := range p.Outputs {
		if _, exact := o.Lag(); !exact || !Within(p.madeMHz(o), leastMHz, mostMHz) {
			return false
		}
	}
	return len(p.Outputs) <= outputs
}

// Within reports whether a value lies in a range, ends included.
func Within(value, least, most float64) bool { return value >= least && value <= most }

// Find returns settings that make the clocks from the oscillator, each to within 0.01%.
func (k PLLKind) Find(oscillatorMHz float64, clocks ...Clock) (PLL, error) {
	var nearest *PLL
	for _, p := range k.candidates(oscillatorMHz) {
		p.Outputs = k.nearestOutputs(p, clocks)
		if k.Legal(p) && (nearest == nil || p.miss() < nearest.miss()-1e-9) {
			nearest = &p
		}
	}
	var wanted, made []string
	for _, clock := range clocks {
		wanted = append(wanted, fmt.Sprintf("%g", clock.MHz))
	}
	refusal := fmt.Sprintf("the PLL cannot make %s MHz from %g MHz", strings.Join(wanted, " and "), oscillatorMHz)
	if nearest == nil {
		return PLL{}, fmt.Errorf("%s: that is outside its range", refusal)
	}
	if nearest.miss() > 1e-4 {
		for _, o := range nearest.Outputs {
			made = append(made, fmt.Sprintf("%.6g", nearest.madeMHz(o)))
		}
		return PLL{}, fmt.Errorf("%s; the nearest is %s MHz", refusal, strings.Join(made, " and "))
	}
	return *nearest, nil
}

// candidates lists the ways to drive a VCO, best first. A small input divider and a fast VCO give the least jitter.
func (k PLLKind) candidates(oscillatorMHz float64) []PLL {
	var best, rest []PLL
	for in := 1; in <= 56; in++ {
		for multiply := 128; multiply >= 1; multiply-- {
			p := PLL{OscillatorMHz: oscillatorMHz, In: in, Multiply: multiply}
			if k.SafeMultiplier != 0 && multiply > k.SafeMultiplier {
				rest = append(rest, p)
			} else {
				best = append(best, p)
			}
		}
	}
	return append(best, rest...)
}

func (k PLLKind) nearestOutputs(p PLL, clocks []Clock) (outputs []Output) {
	for _, clock := range clocks {
		divide := p.VCOMHz() / clock.MHz
		if k.PowersOfTwo {
			divide = math.Exp2(math.Round(math.Log2(divide)))
		}
		outputs = append(outputs, Output{clock, int(min(max(math.Round(divide), 1), 128))})
	}
	return outputs
}
