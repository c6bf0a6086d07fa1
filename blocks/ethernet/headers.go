package ethernet

import (
	"encoding/binary"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// The sizes of the headers, and where they start in a frame.
const (
	ipBytes  = 20
	udpBytes = 8
	mtu      = 1500

	ipStart        = 14 // or ARP's
	transportStart = ipStart + ipBytes
	payloadStart   = transportStart + udpBytes
)

// Values in the headers.
const (
	plainIPv4    = 0x45 // version 4, and no options
	icmpProtocol = 1
	udpProtocol  = 17
	echoReply    = 0
	echoRequest  = 8
	arpRequest   = 1
	arpReply     = 2
)

var (
	ipType  = []byte{0x08, 0x00}
	arpType = []byte{0x08, 0x06}
	// arpKind says that Ethernet addresses of six bytes are sought for IPv4 addresses of four.
	arpKind = []byte{0x00, 0x01, 0x08, 0x00, 6, 4}
)

// LengthType is the type of a length in bytes.
var LengthType = parts.Count(mtu)

func (a Address) port() []byte { return binary.BigEndian.AppendUint16(nil, a.Port) }

func (a Address) macHeader(to hdl.Signal, etherType []byte) []hdl.Signal {
	return slices.Concat(octet.HighFirst(to), octet.Text(a.MAC[:]...), octet.Text(etherType...))
}

// ipHeaders returns the Ethernet and IPv4 headers of a packet of the given total length. The checksum takes four
// cycles, which the bytes before it cover.
func (a Address) ipHeaders(m *hdl.Module, to Peer, protocol byte, total hdl.Signal) []hdl.Signal {
	const dontFragment, timeToLive = 0x40, 64
	version, middle := []byte{plainIPv4, 0}, []byte{0, 0, dontFragment, 0, timeToLive, protocol}
	fixed := 0
	for pair := range slices.Chunk(slices.Concat(version, middle, a.IP[:]), 2) {
		fixed += int(binary.BigEndian.Uint16(pair))
	}

	fold := func(sum hdl.Signal) hdl.Signal { return sum.Low(16).AddWide(sum.High(sum.Width() - 16)) }
	ours := hdl.Next(m, "sum_ours", total.Extend(19).Plus(fixed))
	theirs := hdl.Next(m, "sum_theirs", to.IP.Low(16).AddWide(to.IP.High(16)))
	sum := hdl.Next(m, "sum_folded", fold(hdl.Next(m, "sum", ours.Add(theirs.Extend(19)))))
	checksum := hdl.Next(m, "header_checksum", fold(sum).Low(16)).Not()

	return slices.Concat(a.macHeader(to.MAC, ipType), octet.Text(version...), octet.HighFirst(total.Extend(16)),
		octet.Text(middle...), octet.HighFirst(checksum), octet.Text(a.IP[:]...), octet.HighFirst(to.IP))
}

// Frame puts a payload of so many bytes into a UDP datagram, after each pulse of start. The peer and the length must
// hold still from the next cycle until the frame has left, and the payload must never keep it waiting.
//
// The datagram has no UDP checksum, which would have to leave before the bytes that it covers.
func Frame(parent *hdl.Module, self Address, start hdl.Signal, to Peer, length hdl.Signal, payload hdl.Stream[Octet]) hdl.Stream[Octet] {
	m := parent.Child("framer", "udp_framer")
	to, length = hdl.In(m, "to", to), hdl.In(m, "length", length)
	total, udpLength := hdl.Next(m, "total", length.Plus(ipBytes+udpBytes)), hdl.Next(m, "udp_length", length.Plus(udpBytes))
	headers := slices.Concat(self.ipHeaders(m, to, udpProtocol, total),
		octet.Text(self.port()...), octet.HighFirst(to.Port), octet.HighFirst(udpLength.Extend(16)), octet.Text(0, 0))
	start = hdl.In(m, "start", start)
	head := octet.Spell(m, "headers", start, headers)
	frames := octet.Join(m, "frame", head, hdl.StreamIn(m, "payload", payload), hdl.True)

	framing := parts.Sticky(m, "framing", m.Flag("started", start), octet.Ends(frames))
	m.Assert(parts.HoldsStill(m, "to", framing, to).And(parts.HoldsStill(m, "length", framing, length)), "the peer and the length hold still")
	begun := parts.Sticky(m, "begun", frames.Fire().AndNot(frames.Data.Last), octet.Ends(frames))
	m.Assert(parts.Implies(begun.And(frames.Ready), frames.Valid), "the payload never keeps a frame waiting")
	return hdl.StreamOut(m, "frames", frames)
}
