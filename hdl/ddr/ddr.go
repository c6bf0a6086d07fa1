// Package ddr has registers for pins that carry a value at each edge of a clock.
//
// They are made of the chip's own I/O primitives, so a pin must come straight from an input of the top module, or go
// straight to an output, with at most a delay primitive between. The primitives bring models for all three simulators.
package ddr

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Family is a kind of FPGA.
type Family string

// The families.
const (
	Series7 Family = "xc7"   // IDDR and ODDR
	ECP5    Family = "ecp5"  // IDDRX1F and ODDRX1F
	ICE40   Family = "ice40" // SB_IO
)

// Pair is the two values of one cycle: that of the rising edge, and that of the falling edge after it.
type Pair struct{ Rise, Fall hdl.Signal }

// primitives make the registers of one pin, on the module's clock.
type primitives struct {
	in         func(m *hdl.Module, name string, pin hdl.Signal) Pair
	out        func(m *hdl.Module, name string, bits Pair) hdl.Signal
	outLatency int
}

const series7Latency, ecp5Latency, ice40Latency = 1, 3, 1

var families = map[Family]primitives{
	Series7: {series7In, series7Out, series7Latency},
	ECP5:    {ecp5In, ecp5Out, ecp5Latency},
	ICE40:   {ice40In, ice40Out, ice40Latency},
}

// OutLatency returns the number of rising edges from a Pair to its first half being on the pins: 3 for the ECP5, else 1.
func (f Family) OutLatency() int { return families[f].outLatency }

// In samples pins at a rising edge of clock and at the falling edge after it, and gives both from the next rising edge.
func In(m *hdl.Module, name string, f Family, clock, pins hdl.Signal) Pair {
	c, ok := child(m, name, "ddr_in", f, clock)
	if !ok {
		return Pair{pins, pins}
	}
	var rise, fall []hdl.Signal
	for i, pin := range slices.Backward(hdl.In(c, "pins", pins).Bits()) {
		bits := families[f].in(c, fmt.Sprint("bit", i), pin)
		rise, fall = append(rise, bits.Rise), append(fall, bits.Fall)
	}
	return hdl.Out(c, "at", Pair{hdl.Cat(rise...), hdl.Cat(fall...)})
}

// Out takes a Pair at each rising edge of clock, and returns pins that show Rise while the clock is high and Fall
// while it is low. Pair{hdl.True, hdl.False} forwards the clock itself.
func Out(m *hdl.Module, name string, f Family, clock hdl.Signal, value Pair) hdl.Signal {
	c, ok := child(m, name, "ddr_out", f, clock)
	if value.Rise.Type() != value.Fall.Type() {
		m.Errorf("the halves of a pair need one type, not %v and %v", value.Rise.Type(), value.Fall.Type())
		ok = false
	}
	if !ok {
		return value.Rise
	}
	value = hdl.In(c, "at", value)
	var pins []hdl.Signal
	for i, rise := range slices.Backward(value.Rise.Bits()) {
		pins = append(pins, families[f].out(c, fmt.Sprint("bit", i), Pair{rise, value.Fall.Bit(i)}))
	}
	return hdl.Out(c, "pins", hdl.Cat(pins...))
}

func child(m *hdl.Module, instance, module string, f Family, clock hdl.Signal) (*hdl.Module, bool) {
	_, ok := families[f]
	if !ok {
		m.Errorf("the family must be %q, %q or %q, not %q", Series7, ECP5, ICE40, f)
	}
	return m.ChildIn(hdl.Domain{Clock: clock, Reset: hdl.False}, instance, module), ok
}
