package manual

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// timer raises its interrupt once in each period.
func timer(parent *hdl.Module, w bus.Wishbone) (irq hdl.Signal, layout regmap.Layout) {
	m := parent.Child("timer", "timer")
	regs := regmap.New(m, "timer", bus.In(m, "wb", w))
	period := regs.Register("period", "").Setting("cycles", hdl.U(24), 1000, "From one interrupt to the next.")
	left := m.RegInit("left", period.Type(), 0)
	left.Set(hdl.Mux(left.Is(0), period, left).Minus(1))
	expired := regs.Register("events", "").Event("expired", left.Is(1), "A period has ended.")
	return hdl.Out(m, "irq", expired), regs.Layout()
}

func TestTimer(t *testing.T) {
	m := hdl.NewModule("top")
	axi := bus.Input(m, "s_axi", bus.AXILiteShape(16, 32))
	decoder := bus.NewDecoder(m, "decoder", bus.FromAXILite(m, "bridge", axi))
	bus.ServeMemory(m, "ram", decoder.Add("ram", 0x0000, 4096), m.Memory("ram", hdl.U(32), 1024, hdl.BlockRAM))
	irq, layout := timer(m, decoder.Add("timer", 0x8000, 16))
	m.Output("irq", irq)

	b := simtest.New(t, m)
	cpu := b.Master("s_axi")
	b.Until("irq")
	cpu.Write(0x8000+layout.Offset("events"), 1)
	b.Expect("irq", 0)

	if !strings.Contains(unindented(t, "../../docs/hdl-buses.md"), layout.Markdown()) {
		t.Errorf("the manual lacks this table:\n%s", layout.Markdown())
	}
}
