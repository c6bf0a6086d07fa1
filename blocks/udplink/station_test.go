package udplink_test

import (
	"bytes"
	"encoding/binary"
	"net"
	"net/netip"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// These tests are of package ethernet, as the link uses it.

func arpFrame(t *testing.T, from lan.Endpoint, change func(*layers.Ethernet, *layers.ARP)) []byte {
	ethernet := &layers.Ethernet{SrcMAC: from.MAC, DstMAC: layers.EthernetBroadcast, EthernetType: layers.EthernetTypeARP}
	arp := &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: layers.ARPRequest,
		SourceHwAddress: from.MAC, SourceProtAddress: from.Addr().AsSlice(), DstHwAddress: make([]byte, 6), DstProtAddress: station.IP[:],
	}
	if change != nil {
		change(ethernet, arp)
	}
	return must(lan.Build(ethernet, arp))(t)
}

func pingFrame(t *testing.T, from lan.Endpoint, id uint16, data []byte, change func(*layers.Ethernet, *layers.IPv4, *layers.ICMPv4)) []byte {
	ethernet, ip := lan.Headers(from, board, layers.IPProtocolICMPv4)
	icmp := &layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(layers.ICMPv4TypeEchoRequest, 0), Id: id}
	if change != nil {
		change(ethernet, ip, icmp)
	}
	return must(lan.Build(ethernet, ip, icmp, gopacket.Payload(data)))(t)
}

var identify = datagram.Datagram{Header: datagram.Header{Version: datagram.Version, Kind: datagram.Identify}}.Append(nil)

func (r *rig) noise(n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(r.random.Uint32())
	}
	return data
}

func (r *rig) expectEcho(from lan.Endpoint, id uint16, data []byte, replies []gopacket.Packet) {
	r.t.Helper()
	ethernet, ip := lan.Headers(board, from, layers.IPProtocolICMPv4)
	ip.Flags = layers.IPv4DontFragment
	want := must(lan.Build(ethernet, ip, &layers.ICMPv4{Id: id}, gopacket.Payload(data)))(r.t)
	if len(replies) != 1 || !bytes.Equal(replies[0].Data(), want) {
		r.t.Fatalf("a ping of %d bytes had the replies %v, want % x", len(data), replies, want)
	}
}

func (r *rig) ping(from lan.Endpoint, id uint16, data []byte) {
	r.t.Helper()
	r.expectEcho(from, id, data, r.exchange(lan.ToWire(pingFrame(r.t, from, id, data, nil))))
}

func TestARPIsAnsweredWithAPaddedFrame(t *testing.T) {
	simtest.Each(t, linkAndGate(), func(t *testing.T, b *simtest.Bench) {
		r := rigOn(t, b)
		if heard := r.exchange(); len(heard) > 0 {
			t.Fatalf("the board spoke first: %v", heard)
		}
		want := arpFrame(t, board, func(e *layers.Ethernet, a *layers.ARP) {
			e.DstMAC, a.Operation, a.DstHwAddress, a.DstProtAddress = alice.MAC, layers.ARPReply, alice.MAC, alice.Addr().AsSlice()
		})
		for name, request := range map[string][]byte{
			"broadcast":        arpFrame(t, alice, nil),
			"unicast":          arpFrame(t, alice, func(e *layers.Ethernet, _ *layers.ARP) { e.DstMAC = board.MAC }),
			"padded with junk": slices.Concat(arpFrame(t, alice, nil)[:42], r.noise(40)),
		} {
			if heard := r.exchange(lan.ToWire(request)); len(heard) != 1 || !bytes.Equal(heard[0].Data(), want) {
				t.Errorf("%s: got %v", name, heard)
			}
		}
		r.ping(bob, 1, r.noise(33))
		r.expect(datagram.Identity, bob, datagram.Header{Kind: datagram.Identify})
	})
}

// Every length up to the MTU is left to `just test-cocotb`.
func TestPingsOfManyLengthsAndSpeeds(t *testing.T) {
	r := newRig(t)
	for length := 0; length <= lan.MTU-28; length++ {
		if length < 100 || length > lan.MTU-32 || length%127 == 0 {
			r.ping(alice, uint16(length), r.noise(length))
		}
	}
	for _, r.pace = range []int{2, 10, 100} {
		r.ping(bob, 7, r.noise(41))
	}
}

func TestChecksumsThatCarryTwiceOrComeToZero(t *testing.T) {
	r := newRig(t)
	r.ping(alice, 0, make([]byte, 8))
	r.ping(alice, 0xffff, bytes.Repeat([]byte{0xff}, 301))
	r.ping(alice, 0xf7ff, nil)

	// The sender's address and the identifier take each header's sum across a multiple of 0x10000.
	sumOf := func(header []byte) (sum int) {
		for pair := range slices.Chunk(header, 2) {
			sum += int(binary.BigEndian.Uint16(pair))
		}
		return sum - int(binary.BigEndian.Uint16(header[10:]))
	}
	from := lan.Endpoint{MAC: bob.MAC, AddrPort: netip.MustParseAddrPort("223.255.0.0:1")}
	reply := sumOf(r.exchange(lan.ToWire(pingFrame(t, from, 0, nil, nil)))[0].Data()[14:34])
	for off := -4; off <= 1; off++ {
		low := uint16(off - reply)
		from.AddrPort = netip.AddrPortFrom(netip.AddrFrom4([4]byte{223, 255, byte(low >> 8), byte(low)}), 1)
		request := sumOf(pingFrame(t, from, 0, nil, nil)[14:34])
		frame := pingFrame(t, from, 0, nil, func(_ *layers.Ethernet, ip *layers.IPv4, _ *layers.ICMPv4) { ip.Id = uint16(off - request) })
		r.expectEcho(from, 0, nil, r.exchange(lan.ToWire(frame)))
	}
}

func TestWhatIsNotForTheBoardIsIgnored(t *testing.T) {
	type (
		e    = layers.Ethernet
		ip   = layers.IPv4
		icmp = layers.ICMPv4
	)
	data := make([]byte, 40)
	ping := func(change func(*e, *ip, *icmp)) []byte { return lan.ToWire(pingFrame(t, alice, 1, data, change)) }
	arp := func(change func(*e, *layers.ARP)) []byte { return lan.ToWire(arpFrame(t, alice, change)) }
	goodPing, goodUDP := pingFrame(t, alice, 1, data, nil), must(lan.UDP(alice, board, identify))(t)[0]
	// patch changes 16 bits, and may mend the header's checksum and clear the datagram's.
	patch := func(frame []byte, offset int, value uint16, mend bool) []byte {
		frame = slices.Clone(frame)
		binary.BigEndian.PutUint16(frame[offset:], value)
		if mend {
			clear(frame[24:26])
			binary.BigEndian.PutUint16(frame[24:], gopacket.FoldChecksum(gopacket.ComputeChecksum(frame[14:34], 0)))
			if frame[23] == byte(layers.IPProtocolUDP) {
				clear(frame[40:42])
			}
		}
		return lan.ToWire(frame)
	}
	flipped := lan.ToWire(goodPing)
	flipped[len(flipped)-1] ^= 0x80

	r := newRig(t)
	for name, wire := range map[string][]byte{
		"a bad frame checksum":    flipped,
		"a runt":                  lan.Seal(arpFrame(t, alice, nil)[:59]),
		"a giant":                 lan.Seal(slices.Concat(goodPing, make([]byte, 1515-len(goodPing)))),
		"a jumbo frame":           lan.Seal(slices.Concat(goodPing, make([]byte, 2048))),
		"a frame that breaks off": lan.ToWire(goodPing)[:30],
		"a preamble alone":        lan.ToWire(goodPing)[:8],
		"another MAC":             ping(func(e *e, _ *ip, _ *icmp) { e.DstMAC = bob.MAC }),
		"a broadcast ping":        ping(func(e *e, _ *ip, _ *icmp) { e.DstMAC = layers.EthernetBroadcast }),
		"a multicast sender":      ping(func(e *e, _ *ip, _ *icmp) { e.SrcMAC = net.HardwareAddr{1, 0, 0x5e, 0, 0, 1} }),
		"IPv6's type":             ping(func(e *e, _ *ip, _ *icmp) { e.EthernetType = layers.EthernetTypeIPv6 }),
		"a VLAN tag":              lan.ToWire(slices.Concat(goodPing[:12], []byte{0x81, 0, 0, 5}, goodPing[12:])),
		"another IP":              ping(func(_ *e, ip *ip, _ *icmp) { ip.DstIP = net.IP{192, 168, 255, 255} }),
		"a sender without an IP":  ping(func(_ *e, ip *ip, _ *icmp) { ip.SrcIP = net.IPv4zero }),
		"a broadcast sender":      ping(func(_ *e, ip *ip, _ *icmp) { ip.SrcIP = net.IPv4bcast }),
		"a first fragment":        ping(func(_ *e, ip *ip, _ *icmp) { ip.Flags = layers.IPv4MoreFragments }),
		"a last fragment":         ping(func(_ *e, ip *ip, _ *icmp) { ip.FragOffset = 0x1000 }),
		"options":                 ping(func(_ *e, ip *ip, _ *icmp) { ip.Options = slices.Repeat([]layers.IPv4Option{{OptionType: 1}}, 4) }),
		"TCP":                     ping(func(_ *e, ip *ip, _ *icmp) { ip.Protocol = layers.IPProtocolTCP }),
		"an echo reply":           ping(func(_ *e, _ *ip, icmp *icmp) { icmp.TypeCode = 0 }),
		"a bad IP checksum":       patch(goodPing, 18, 1, false),
		"a bad ICMP checksum":     patch(goodPing, 50, 1, false),
		"a packet past its frame": patch(goodPing, 16, uint16(len(goodPing)-14+1), true),
		"a length of 2048 more":   patch(goodPing, 16, uint16(len(goodPing)-14+2048), true),
		"a length of 0":           patch(goodPing, 16, 0, true),
		"half an ICMP header":     patch(pingFrame(t, alice, 0, nil, nil), 16, 24, true),
		"another port":            patch(goodUDP, 36, datagram.Port+1, true),
		"a sender without a port": patch(goodUDP, 34, 0, true),
		"a short UDP length":      patch(goodUDP, 38, uint16(8+len(identify)-4), true),
		"a long UDP length":       patch(goodUDP, 38, uint16(8+len(identify)+4), true),
		"a bad UDP checksum":      patch(goodUDP, 40, 0x1234, false),
		"a UDP fragment":          patch(goodUDP, 20, 0x2000, true),
		"ARP for another":         arp(func(_ *e, a *layers.ARP) { a.DstProtAddress = bob.Addr().AsSlice() }),
		"ARP to another MAC":      arp(func(e *e, _ *layers.ARP) { e.DstMAC = bob.MAC }),
		"an ARP reply":            arp(func(_ *e, a *layers.ARP) { a.Operation = layers.ARPReply }),
		"ARP for another kind":    arp(func(_ *e, a *layers.ARP) { a.Protocol = layers.EthernetTypeIPv6 }),
	} {
		// The frame that follows at once must be answered, and it alone.
		heard := r.exchange(wire, lan.ToWire(pingFrame(t, bob, 2, data, nil)))
		if len(heard) != 1 || !bytes.Equal(heard[0].Data()[:6], bob.MAC) {
			t.Errorf("after %s: %v", name, heard)
		}
	}

	for name, wire := range map[string][]byte{
		"no UDP checksum":             patch(goodUDP, 18, 0, true),
		"junk after the datagram":     lan.ToWire(slices.Concat(goodUDP, r.noise(9))),
		"a preamble of a single byte": lan.ToWire(goodUDP)[7:],
	} {
		if heard := r.exchange(wire); len(heard) != 1 {
			t.Errorf("a datagram with %s had %d answers", name, len(heard))
		}
	}
	r.flaw = 40
	if heard := r.exchange(lan.ToWire(goodPing)); len(heard) > 0 {
		t.Error("a frame in which the PHY saw an error was answered")
	}
}

func TestABurstNeverMixesUpReplies(t *testing.T) {
	r := newRig(t)
	r.gap = 5 // repeaters may shrink it
	var wires [][]byte
	sent := map[uint16][]byte{}
	senders := []lan.Endpoint{alice, bob}
	for id := range uint16(200) {
		from := senders[id%2]
		switch sent[id] = r.noise(r.random.IntN(60)); r.random.IntN(3) {
		case 0:
			wires = append(wires, lan.ToWire(pingFrame(t, from, id, sent[id], nil)))
		case 1:
			wires = append(wires, lan.ToWire(arpFrame(t, from, nil)))
		default:
			wires = append(wires, r.wireOf(from, datagram.Datagram{Header: datagram.Header{Version: 1, Kind: datagram.Identify, Stamp: id}}.Append(nil)))
		}
	}
	var pings, arps, identities int
	for _, p := range r.exchange(wires...) {
		if icmp, ok := p.Layer(layers.LayerTypeICMPv4).(*layers.ICMPv4); ok {
			pings++
			r.expectEcho(senders[icmp.Id%2], icmp.Id, sent[icmp.Id], []gopacket.Packet{p})
		} else if to, wire, ok := lan.Datagram(p); ok {
			identities++
			if d := must(datagram.Parse(wire))(t); to.AddrPort != senders[d.Stamp%2].AddrPort || !slices.Equal(d.Payload, description.Words()) {
				t.Errorf("%v got %+v", to, d)
			}
		} else {
			arps++
		}
	}
	if min(pings, arps, identities) < 25 {
		t.Errorf("answered %d pings, %d ARP requests and %d Identifies, of about 66 each", pings, arps, identities)
	}
}

func TestTheVerilogIsClean(t *testing.T) { simtest.Lint(t, linkAndGate()) }
