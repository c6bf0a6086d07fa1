package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// The sizes of a datagram's parts.
const (
	segmentBytes  = 4 * datagram.SegmentWords
	overheadBytes = datagram.HeaderBytes + datagram.ChecksumBytes
)

// header is datagram.Header in hardware.
type header struct{ Version, Kind, Stamp, Job, Segment, Base, Slots, Beats hdl.Signal }

// message is a datagram from a host. Its fields are there a few cycles before its payload, and stay until a few
// cycles after the verdict.
type message struct {
	header
	From ethernet.Peer
	Is   kinds

	HeaderEnds   hdl.Signal  // set up to the cycle of the header's last byte
	Payload      octet.Write // unchecked, and numbered from its first word
	PayloadBytes hdl.Signal
	Sound        hdl.Signal // the verdict: a pulse
}

// kinds says what a message is. None is set for a kind that a board sends, or for the wrong length.
type kinds struct {
	Identify, Open, Release hdl.Signal
	Segment, Final          hdl.Signal // either kind of Request; the last
	Fetch, Poll             hdl.Signal // a Poll is both
	Unknown                 hdl.Signal
}

// listen reads the datagrams' headers and checks their checksums.
func listen(parent *hdl.Module, in ethernet.Datagrams) message {
	return parts.Block(parent, "listener", "tourmaline_udp_listener", in, func(m *hdl.Module, in ethernet.Datagrams) message {
		p := octet.NewParser(m, in.End, in.Bytes, datagram.HeaderBytes)
		h := header{
			Version: p.LowFirst("version", 0, 1), Kind: p.LowFirst("kind", 1, 1), Stamp: p.LowFirst("stamp", 2, 2),
			Job: p.LowFirst("job", 4, 4), Segment: p.LowFirst("segment", 8, 2), Base: p.LowFirst("base", 10, 2),
			Slots: p.LowFirst("slots", 12, 1), Beats: hdl.Const(hdl.U(24), 0),
		}

		payloadBytes := hdl.Next(m, "payload_bytes", in.Length.Minus(overheadBytes))
		isFramed := hdl.Next(m, "is_framed", in.Length.AtLeast(overheadBytes).And(in.Length.Low(2).Is(0)))
		isEmpty, isFull := hdl.Next(m, "is_empty", payloadBytes.Is(0)), hdl.Next(m, "is_full", payloadBytes.Is(segmentBytes))
		fits := hdl.Next(m, "fits", payloadBytes.Below(segmentBytes+1)).AndNot(isEmpty)
		isOurs := hdl.Next(m, "is_our_version", h.Version.Is(datagram.Version))
		is := func(kind datagram.Kind, hasLength hdl.Signal) hdl.Signal {
			return hdl.AllOf(isOurs, h.Kind.Is(int(kind)), hasLength)
		}
		isKnown := hdl.AllOf(isOurs, h.Kind.AtLeast(int(datagram.Identify)), h.Kind.Below(int(datagram.Release)+1))
		final, poll := is(datagram.FinalRequest, fits), is(datagram.Poll, isEmpty)

		return message{
			header: h, From: in.From,
			Is: hdl.Next(m, "is", kinds{
				Identify: is(datagram.Identify, isEmpty), Open: is(datagram.Open, isEmpty), Release: is(datagram.Release, isEmpty),
				Segment: is(datagram.Request, isFull).Or(final), Final: final,
				Fetch: is(datagram.Fetch, isEmpty).Or(poll), Poll: poll,
				Unknown: h.Kind.Below(int(datagram.Identity)).AndNot(isKnown),
			}),
			HeaderEnds:   p.At(datagram.HeaderBytes - 1),
			Payload:      octet.Words(m, "word", in.End, p.Only("payload", p.Reached(datagram.HeaderBytes)), 4, parts.Index(datagram.SegmentWords)),
			PayloadBytes: payloadBytes,
			Sound:        m.Flag("sound", hdl.AllOf(in.Sound, isFramed, octet.IsSealed(m, "checker", in.End, in.Bytes))),
		}
	})
}
