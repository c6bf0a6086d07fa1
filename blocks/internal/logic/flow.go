package logic

import "github.com/tourmaline-hdl/tourmaline/hdl"

// When returns a flow that carries data while valid is set.
func When[T any](valid hdl.Signal, data T) hdl.Flow[T] { return hdl.Flow[T]{Valid: valid, Data: data} }

// Later returns a bit so many cycles later, through registers that a reset clears.
func Later(m *hdl.Module, name string, bit hdl.Signal, cycles int) hdl.Signal {
	p := m.Pipeline("")
	return hdl.At(p, cycles, p.Valid(hdl.Name(m, name, bit)))
}

// Register returns a flow one cycle later.
func Register[T any](m *hdl.Module, name string, f hdl.Flow[T]) hdl.Flow[T] {
	return When(m.Flag(name+"_valid", f.Valid), hdl.Next(m, name, f.Data))
}

// Capture is Register, but keeps the data until the next valid cycle.
func Capture[T any](m *hdl.Module, name string, f hdl.Flow[T]) hdl.Flow[T] {
	return When(m.Flag(name+"_valid", f.Valid), hdl.Hold(m, name, f.Valid, f.Data))
}

// Either merges two flows that are never valid together.
func Either[T any](a, b hdl.Flow[T]) hdl.Flow[T] {
	return When(a.Valid.Or(b.Valid), hdl.Mux(a.Valid, a.Data, b.Data))
}

// Line declares a flow of wires that is idle unless something is sent on it. Its senders must take turns.
func Line[T any](m *hdl.Module, name string, shape T) hdl.Flow[T] {
	line := When(Pulse(m, name+"_valid"), hdl.WireLike(m, name, shape))
	hdl.Set(line.Data, hdl.Zero(shape))
	return line
}

// Send puts data on a Line, under the Ifs that are open.
func Send[T any](line hdl.Flow[T], data T) { hdl.Set(line, When(hdl.True, data)) }

// Forward sends whatever a flow carries on a Line.
func Forward[T any](m *hdl.Module, line, f hdl.Flow[T]) { m.If(f.Valid, func() { Send(line, f.Data) }) }

// Pulse declares a wire that is clear except where it is Set.
func Pulse(m *hdl.Module, name string) hdl.Signal {
	pulse := m.Wire(name, hdl.Bit)
	pulse.Set(hdl.False)
	return pulse
}

// Strobe declares a register that is set for one cycle after each in which it is Set.
func Strobe(m *hdl.Module, name string) hdl.Signal {
	strobe := m.RegInit(name, hdl.Bit, 0)
	strobe.Set(hdl.False)
	return strobe
}

// Sticky returns a register that is set by one pulse and cleared by another, or by a reset. Setting wins.
func Sticky(m *hdl.Module, name string, set, clear hdl.Signal) hdl.Signal {
	sticky := m.RegInit(name, hdl.Bit, 0)
	sticky.Set(set.Or(sticky.AndNot(clear)))
	return sticky
}

// Every returns a bit that is set once in so many cycles. It paces a fast source for a slow consumer.
func Every(m *hdl.Module, name string, cycles int) hdl.Signal {
	if cycles == 1 {
		return hdl.True
	}
	ring := m.RegInit(name, hdl.U(cycles), 1)
	ring.Set(hdl.Cat(ring.Low(cycles-1), ring.MSB()))
	return ring.Bit(0)
}
