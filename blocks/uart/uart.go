// Package uart is a serial port: eight data bits, no parity, one stop bit.
package uart

import "github.com/tourmaline-hdl/tourmaline/hdl"

// MinClocksPerBit is the least at which the receiver tolerates a baud rate that is 2% off.
const MinClocksPerBit = 6

// Receive samples an asynchronous line in the middle of each bit. A byte is valid for one cycle, and its data stays
// for at least a bit time. A byte without its stop bit is dropped.
func Receive(parent *hdl.Module, line hdl.Signal, clocksPerBit int) hdl.Flow[hdl.Signal] {
	m := parent.Child("uart_rx", "tourmaline_uart_rx")
	low := Synchronise(m, "low", hdl.In(m, "line", line).Not())
	timer := newBitTimer(m, clocksPerBit)
	data, count := m.Reg("data", hdl.U(8)), m.Reg("count", hdl.U(3))

	fsm := m.FSM("state")
	waiting, idle, start, bits, stop := fsm.State("waiting"), fsm.State("idle"), fsm.State("start"), fsm.State("bits"), fsm.State("stop")
	// Waiting for a high line keeps a break from being read as a run of bytes.
	waiting.Do(func() { m.If(low.Not(), idle.Go) })
	idle.Do(func() {
		timer.restart(clocksPerBit / 2)
		count.SetTo(0)
		m.If(low, start.Go)
	})
	m.If(timer.tick, func() {
		start.Do(func() { m.If(low, bits.Go).Else(idle.Go) })
		bits.Do(func() {
			data.Set(hdl.Cat(low.Not(), data.High(7)))
			count.Set(count.Plus(1))
			m.If(count.All(), stop.Go)
		})
		stop.Do(func() { m.If(low, waiting.Go).Else(idle.Go) })
	})
	valid := m.Flag("valid", hdl.AllOf(stop.Active(), timer.tick, low.Not()))
	return hdl.Out(m, "bytes", hdl.Flow[hdl.Signal]{Valid: valid, Data: data})
}

// Transmit sends a stream of bytes and returns the line.
func Transmit(parent *hdl.Module, bytes hdl.Stream[hdl.Signal], clocksPerBit int) hdl.Signal {
	m := parent.Child("uart_tx", "tourmaline_uart_tx")
	bytes = hdl.StreamIn(m, "bytes", bytes)
	timer := newBitTimer(m, clocksPerBit)
	line := m.RegInit("level", hdl.Bit, 1)
	rest := m.RegInit("rest", hdl.U(9), 0)       // the bits after the one on the line; zero once the stop bit is out
	empty := m.Flag("sending", rest.Any()).Not() // as a reset leaves it, so that the line stays high

	bytes.Ready.Set(timer.tick.And(empty))
	m.If(timer.tick, func() {
		m.If(empty.Not(), func() {
			line.Set(rest.Bit(0))
			rest.Set(rest.Shr(1))
		}).ElseIf(bytes.Valid, func() {
			line.SetTo(0)
			rest.Set(hdl.Cat(hdl.True, bytes.Data))
		})
	})
	return hdl.Out(m, "line", line)
}

// Synchronise brings a signal from outside the clock domain in through two registers, which power on as zero.
func Synchronise(m *hdl.Module, name string, outside hdl.Signal) hdl.Signal {
	unsettled := hdl.Next(m, name+"_unsettled", outside)
	settled := hdl.Next(m, name, unsettled)
	m.Attribute(unsettled, "ASYNC_REG", "TRUE")
	m.Attribute(settled, "ASYNC_REG", "TRUE")
	return settled
}

// bitTimer ticks once a bit. It counts down past zero, so that its sign is the tick and no comparator is needed.
type bitTimer struct{ count, tick hdl.Signal }

func newBitTimer(m *hdl.Module, clocksPerBit int) bitTimer {
	if clocksPerBit < MinClocksPerBit {
		m.Errorf("a UART needs at least %d clocks a bit, not %d", MinClocksPerBit, clocksPerBit)
	}
	count := m.Reg("timer", hdl.U(hdl.BitsFor(clocksPerBit)+1))
	t := bitTimer{count, hdl.Name(m, "tick", count.MSB())}
	count.Set(count.Minus(1))
	m.If(t.tick, func() { t.restart(clocksPerBit) })
	return t
}

// restart puts the next tick so many cycles after this one.
func (t bitTimer) restart(cycles int) { t.count.SetTo(max(cycles-2, 0)) }
