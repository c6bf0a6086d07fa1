// Package octet has the parts from which packets are put together and taken apart, at a byte a cycle.
//
// A wire cannot wait. So once a packet has begun, each of these streams has a byte ready whenever one is wanted,
// as long as its sources have. All of them end in registers.
package octet

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Byte is the type of a byte.
var Byte = hdl.U(8)

// Octet is a byte of a packet.
type Octet struct{ Data, Last hdl.Signal }

// Shape is the shape of an Octet.
var Shape = Octet{hdl.Shape(Byte), hdl.Shape(hdl.Bit)}

// Stream is a sequence of packets.
type Stream = hdl.Stream[Octet]

// Flow is bytes that cannot be held up.
type Flow = hdl.Flow[hdl.Signal]

// Text returns constant bytes.
func Text(bytes ...byte) (text []hdl.Signal) {
	for _, b := range bytes {
		text = append(text, hdl.Const(Byte, b))
	}
	return text
}

// LowFirst returns the bytes of a value, from the least significant.
func LowFirst(value hdl.Signal) (text []hdl.Signal) {
	for low := 0; low < value.Width(); low += 8 {
		text = append(text, value.Slice(low, 8))
	}
	return text
}

// HighFirst returns the bytes of a value in network order.
func HighFirst(value hdl.Signal) []hdl.Signal {
	text := LowFirst(value)
	slices.Reverse(text)
	return text
}

// Ends returns whether the last byte of a packet moves in this cycle.
func Ends(s Stream) hdl.Signal { return s.Fire().And(s.Data.Last) }

// Spell sends text as a packet after each pulse of start. Each byte must hold still from its turn until it has left.
func Spell(m *hdl.Module, name string, start hdl.Signal, text []hdl.Signal) Stream {
	place, spelling := m.RegInit(name+"_place", hdl.U(len(text)), 0), m.RegInit(name+"_spelling", hdl.Bit, 0)
	s := hdl.StreamOf(m, name+"_letter", spelling, Octet{hdl.OneHot(place.Bits(), text), place.MSB()})
	m.Assert(parts.KeepsOffer(m, name+"_letter", s), "a byte of the text holds still until it has left")
	m.If(s.Ready, func() {
		place.Set(place.Shl(1))
		spelling.Set(spelling.AndNot(place.MSB()))
	})
	m.If(start, func() {
		place.SetTo(1)
		spelling.SetTo(1)
	})
	return hdl.Buffer(m, name, s)
}

// Join continues each packet of head with one of body, if hasBody is set when the head ends.
func Join(m *hdl.Module, name string, head, body Stream, hasBody hdl.Signal) Stream {
	inBody := m.RegInit(name+"_in_body", hdl.Bit, 0)
	s := hdl.StreamOf(m, name+"_part", hdl.Mux(inBody, body.Valid, head.Valid),
		hdl.Mux(inBody, body.Data, Octet{head.Data.Data, head.Data.Last.AndNot(hasBody)}))
	head.Ready.Set(s.Ready.AndNot(inBody))
	body.Ready.Set(s.Ready.And(inBody))
	m.If(Ends(head), func() { inBody.Set(hasBody) })
	m.If(Ends(body), func() { inBody.SetTo(0) })
	return hdl.Buffer(m, name, s)
}

// Merge passes on whole packets from several streams, which take turns.
func Merge(m *hdl.Module, name string, sources ...Stream) Stream {
	turn, begun := m.RegInit(name+"_turn", hdl.U(len(sources)), 1), m.RegInit(name+"_begun", hdl.Bit, 0)
	var offers []hdl.Signal
	var octets []Octet
	for _, source := range sources {
		offers, octets = append(offers, source.Valid), append(octets, source.Data)
	}
	s := hdl.StreamOf(m, name+"_chosen", begun.And(hdl.OneHot(turn.Bits(), offers)), hdl.OneHot(turn.Bits(), octets))
	for i, source := range sources {
		source.Ready.Set(hdl.AllOf(s.Ready, begun, turn.Bit(i)))
	}

	ended := m.Flag(name+"_ended", Ends(s))
	m.If(ended.Not().And(hdl.OneHot(turn.Bits(), offers)), func() { begun.Set(Ends(s).Not()) }).
		ElseIf(ended.Or(hdl.AnyOf(offers...).AndNot(begun)), func() { turn.Set(hdl.Cat(turn.Low(turn.Width()-1), turn.MSB())) })
	return hdl.Buffer(m, name, s)
}
