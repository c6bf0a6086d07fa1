// Package datagram defines the UDP datagrams that cross the Ethernet link, for the host and for the hardware alike.
// docs/protocol.md describes the exchange.
package datagram

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

// Version is the protocol version. The first eight bytes, the least length and the checksum are the same in every
// version.
const Version = 1

// Port is the UDP port on which a board listens.
const Port = 21587

// The sizes of a datagram's parts.
const (
	HeaderBytes   = 16
	ChecksumBytes = 4
	SegmentWords  = 256 // of a packet, in every segment but its last
	MaxBytes      = HeaderBytes + 4*SegmentWords + ChecksumBytes
)

// Slots is the number of segments that a board holds. Segment n goes in slot n % Slots.
const Slots = 8

// LeaseBeats is the number of heartbeats for which a board stays with a host that has fallen silent.
const LeaseBeats = 64

// Kind says what a datagram is.
type Kind uint8

// The host's datagrams.
const (
	Identify     Kind = 0x01 + iota
	Open              // claims the board, and abandons the host's earlier job
	Request           // a full segment of the request packet
	FinalRequest      // its last segment
	Fetch             // the host has the response's segments before Base, and wants those in Slots again
	Poll              // a Fetch that is always answered
	Release           // gives the board up
)

// The board's datagrams. It answers none of these, so two boards cannot keep each other talking.
const (
	Identity    Kind = 0x80 + iota // carries a frame.Description
	Receiving                      // the core has the request's segments before Base, and the board holds those in Slots
	Solving                        // the core has the whole request; the response's segments in Slots have been sent
	Result                         // is Solving, with a full segment of the response packet
	FinalResult                    // or with its last
	Busy                           // another host has the board
	NoJob                          // the board does not have that job
	Refused                        // the version or the kind is unknown
)

// SlotSet has a bit for each slot.
type SlotSet uint8

// SlotOf returns the set that holds only the slot of a segment.
func SlotOf(segment int) SlotSet { return 1 << (segment % Slots) }

// Has reports whether the slot of a segment is in the set.
func (s SlotSet) Has(segment int) bool { return s&SlotOf(segment) != 0 }

// Header starts every datagram, with its fields in this order and their low bytes first.
type Header struct {
	Version uint8
	Kind    Kind
	Stamp   uint16 // the host counts its datagrams, and the board repeats the latest count that it has acted on
	Job     uint32 // chosen by the host; each is greater than its last, modulo 2^32
	Segment uint16 // the number of the segment that follows
	Base    uint16 // Slots speaks of the segments from this one on
	Slots   SlotSet
	Beats   uint32 // 24 bits: the board's heartbeats since the job was opened
}

// Datagram is one message.
type Datagram struct {
	Header
	Payload []uint32
}

var order = binary.LittleEndian

// Append adds the datagram's bytes to wire.
func (d Datagram) Append(wire []byte) []byte {
	start := len(wire)
	wire = order.AppendUint16(append(wire, d.Version, byte(d.Kind)), d.Stamp)
	wire = order.AppendUint32(wire, d.Job)
	wire = order.AppendUint16(order.AppendUint16(wire, d.Segment), d.Base)
	wire = order.AppendUint32(wire, uint32(d.Slots)|d.Beats<<8)
	for _, word := range d.Payload {
		wire = order.AppendUint32(wire, word)
	}
	return order.AppendUint32(wire, crc32.ChecksumIEEE(wire[start:]))
}

// ErrDamaged is the error for bytes that are not a datagram.
var ErrDamaged = errors.New("the datagram has a bad length or checksum")

// Parse reads a datagram of any version.
func Parse(wire []byte) (Datagram, error) {
	end := len(wire) - ChecksumBytes
	if end < HeaderBytes || end%4 != 0 || crc32.ChecksumIEEE(wire[:end]) != order.Uint32(wire[end:]) {
		return Datagram{}, ErrDamaged
	}
	d := Datagram{Header: Header{
		Version: wire[0], Kind: Kind(wire[1]), Stamp: order.Uint16(wire[2:]), Job: order.Uint32(wire[4:]),
		Segment: order.Uint16(wire[8:]), Base: order.Uint16(wire[10:]),
		Slots: SlotSet(wire[12]), Beats: order.Uint32(wire[12:]) >> 8,
	}}
	if end > HeaderBytes {
		d.Payload = make([]uint32, (end-HeaderBytes)/4)
	}
	for i := range d.Payload {
		d.Payload[i] = order.Uint32(wire[HeaderBytes+4*i:])
	}
	return d, nil
}

// Segments returns the number of segments in a packet of so many words.
func Segments(words int) int { return (words + SegmentWords - 1) / SegmentWords }
