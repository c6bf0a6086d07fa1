// Package frame defines the frames that cross the serial link, for the host and for the hardware alike.
// docs/protocol.md describes the exchange.
package frame

import (
	"encoding/binary"
	"hash/crc32"
)

// Version is the protocol version. The framing and the header word are the same in every version.
const Version = 1

// The marker bytes. Within a frame, a data byte that equals one is sent as Escape and the byte xor EscapeMask.
const (
	Start      = 0x7e // opens a frame, and abandons any open one
	Escape     = 0x7d
	End        = 0x7c // ends the words; their CRC-32 follows
	EscapeMask = 0x20
)

// Kind says what a frame is.
type Kind uint8

// The host's requests.
const (
	Identify Kind = 0x01 + iota
	Solve         // carries a request packet
)

// The device's replies.
const (
	Identity  Kind = 0x80 + iota // carries a Description
	Result                       // carries a response packet
	Receiving                    // a heartbeat: more of the request has come since the last one
	Solving                      // a heartbeat: the request was whole, and the core is at work
	Damaged                      // the request failed its checksum
	Refused                      // the request's version or kind is unknown
	Restarted                    // the device has come out of reset
)

// Header is a frame's first word, with the fields in this order from the low byte.
type Header struct {
	Version uint8
	Kind    Kind
	Tag     uint16 // chosen by the host; a reply repeats its request's
}

func (h Header) word() uint32 { return uint32(h.Version) | uint32(h.Kind)<<8 | uint32(h.Tag)<<16 }

func parseHeader(word uint32) Header { return Header{uint8(word), Kind(word >> 8), uint16(word >> 16)} }

// Frame is one message.
type Frame struct {
	Header
	Payload []uint32
}

// Encode returns the frame's bytes on the wire.
func (f Frame) Encode() []byte {
	body := binary.LittleEndian.AppendUint32(nil, f.word())
	for _, word := range f.Payload {
		body = binary.LittleEndian.AppendUint32(body, word)
	}
	wire := append(appendEscaped([]byte{Start}, body), End)
	return appendEscaped(wire, binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(body)))
}

func appendEscaped(wire, data []byte) []byte {
	for _, b := range data {
		if isMarker(b) {
			wire = append(wire, Escape, b^EscapeMask)
		} else {
			wire = append(wire, b)
		}
	}
	return wire
}

func isMarker(b byte) bool { return b == Start || b == Escape || b == End }
