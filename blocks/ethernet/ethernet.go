// Package ethernet is a station on a LAN: a MAC, and enough of ARP, IPv4, ping and UDP to serve one port.
//
//	symbols → MAC → parser ─┬→ ARP ──────────────────────────┬→ MAC → bytes
//	                        ├→ ping ─────────────────────────┤
//	                        └→ datagrams … the user … Frame ─┘
//
// It runs on one clock at a byte a cycle, so 125 MHz serves a gigabit link. It never speaks first, and answers to the
// addresses that a frame came from, so it needs no ARP table and no gateway. Nothing that arrives is queued: what comes
// while its service is still answering is dropped, and the services take turns, so a flood of one starves no other.
// Package phy joins it to pins.
package ethernet

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Address is what a station answers to.
type Address struct {
	MAC  [6]byte
	IP   [4]byte
	Port uint16
}

// Peer is the address of another station.
type Peer struct{ MAC, IP, Port hdl.Signal }

// Octet is a byte of a frame.
type Octet = octet.Octet

// OctetShape is the shape of an Octet.
var OctetShape = octet.Shape

// Datagrams is what arrives at the station's port. There is no buffer, so the bytes of a frame that turns out damaged,
// or not to be a datagram for the port, come too: only Sound says that they count.
type Datagrams struct {
	Bytes  hdl.Flow[hdl.Signal] // the payload, without the frame's padding
	From   Peer                 // from before the first byte until eight cycles after End
	Length hdl.Signal           // of the payload, for as long
	End    hdl.Signal           // a pulse after every frame, at least eight cycles after the last of Bytes
	Sound  hdl.Signal           // a pulse with End
}

// New builds a station. It takes what the PHY hears and the frames that [Frame] makes. It returns the datagrams, and
// the byte for the wire, which moves on at the end of each cycle in which pace is set.
func New(parent *hdl.Module, self Address, heard hdl.Flow[Symbol], frames hdl.Stream[Octet], pace hdl.Signal) (Datagrams, hdl.Flow[hdl.Signal]) {
	m := parent.Child("station", "ethernet_station")
	in := parse(m, self, receive(m, hdl.In(m, "heard", heard)))
	out := octet.Merge(m, "outgoing", hdl.StreamIn(m, "frames", frames), answerARP(m, self, in), answerPing(m, self, in))
	datagrams := Datagrams{Bytes: in.UDPPayload, From: in.From, Length: in.UDPLength, End: in.End, Sound: in.IsDatagram}
	return hdl.Out(m, "datagrams", datagrams), hdl.Out(m, "wire", transmit(m, out, hdl.In(m, "pace", pace)))
}
