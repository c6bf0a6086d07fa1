// Package shell wraps the core in the ports and the registers that a processor's system expects.
//
//	s_axis ───────────────┐          ┌─────────────── m_axis
//	                      ├── core ──┤
//	s_axi ── registers ── data port ─┴── registers ── irq
//
// One request at a time has the core, and its response leaves by the way that it came.
package shell

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Top is the name of the module that Design builds.
const Top = "tourmaline_axi"

// AddressBits is the width of the registers' addresses. It spans a page, which is the least that Vivado assigns.
const AddressBits = 12

var (
	word      = hdl.U(32)
	beatShape = core.Beat{Data: hdl.Shape(word), Last: hdl.Shape(hdl.Bit)}
)

type beats = hdl.Stream[core.Beat]

// way is a stream of requests and the stream of their responses.
type way struct{ requests, responses beats }

// Design returns the wrapped core and its register map.
func Design(config protocol.Config) (*hdl.Design, regmap.Layout, error) {
	if err := config.Validate(); err != nil {
		return nil, regmap.Layout{}, err
	}
	m := hdl.NewModule(Top)
	m.ClockedBy(m.Input("aclk", hdl.Bit), m.Input("aresetn", hdl.Bit).Not())
	axi := bus.Input(m, "s_axi", bus.AXILiteShape(AddressBits, word.Width()))
	bus.CheckAXILite(m, "s_axi", axi, bus.SlaveSide)
	regs := regmap.New(m, "tourmaline", bus.FromAXILite(m, "bridge", axi))
	addIdentity(regs, config)
	aborts := regs.Register("control", "").Setting("abort", hdl.Bit, 0,
		"While it is set, the core is in reset, the data port is empty, and words on s_axis are dropped.")
	restarts := hdl.Next(m, "restarts", m.Reset().Or(aborts)) // a register, since it reaches all of the core

	streams := way{hdl.Buffer(m, "in", streamInput(m, "s_axis")), hdl.NewStream(m, "to_stream", beatShape)}
	out := hdl.Buffer(m, "out", streams.responses)
	streamOutput(m, "m_axis", out)
	port := newDataPort(m, restarts)

	solver := m.Child("solver", "solver")
	solver.ResetBy(restarts)
	requests := hdl.NewStream(m, "request", beatShape)
	responses := hdl.StreamOut(solver, "response", core.New(solver, config, hdl.StreamIn(solver, "request", requests)))

	hasLeft := out.Fire().And(out.Data.Last).Or(port.unread.Fire().And(port.unread.Data.Last))
	progress := route(m, streams, port.way, way{requests, responses}, aborts, hasLeft)
	addStatus(regs, progress, port)
	m.Output("irq", m.Flag("interrupts", addEvents(regs, progress)))
	addCounters(m, regs, progress)
	port.addRegisters(regs)

	design, err := hdl.Elaborate(m)
	return design, regs.Layout(), err
}

// axis is the forward half of an AXI4-Stream.
type axis struct {
	Tvalid hdl.Signal
	Tdata  hdl.Signal `hdl:"32"`
	Tkeep  hdl.Signal `hdl:"4"` // packets are of whole words, so it is ignored on the way in
	Tlast  hdl.Signal
}

func streamInput(m *hdl.Module, name string) beats {
	in := hdl.InputLike(m, name, hdl.Shaped(axis{}))
	s := hdl.StreamOf(m, name, in.Tvalid, core.Beat{Data: in.Tdata, Last: in.Tlast})
	m.Output(name+"_tready", s.Ready)
	return s
}

func streamOutput(m *hdl.Module, name string, s beats) {
	hdl.Output(m, name, axis{Tvalid: s.Valid, Tdata: s.Data.Data, Tkeep: hdl.Ones(hdl.U(4)), Tlast: s.Data.Last})
	s.Ready.Set(m.Input(name+"_tready", hdl.Bit))
	m.Assert(parts.KeepsOffer(m, name, s), "a word stays on offer at "+name+" until it is taken, even in an abort")
}
