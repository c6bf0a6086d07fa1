// Package cdc carries signals between clock domains.
//
// Every part takes signals and domains of the module m, whatever m's own clock is, and returns signals of m.
// Whatever crosses, crosses through the memory of a [FIFO], or into a register that is named unsettled and has the
// attribute [Attribute]. Timing constraints can rely on both, but not on the names of modules.
package cdc

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Attribute is "TRUE" on the first register of every synchroniser in this package, and on nothing else.
// Vivado finds them with: get_cells -hierarchical -filter {tourmaline_crossing == TRUE}.
const Attribute = "tourmaline_crossing"

// Level returns a Bit as another domain sees it, two or three of its cycles later. The bit must come straight from a
// register or a pin, and a level that lasts less than two of those cycles may be missed.
func Level(m *hdl.Module, name string, to hdl.Domain, bit hdl.Signal) hdl.Signal {
	if bit.Type() != hdl.Bit {
		m.Errorf("the bits of a %v would not cross together; use cdc.FIFO, or cdc.Steady", bit.Type())
	}
	return synchronise(m, name, to.Clock, bit, 0)
}

// Steady returns a bundle that any domain may read, because the design does not use it while it changes, as with a
// setting, or because the clocks are related. It makes no hardware.
func Steady[T any](m *hdl.Module, name string, value T) T {
	m.Allow(hdl.Crossing, func() { value = hdl.Name(m, name, value) })
	return value
}

// Pulse returns a pulse of one cycle in another domain for each cycle in which pulse is set. It also returns busy,
// which is set in the first domain until the pulse is known to have arrived. No pulse may come while it is.
func Pulse(m *hdl.Module, name string, from, to hdl.Domain, pulse hdl.Signal) (arrived, busy hdl.Signal) {
	c := m.ChildIn(from, name, "pulse_synchroniser")
	to, pulse = hdl.In(c, "to", to), hdl.In(c, "pulse", pulse)

	// The toggle has no reset, since the other side would take that for a pulse.
	toggle := c.Reg("toggle", hdl.Bit)
	toggle.Set(toggle.Xor(pulse))
	seen := Level(c, "forth", to, toggle)
	busy = toggle.Xor(Level(c, "back", c.Domain(), seen))
	c.Assert(pulse.And(busy).Not(), "no pulse comes while the last is still crossing")

	edge := c.ChildIn(to, "detector", "toggle_detector")
	seen = hdl.In(edge, "toggle", seen)
	arrived = hdl.Out(edge, "pulse", seen.Xor(hdl.Next(edge, "last", seen)))
	return hdl.Out(c, "arrived", arrived), hdl.Out(c, "busy", busy)
}

// Reset returns a domain on another clock, which is in reset at power-on and after every reset of from. However short
// that is, and even if the other clock stands still, it is kept until the new domain has had two cycles of it.
func Reset(m *hdl.Module, name string, from hdl.Domain, clock hdl.Signal) hdl.Domain {
	reset, _ := bridgeReset(m, name, from, clock)
	return hdl.Domain{Clock: clock, Reset: reset}
}

// AsyncReset returns a domain whose reset begins as soon as the given Bit rises, even while the clock stands still,
// and ends two or three edges after it falls. It is also in reset at power-on. It suits [hdl.Module.ResetAsync].
func AsyncReset(m *hdl.Module, name string, clock, reset hdl.Signal) hdl.Domain {
	c := m.ChildIn(hdl.Domain{Clock: clock, Reset: reset}, name, "async_reset_synchroniser")
	c.ResetAsync()
	settled := twoRegisters(c, hdl.False, func(stage string) hdl.Signal { return c.RegInit(stage, hdl.Bit, 1) })
	return hdl.Domain{Clock: clock, Reset: hdl.Out(c, "reset", settled)}
}

// bridgeReset is a four-phase handshake. It is busy from the start of the first reset until the second is over.
func bridgeReset(m *hdl.Module, name string, from hdl.Domain, clock hdl.Signal) (reset, busy hdl.Signal) {
	c := m.ChildIn(from, name, "reset_synchroniser")
	request, waiting := c.RegPowerOn("request", hdl.Bit, 1), c.Reg("waiting", hdl.Bit)
	reset = synchronise(c, "forth", hdl.In(c, "to_clock", clock), request, 1)
	granted := synchronise(c, "back", c.Clock(), reset, 0)

	wanted := c.Reset().Or(waiting)
	waiting.Set(wanted.And(granted).AndNot(request))
	request.Set(hdl.Mux(granted, request.And(c.Reset()), request.Or(wanted)))
	return hdl.Out(c, "reset", reset), hdl.Out(c, "busy", wanted.Or(request, granted))
}

// synchronise passes value through two registers, which gives the first a cycle to settle.
func synchronise(m *hdl.Module, name string, clock, value hdl.Signal, powerOn int) hdl.Signal {
	c := m.ChildIn(hdl.Domain{Clock: clock, Reset: hdl.False}, name, "synchroniser")
	declare := func(stage string) hdl.Signal { return c.RegPowerOn(stage, value.Type(), powerOn) }
	return hdl.Out(c, "q", twoRegisters(c, hdl.In(c, "d", value), declare))
}

func twoRegisters(m *hdl.Module, value hdl.Signal, declare func(name string) hdl.Signal) hdl.Signal {
	unsettled, settled := declare("unsettled"), declare("settled")
	m.Attribute(unsettled, "ASYNC_REG", "TRUE")
	m.Attribute(unsettled, Attribute, "TRUE")
	m.Attribute(settled, "ASYNC_REG", "TRUE")
	unsettled.Set(value)
	settled.Set(unsettled)
	return settled
}
