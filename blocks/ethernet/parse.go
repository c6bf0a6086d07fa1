package ethernet

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// echoStart is the offset of what a ping's reply repeats: the identifier, the sequence number and the data.
const echoStart = transportStart + 4

// parsed is what the parser makes of a frame.
type parsed struct {
	End                       hdl.Signal // a pulse after every frame
	IsARP, IsPing, IsDatagram hdl.Signal // pulses with End, for a frame that is sound and is for this station

	From     Peer
	AskerIP  hdl.Signal // of an ARP request
	IPLength hdl.Signal

	Echo    octet.Flow // from echoStart to the end of the frame
	EchoSum hdl.Signal // as far as the end of the packet

	UDPPayload octet.Flow
	UDPLength  hdl.Signal
}

// parse checks the headers. It passes over fragments, IP options, VLAN tags, lengths that disagree, bad checksums,
// and senders that are not one station.
func parse(parent *hdl.Module, self Address, in received) parsed {
	return parts.Block(parent, "parser", "ethernet_parser", in, func(m *hdl.Module, in received) parsed {
		end := m.Flag("end", in.End)
		p := octet.NewParser(m, end, in.Bytes, payloadStart)
		all := func(name string, conditions ...hdl.Signal) hdl.Signal {
			return hdl.Next(m, name, hdl.AllOf(conditions...))
		}
		from := Peer{p.Field("from_mac", 6, 6), p.Field("from_ip", ipStart+12, 4), p.Field("from_port", transportStart, 2)}

		// Ethernet
		const groupBit = 40
		toOurMAC, toAll := p.Has("to_our_mac", 0, self.MAC[:]...), p.Has("to_all", 0, slices.Repeat([]byte{0xff}, 6)...)
		fromOne := from.MAC.Bit(groupBit).Not()

		// ARP
		isARP := all("is_arp", toOurMAC.Or(toAll), fromOne, p.Has("has_arp_type", 12, arpType...),
			p.Has("has_arp_kind", ipStart, arpKind...), p.Has("is_arp_request", ipStart+6, 0, arpRequest),
			p.Has("seeks_us", ipStart+24, self.IP[:]...))

		// IPv4. The frame may be longer than its packet, but must have room for that and a checksum.
		total, fragment := p.Field("total", ipStart+2, 2), p.Field("fragment", ipStart+6, 2)
		length := total.Low(LengthType.Width())
		left := parts.NewCountdown(m, "transport_left", LengthType)
		transportLength := hdl.Next(m, "transport_length", length.Minus(ipBytes))
		inTransport := hdl.Name(m, "in_transport", p.Reached(transportStart).And(left.Running()))
		beyond := m.Reg("beyond", hdl.U(checksumBytes))
		m.If(p.Reached(transportStart).Not(), func() {
			left.Load(transportLength)
			beyond.SetTo(0)
		}).ElseIf(in.Bytes.Valid, func() {
			m.If(left.Running(), left.Step).Else(func() { beyond.Set(hdl.Cat(beyond.Low(checksumBytes-1), hdl.True)) })
		})

		isOdd := m.RegInit("is_odd", hdl.Bit, 0)
		isOdd.Set(isOdd.Xor(in.Bytes.Valid).AndNot(end))
		sum := func(name string, covered hdl.Signal) hdl.Signal {
			return internetSum(m, name, end, isOdd, parts.When(in.Bytes.Valid.And(covered), in.Bytes.Data))
		}
		network := from.IP.High(8)
		isIP := all("is_ip", toOurMAC, fromOne, p.Has("has_ip_type", 12, ipType...), p.Has("is_plain", ipStart, plainIPv4),
			p.Has("to_our_ip", ipStart+16, self.IP[:]...), beyond.MSB(),
			all("has_ip_length", total.AtLeast(ipBytes+udpBytes), total.Below(mtu+1)),
			all("is_whole", fragment.Low(14).Is(0)),
			all("from_one_ip", network.IsNot(0), network.Below(224)),
			all("has_ip_sum", sum("ip", p.Within(ipStart, ipBytes)).All()))

		// ICMP
		isPing := all("is_ping", isIP, p.Has("is_icmp", ipStart+9, icmpProtocol), p.Has("is_echo", transportStart, echoRequest, 0),
			all("has_icmp_sum", sum("icmp", inTransport).All()))

		// UDP. The packet's length stands in for the datagram's in the pseudo-header, which leaves ipBytes over.
		udpLength := p.Field("udp_length", transportStart+4, 2)
		pseudoHeader := hdl.AnyOf(p.Within(ipStart+2, 2), p.At(ipStart+9), p.Within(ipStart+12, 8))
		isDatagram := all("is_datagram", isIP, p.Has("is_udp", ipStart+9, udpProtocol),
			p.Has("to_our_port", transportStart+2, self.port()...), all("has_port", from.Port.Any()),
			all("has_udp_length", udpLength.Eq(transportLength.Extend(16))),
			p.Has("is_unsummed", transportStart+6, 0, 0).Or(all("has_udp_sum", sum("udp", pseudoHeader.Or(inTransport)).Is(ipBytes))))

		verdict := func(name string, is hdl.Signal) hdl.Signal { return m.Flag(name, hdl.AllOf(in.End, in.Intact, is)) }
		return parsed{
			End: end, IsARP: verdict("got_arp", isARP), IsPing: verdict("got_ping", isPing), IsDatagram: verdict("got_datagram", isDatagram),
			From: from, AskerIP: p.Field("asker_ip", ipStart+14, 4), IPLength: length,
			Echo: p.Only("echo", p.Reached(echoStart)), EchoSum: sum("echo", inTransport.And(p.Reached(echoStart))),
			UDPPayload: p.Only("payload", inTransport.And(p.Reached(payloadStart))),
			UDPLength:  hdl.Next(m, "payload_length", length.Minus(ipBytes+udpBytes)),
		}
	})
}

// internetSum returns the ones' complement sum of 16-bit words, four cycles after their last byte.
// Each carry goes round into the next addition, and adding zeros takes up the last two.
func internetSum(m *hdl.Module, name string, restart, isLowByte hdl.Signal, bytes octet.Flow) hdl.Signal {
	halves := hdl.Cat(parts.Gate(bytes.Valid.AndNot(isLowByte), bytes.Data), parts.Gate(bytes.Valid.And(isLowByte), bytes.Data))
	term, sum := hdl.Next(m, name+"_term", halves), m.RegInit(name+"_sum", hdl.U(17), 0)
	carry := sum.MSB()
	sum.Set(hdl.Cat(sum.Low(16), carry).AddWide(hdl.Cat(term, carry)).High(17)) // one adder, with a carry in
	m.If(restart, func() { sum.SetTo(0) })
	return sum.Low(16)
}
