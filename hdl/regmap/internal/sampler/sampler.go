// Package sampler is a register map with a field of every kind, for tests.
package sampler

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
)

// QueueDepth is the number of items that the register queue holds.
const QueueDepth = 4

// New returns a top with the map on the AXI4-Lite bus s_axi.
func New() (*hdl.Module, regmap.Layout) {
	m := hdl.NewModule("sampler")
	axi := bus.Input(m, "s_axi", bus.AXILiteShape(6, 32))
	bus.CheckAXILite(m, "s_axi", axi, bus.SlaveSide)
	regs := regmap.New(m, "sampler", bus.FromAXILite(m, "bridge", axi))
	regs.Register("id", "").Constant("magic", hdl.U(16), 0x5a17, "")

	control := regs.Register("control", "")
	m.Output("enable", control.Setting("enable", hdl.Bit, 1, ""))
	m.Output("gain", control.At(4).Setting("gain", hdl.S(16), -48, "It lies across three bytes."))

	events, steps := regs.Register("events", ""), m.RegInit("steps", hdl.U(8), 0)
	m.Output("irq", events.Event("alarm", m.Input("alarm", hdl.Bit), ""))
	m.If(events.Command("step", ""), func() { steps.Set(steps.Plus(1)) })
	events.At(8).Status("steps", steps, "")

	queue, in := regs.RegisterAt(0x20, "queue", ""), hdl.NewStream(m, "in", hdl.Shape(hdl.U(12)))
	hdl.Set(hdl.Flow[hdl.Signal]{Valid: in.Valid, Data: in.Data}, queue.Push("newest", hdl.U(12), in.Ready, ""))
	out := hdl.FIFO(m, "items", in, QueueDepth)
	queue.At(16).Pop("oldest", out, "")
	queue.At(31).Status("valid", out.Valid, "")
	return m, regs.Layout()
}
