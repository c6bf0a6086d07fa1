// Package udplink is the board's end of the Ethernet protocol: it stands between a PHY and the core's two streams.
//
//	station → listener → session ─── notices, reports ──→ sender → station
//	             └─ segments ─→ ring ─── segments ──────────┘
//	                             ⇅
//	                        gate ⇄ core
//
// A request has all arrived before its response begins, so one ring of slots serves both: it first puts the request's
// segments in order, and then keeps the response's until the host has them. The host finds the losses and asks for
// repeats, so the only timer here is the lease.
package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// Word passes between the link and its [Gate], which may be on another clock.
// A Restart carries no beat: it asks for the core to be reset, or says that it has been.
type Word struct {
	core.Beat
	Restart hdl.Signal
}

// WordShape is the shape of a Word.
var WordShape = Word{core.Beat{Data: hdl.Shape(hdl.U(32)), Last: hdl.Shape(hdl.Bit)}, hdl.Shape(hdl.Bit)}

// Inputs is what the link listens to.
type Inputs struct {
	Heard hdl.Flow[ethernet.Symbol]
	Pace  hdl.Signal // the PHY takes a byte
	// Each rising edge is a heartbeat. The first times the core and the second the lease; on a board they are one.
	CoreBeat, LeaseBeat hdl.Signal
}

// Link is what the link drives.
type Link struct {
	Wire   hdl.Flow[hdl.Signal] // to the PHY
	ToCore hdl.Stream[Word]
	Status Status
}

// Status is what there is to show on LEDs.
type Status struct {
	Claimed hdl.Signal // a host has the board
	Spoke   hdl.Signal // a frame has left within the last heartbeat or two
	Solving hdl.Signal // the core has a whole job and has not begun to answer
}

// New builds the link of a board that has the given addresses and description.
func New(parent *hdl.Module, station datagram.Station, d frame.Description, in Inputs, fromCore hdl.Stream[Word]) Link {
	m := parent.Child("link", "tourmaline_udp_link")
	in = hdl.In(m, "in", in)
	self := ethernet.Address{MAC: station.MAC, IP: station.IP, Port: datagram.Port}
	frames := hdl.NewStream(m, "frames", ethernet.OctetShape)
	datagrams, wire := ethernet.New(m, self, in.Heard, frames, in.Pace)

	message := listen(m, datagrams)
	s := newSession(m, message, in.CoreBeat, in.LeaseBeat)
	reportTaken := m.Wire("report_taken", hdl.Bit)
	r := newRing(m, message, s.orders, reportTaken, hdl.StreamIn(m, "from_core", fromCore))
	letters, taken := send(m, self, d, s.notices, s.report(r.state, reportTaken), r.results)
	reportTaken.Set(taken)
	hdl.Connect(frames, letters)

	return Link{
		Wire:   hdl.Out(m, "wire", wire),
		ToCore: hdl.StreamOut(m, "to_core", r.toCore),
		Status: hdl.Out(m, "status", Status{Claimed: s.claimed, Spoke: lately(m, wire.Valid, in.CoreBeat), Solving: r.state.Solving}),
	}
}

// lately stretches an event until an eye can see it.
func lately(m *hdl.Module, event, beat hdl.Signal) hdl.Signal {
	tick := rises(m, "lamp_beat", beat)
	inThisBeat := parts.Sticky(m, "spoke", event, tick)
	return hdl.Next(m, "spoke_lately", inThisBeat.Or(hdl.Hold(m, "spoke_before", tick, inThisBeat)))
}
