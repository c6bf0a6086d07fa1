package computer

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
)

// serialPort queues bytes in both directions, and returns the line to the host.
func serialPort(parent *hdl.Module, w bus.Wishbone, rx hdl.Signal, clocksPerBit int) (hdl.Signal, regmap.Layout) {
	const queueDepth = 16
	m := parent.Child("uart", "serial_port")
	regs := regmap.New(m, "uart", bus.In(m, "wb", w))

	outgoing := hdl.NewStream(m, "outgoing", hdl.Shape(hdl.U(8)))
	send := regs.Register("send", "")
	written := send.Push("byte", hdl.U(8), outgoing.Ready, "The next byte to send.")
	send.Status("room", outgoing.Ready, "A byte may be written.")
	outgoing.Valid.Set(written.Valid)
	outgoing.Data.Set(written.Data)
	tx := uart.Transmit(m, hdl.FIFO(m, "to_send", outgoing, queueDepth), clocksPerBit)

	heard := uart.Receive(m, hdl.In(m, "rx", rx), clocksPerBit)
	incoming := hdl.FIFO(m, "received", hdl.StreamOf(m, "heard", heard.Valid, heard.Data), queueDepth)
	receive := regs.Register("receive", "A byte that finds 16 others waiting is lost.")
	receive.Pop("byte", incoming, "The oldest byte that has come.")
	receive.Status("valid", incoming.Valid, "There was one.")
	return hdl.Out(m, "tx", tx), regs.Layout()
}

// gpio has eight inputs, which may change at any time, and returns eight outputs.
func gpio(parent *hdl.Module, w bus.Wishbone, inputs [Pins]hdl.Signal) (hdl.Signal, regmap.Layout) {
	m := parent.Child("gpio", "gpio")
	regs := regmap.New(m, "gpio", bus.In(m, "wb", w))
	outputs := regs.Register("out", "").Setting("pins", hdl.U(Pins), 0, "The levels of the outputs.")
	settled := hdl.Map(hdl.In(m, "inputs", inputs), func(f hdl.Field) hdl.Signal {
		return cdc.Level(m, "input"+f.Suffix, m.Domain(), f.Signal)
	})
	regs.Register("in", "").Status("pins", hdl.Pack(settled), "The levels of the inputs.")
	return hdl.Out(m, "outputs", outputs), regs.Layout()
}
