package bus

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// AXILite is an AXI4-Lite bus.
type AXILite = Link[AXILiteMaster, AXILiteSlave]

// AXILiteMaster is what an AXI4-Lite master drives.
type AXILiteMaster struct {
	Awvalid hdl.Signal
	Awaddr  hdl.Signal `hdl:"address"`
	Awprot  hdl.Signal `hdl:"3"`
	Wvalid  hdl.Signal
	Wdata   hdl.Signal `hdl:"data"`
	Wstrb   hdl.Signal `hdl:"lanes"`
	Bready  hdl.Signal
	Arvalid hdl.Signal
	Araddr  hdl.Signal `hdl:"address"`
	Arprot  hdl.Signal `hdl:"3"`
	Rready  hdl.Signal
}

// AXILiteSlave is what an AXI4-Lite slave drives.
type AXILiteSlave struct {
	Awready, Wready hdl.Signal
	Bvalid          hdl.Signal
	Bresp           hdl.Signal `hdl:"2"`
	Arready, Rvalid hdl.Signal
	Rdata           hdl.Signal `hdl:"data"`
	Rresp           hdl.Signal `hdl:"2"`
}

// AXILiteShape is the shape of an AXILite, for [New] and [Input].
func AXILiteShape(addressBits, dataBits int) AXILite { return shaped[AXILite](addressBits, dataBits) }

// FromAXILite lets an AXI4-Lite master reach Wishbone slaves, one access at a time. Reads and writes take turns, and
// Err becomes SLVERR. Every output comes from registers.
func FromAXILite(parent *hdl.Module, name string, a AXILite) Wishbone {
	m := parent.Child(name, "axi_lite_to_wishbone")
	a = In(m, "s_axi", a)
	w := New(m, "wb", WishboneShape(a.Master.Awaddr.Width(), a.Master.Wdata.Width()))
	request := hdl.RegLike(m, "request", w.Master.Request)
	failed, data := m.Reg("failed", hdl.Bit), m.Reg("data", w.Slave.DatR.Type())
	takesWrite, takesRead := parts.Strobe(m, "takes_write"), parts.Strobe(m, "takes_read")
	var state struct{ Idle, Asking, Waiting, Written, Read *hdl.State }
	hdl.States(m, "state", &state)

	// AXI holds a request until it is taken, so it is copied first and taken a cycle later.
	state.Idle.Do(func() {
		readIsDue := a.Master.Arvalid.And(request.We)
		m.If(a.Master.Awvalid.And(a.Master.Wvalid).AndNot(readIsDue), func() {
			hdl.Set(request, Request{We: hdl.True, Adr: a.Master.Awaddr, Sel: a.Master.Wstrb, DatW: a.Master.Wdata})
			takesWrite.Set(hdl.True)
			state.Asking.Go()
		}).ElseIf(a.Master.Arvalid, func() {
			everyByte := hdl.Ones(request.Sel.Type())
			hdl.Set(request, Request{We: hdl.False, Adr: a.Master.Araddr, Sel: everyByte, DatW: a.Master.Wdata})
			takesRead.Set(hdl.True)
			state.Asking.Go()
		})
	})
	finish := func() {
		failed.Set(w.Slave.Err)
		data.Set(parts.Gate(w.Slave.Ack, w.Slave.DatR))
		m.If(w.Slave.Comes(), func() { m.If(request.We, state.Written.Go).Else(state.Read.Go) })
	}
	state.Asking.Do(func() {
		m.If(w.Slave.Stall.Not(), state.Waiting.Go)
		finish()
	})
	state.Waiting.Do(finish)
	state.Written.Do(func() { m.If(a.Master.Bready, state.Idle.Go) })
	state.Read.Do(func() { m.If(a.Master.Rready, state.Idle.Go) })

	asking, response := state.Asking.Active(), hdl.Cat(failed, hdl.False)
	hdl.Set(w.Master, WishboneMaster{Cyc: asking.Or(state.Waiting.Active()), Stb: asking, Request: request})
	hdl.Set(a.Slave, AXILiteSlave{
		Awready: takesWrite, Wready: takesWrite, Bvalid: state.Written.Active(), Bresp: response,
		Arready: takesRead, Rvalid: state.Read.Active(), Rdata: data, Rresp: response,
	})
	return Out(m, "wb", w)
}

// ToAXILite lets a Wishbone master reach an AXI4-Lite slave, one access at a time. SLVERR and DECERR become Err.
// An access that the master gives up is still carried out, since AXI cannot take it back.
func ToAXILite(parent *hdl.Module, name string, w Wishbone) AXILite {
	m := parent.Child(name, "wishbone_to_axi_lite")
	w = In(m, "wb", w)
	a := New(m, "m_axi", AXILiteShape(w.Master.Adr.Width(), w.Master.DatW.Width()))
	busy := m.RegInit("busy", hdl.Bit, 0)
	request := hdl.Hold(m, "request", busy.Not(), w.Master.Request)
	writes, reads := Taken(w).And(w.Master.We), Taken(w).AndNot(w.Master.We)

	ends := hdl.Name(m, "ends", busy.And(hdl.Mux(request.We, a.Slave.Bvalid, a.Slave.Rvalid)))
	failed := hdl.Mux(request.We, a.Slave.Bresp, a.Slave.Rresp).MSB()
	busy.Set(Taken(w).Or(busy.AndNot(ends)))
	answers := hdl.AllOf(ends, w.Master.Cyc, parts.Sticky(m, "is_awaited", Taken(w), w.Master.Cyc.Not()))

	unprivileged := hdl.Const(hdl.U(3), 0)
	hdl.Set(a.Master, AXILiteMaster{
		Awvalid: parts.Sticky(m, "awvalid", writes, a.Slave.Awready), Awaddr: request.Adr, Awprot: unprivileged,
		Wvalid: parts.Sticky(m, "wvalid", writes, a.Slave.Wready), Wdata: request.DatW, Wstrb: request.Sel,
		Arvalid: parts.Sticky(m, "arvalid", reads, a.Slave.Arready), Araddr: request.Adr, Arprot: unprivileged,
		Bready: hdl.True, Rready: hdl.True,
	})
	hdl.Set(w.Slave, WishboneSlave{Stall: busy, Answer: Answer{
		Ack:  m.Flag("done", answers.AndNot(failed)).And(w.Master.Cyc),
		Err:  m.Flag("refused", answers.And(failed)).And(w.Master.Cyc),
		DatR: hdl.Next(m, "data", a.Slave.Rdata),
	}})
	return Out(m, "m_axi", a)
}
