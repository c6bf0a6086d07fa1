package parts

import "github.com/tourmaline-hdl/tourmaline/hdl"

// When returns a flow that carries data while valid is set.
func When[T any](valid hdl.Signal, data T) hdl.Flow[T] { return hdl.Flow[T]{Valid: valid, Data: data} }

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
	both := a.Valid.And(b.Valid)
	if m := both.Module(); m != nil {
		m.Assert(both.Not(), "the flows of Either are never valid together")
	}
	return When(a.Valid.Or(b.Valid), hdl.Mux(a.Valid, a.Data, b.Data))
}

// Line declares a flow of wires that is idle unless something is sent on it. Its senders must take turns.
func Line[T any](m *hdl.Module, name string, shape T) hdl.Flow[T] {
	line := When(Pulse(m, name+"_valid"), hdl.WireLike(m, name, shape))
	hdl.Set(line.Data, hdl.Zero(shape))
	m.Exclusive(line.Valid)
	return line
}

// Send puts data on a Line, under the Ifs that are open.
func Send[T any](line hdl.Flow[T], data T) { hdl.Set(line, When(hdl.True, data)) }

// Forward sends whatever a flow carries on a Line.
func Forward[T any](m *hdl.Module, line, f hdl.Flow[T]) { m.If(f.Valid, func() { Send(line, f.Data) }) }
