package ddr

import (
	"embed"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

//go:embed models
var models embed.FS

func primitive(m *hdl.Module, name, module string, model hdl.Model) *hdl.BlackBox {
	text, err := models.ReadFile("models/" + module + ".v")
	if err != nil {
		m.Errorf("%v", err)
	}
	return m.BlackBox(name, module).Verilog(string(text)).Model(model)
}

// series7 uses the mode SAME_EDGE, because nextpnr-xilinx refuses SAME_EDGE_PIPELINED.
func series7(m *hdl.Module, name, module string, model hdl.Model) *hdl.BlackBox {
	return primitive(m, name, module, model).Text("DDR_CLK_EDGE", "SAME_EDGE").
		Clock("C", m.Clock()).Input("CE", hdl.True).Input("R", hdl.False).Input("S", hdl.False)
}

func series7In(m *hdl.Module, name string, pin hdl.Signal) Pair {
	box := series7(m, name, "IDDR", func(pins hdl.Pins) {
		d, q1, q2, atFall := pins.Pin("D"), pins.Pin("Q1"), pins.Pin("Q2"), uint64(0)
		pins.OnFall("C", func() { atFall = d.Get() })
		pins.OnRise("C", func() { q1.Set(d.Get()); q2.Set(atFall) })
	}).Input("D", pin)
	return Pair{hdl.Next(m, name+"_rise", box.Output("Q1", hdl.Bit)), box.Output("Q2", hdl.Bit)}
}

func series7Out(m *hdl.Module, name string, bits Pair) hdl.Signal {
	return series7(m, name, "ODDR", outputModel("C", "D1", "D2", series7Latency)).
		Input("D1", bits.Rise).Input("D2", bits.Fall).Output("Q", hdl.Bit)
}

func ecp5(m *hdl.Module, name, module string, model hdl.Model) *hdl.BlackBox {
	return primitive(m, name, module, model).Clock("SCLK", m.Clock()).Input("RST", hdl.False)
}

func ecp5In(m *hdl.Module, name string, pin hdl.Signal) Pair {
	box := ecp5(m, name, "IDDRX1F", func(pins hdl.Pins) {
		var atRise, atFall uint64
		d, q0, q1 := pins.Pin("D"), pins.Pin("Q0"), pins.Pin("Q1")
		pins.OnFall("SCLK", func() { atFall = d.Get() })
		pins.OnRise("SCLK", func() {
			q0.Set(atRise)
			q1.Set(atFall)
			atRise = d.Get()
		})
	}).Input("D", pin)
	return Pair{box.Output("Q0", hdl.Bit), box.Output("Q1", hdl.Bit)}
}

func ecp5Out(m *hdl.Module, name string, bits Pair) hdl.Signal {
	return ecp5(m, name, "ODDRX1F", outputModel("SCLK", "D0", "D1", ecp5Latency)).
		Input("D0", bits.Rise).Input("D1", bits.Fall).Output("Q", hdl.Bit)
}

// outputModel takes both halves at a rising edge, and shows the first on Q at the latency-th such edge.
func outputModel(clock, risePort, fallPort string, latency int) hdl.Model {
	return func(pins hdl.Pins) {
		var rises, falls uint64 // shift registers
		rise, fall, q := pins.Pin(risePort), pins.Pin(fallPort), pins.Pin("Q")
		pins.OnRise(clock, func() {
			rises, falls = rises<<1|rise.Get(), falls<<1|fall.Get()
			q.Set(rises >> (latency - 1))
		})
		pins.OnFall(clock, func() { q.Set(falls >> (latency - 1)) })
	}
}

// The values of an SB_IO's PIN_TYPE.
const (
	ice40Input  = 0b0000_00
	ice40Output = 0b0100_01
)

// ice40 connects the same ports in both directions, so that one stub serves both.
func ice40(m *hdl.Module, name string, pinType uint64, bits Pair, model hdl.Model) (*hdl.BlackBox, Pair) {
	box := primitive(m, name, "SB_IO", model).Bits("PIN_TYPE", 6, pinType).
		Input("D_OUT_0", bits.Rise).Input("D_OUT_1", bits.Fall)
	if pinType == ice40Input {
		box.Clock("INPUT_CLK", m.Clock()).Input("OUTPUT_CLK", hdl.False)
	} else {
		box.Input("INPUT_CLK", hdl.False).Clock("OUTPUT_CLK", m.Clock())
	}
	return box, Pair{box.Output("D_IN_0", hdl.Bit), box.Output("D_IN_1", hdl.Bit)}
}

func ice40In(m *hdl.Module, name string, pin hdl.Signal) Pair {
	box, samples := ice40(m, name, ice40Input, Pair{hdl.False, hdl.False},
		bothEdges("INPUT_CLK", path{"PACKAGE_PIN", "D_IN_0"}, path{"PACKAGE_PIN", "D_IN_1"}))
	box.Input("PACKAGE_PIN", hdl.Name(m, name+"_pad", pin)) // Verilator will not join an inout to an input port
	return hdl.Next(m, name, samples)
}

func ice40Out(m *hdl.Module, name string, bits Pair) hdl.Signal {
	bits.Fall = hdl.Next(m, name+"_fall", bits.Fall) // the primitive takes it at the falling edge
	box, _ := ice40(m, name, ice40Output, bits,
		bothEdges("OUTPUT_CLK", path{"D_OUT_0", "PACKAGE_PIN"}, path{"D_OUT_1", "PACKAGE_PIN"}))
	return box.Output("PACKAGE_PIN", hdl.Bit)
}

// bothEdges is the model of two registers, one on each edge.
func bothEdges(clock string, atRise, atFall path) hdl.Model {
	return func(pins hdl.Pins) {
		pins.OnRise(clock, atRise.copier(pins))
		pins.OnFall(clock, atFall.copier(pins))
	}
}

type path struct{ from, to string }

func (p path) copier(pins hdl.Pins) func() {
	from, to := pins.Pin(p.from), pins.Pin(p.to)
	return func() { to.Set(from.Get()) }
}
