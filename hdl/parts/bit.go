package parts

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Pulse declares a wire that is clear except where it is Set.
func Pulse(m *hdl.Module, name string) hdl.Signal {
	pulse := m.Wire(name, hdl.Bit)
	pulse.Set(hdl.False)
	return pulse
}

// Strobe declares a register that is set for one cycle after each in which it is Set.
func Strobe(m *hdl.Module, name string) hdl.Signal {
	strobe := m.RegInit(name, hdl.Bit, 0)
	m.Allow(hdl.DeadStatement, func() { strobe.Set(hdl.False) }) // only a default
	return strobe
}

// Sticky returns a register that is set by one pulse and cleared by another, or by a reset. Setting wins.
func Sticky(m *hdl.Module, name string, set, clear hdl.Signal) hdl.Signal {
	sticky := m.RegInit(name, hdl.Bit, 0)
	sticky.Set(set.Or(sticky.AndNot(clear)))
	return sticky
}

// Every returns a bit that is set once in so many cycles. It paces a fast source for a slow consumer.
// It is a ring with a register for each cycle, so for long periods use a Countdown.
func Every(m *hdl.Module, name string, cycles int) hdl.Signal {
	if cycles < 1 {
		m.Errorf("%s cannot be set once in %d cycles", name, cycles)
	}
	if cycles <= 1 {
		return hdl.True
	}
	ring := m.RegInit(name, hdl.U(cycles), 1)
	ring.Set(hdl.Cat(ring.Low(cycles-1), ring.MSB()))
	return ring.Bit(0)
}

// Later returns a bit so many cycles later, through registers that a reset clears.
func Later(m *hdl.Module, name string, bit hdl.Signal, cycles int) hdl.Signal {
	if cycles < 0 {
		m.Errorf("cannot delay %s by %d cycles", name, cycles)
		return bit
	}
	p := m.Pipeline("")
	return hdl.At(p, cycles, p.Valid(hdl.Enter(p, 0, hdl.Name(m, name, bit))))
}
