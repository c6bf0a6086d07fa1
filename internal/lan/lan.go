// Package lan does in software what a network card and its driver do. It leaves the headers to gopacket, so that
// the hardware is held to somebody else's reading of the standards.
package lan

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"net"
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// The sizes of IEEE 802.3, in bytes.
const (
	MTU      = 1500
	GapBytes = 12

	shortest, longest = 60, 14 + MTU // without the checksum
)

var preamble = append(bytes.Repeat([]byte{0x55}, 7), 0xd5)

// Endpoint is one end of a conversation.
type Endpoint struct {
	MAC net.HardwareAddr
	netip.AddrPort
}

// Headers returns the Ethernet and IPv4 headers of a packet.
func Headers(from, to Endpoint, protocol layers.IPProtocol) (*layers.Ethernet, *layers.IPv4) {
	return &layers.Ethernet{SrcMAC: from.MAC, DstMAC: to.MAC, EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, TTL: 64, Protocol: protocol, SrcIP: from.Addr().AsSlice(), DstIP: to.Addr().AsSlice()}
}

// Build joins layers, and works out their lengths and checksums.
func Build(parts ...gopacket.SerializableLayer) ([]byte, error) {
	buffer := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, parts...)
	return buffer.Bytes(), err
}

// UDP returns the frame of a datagram, or its fragments if it is over the MTU.
func UDP(from, to Endpoint, payload []byte) (frames [][]byte, err error) {
	ethernet, ip := Headers(from, to, layers.IPProtocolUDP)
	udp := &layers.UDP{SrcPort: layers.UDPPort(from.Port()), DstPort: layers.UDPPort(to.Port())}
	if err := udp.SetNetworkLayerForChecksum(ip); err != nil {
		return nil, err
	}
	whole, err := Build(udp, gopacket.Payload(payload))
	const room = MTU - 20
	for offset := 0; offset < len(whole) && err == nil; offset += room {
		end := min(offset+room, len(whole))
		if ip.FragOffset, ip.Flags = uint16(offset/8), 0; end < len(whole) {
			ip.Flags = layers.IPv4MoreFragments
		}
		var frame []byte
		frame, err = Build(ethernet, ip, gopacket.Payload(whole[offset:end]))
		frames = append(frames, frame)
	}
	return frames, err
}

// Seal gives a frame its preamble and checksum, whatever its length.
func Seal(frame []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Concat(preamble, frame), crc32.ChecksumIEEE(frame))
}

// ToWire pads a frame and seals it.
func ToWire(frame []byte) []byte {
	return Seal(slices.Concat(frame, make([]byte, max(0, shortest-len(frame)))))
}

// FromWire checks the preamble, the length and every checksum of what a station sent, and decodes it.
func FromWire(wire []byte) (gopacket.Packet, error) {
	frame, ok := bytes.CutPrefix(wire, preamble)
	if !ok {
		return nil, errors.New("a frame has a bad preamble")
	}
	if len(frame) < shortest+4 || len(frame) > longest+4 {
		return nil, fmt.Errorf("a frame has %d bytes", len(frame))
	}
	if frame = frame[:len(frame)-4]; !bytes.Equal(wire, Seal(frame)) {
		return nil, errors.New("a frame has a bad checksum")
	}
	packet := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
	if packet.Metadata().Truncated && packet.ApplicationLayer() == nil && packet.TransportLayer() == nil {
		return nil, errors.New("a frame is shorter than its headers say")
	}
	if ip, ok := packet.NetworkLayer().(*layers.IPv4); ok {
		if udp, ok := packet.TransportLayer().(*layers.UDP); ok {
			if int(udp.Length) != len(ip.Payload) {
				return nil, fmt.Errorf("a datagram of %d bytes says that it has %d", len(ip.Payload), udp.Length)
			}
			if err := udp.SetNetworkLayerForChecksum(ip); err != nil {
				return nil, err
			}
		}
	}
	err, mismatches := packet.VerifyChecksums()
	if len(mismatches) > 0 {
		err = fmt.Errorf("a frame has a bad %v checksum", mismatches[0].Layer.LayerType())
	}
	return packet, err
}

// Datagram returns the payload of a UDP packet and the station that it is for.
func Datagram(packet gopacket.Packet) (to Endpoint, payload []byte, ok bool) {
	udp, ok := packet.TransportLayer().(*layers.UDP)
	if !ok {
		return Endpoint{}, nil, false
	}
	ip, _ := netip.AddrFromSlice(packet.NetworkLayer().NetworkFlow().Dst().Raw())
	return Endpoint{packet.LinkLayer().LinkFlow().Dst().Raw(), netip.AddrPortFrom(ip, uint16(udp.DstPort))}, udp.Payload, true
}
