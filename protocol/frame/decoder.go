package frame

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

// The reasons for which a Decoder drops a frame.
var (
	ErrChecksum  = errors.New("a frame failed its checksum")
	ErrMalformed = errors.New("a frame was malformed")
	ErrTooLong   = errors.New("a frame was longer than any that was expected")
)

// Decoder finds the frames in a stream of bytes. It skips bytes between frames, and frames cut short by a Start.
type Decoder struct {
	MaxPayload int // words; it bounds the memory that any input can take

	open, escaped bool
	data          []byte // the open frame so far, unescaped
	bodyLength    int    // where in data the checksum starts; 0 until End
}

// Feed takes one byte. It returns the frame that the byte completes, or the reason why the open frame is dropped,
// or neither.
func (d *Decoder) Feed(b byte) (*Frame, error) {
	switch {
	case b == Start:
		*d = Decoder{MaxPayload: d.MaxPayload, open: true, data: d.data[:0]}
		return nil, nil
	case !d.open:
		return nil, nil
	case d.escaped:
		d.escaped = false
		if b ^= EscapeMask; !isMarker(b) {
			return d.drop(ErrMalformed)
		}
	case b == Escape:
		d.escaped = true
		return nil, nil
	case b == End:
		if d.bodyLength != 0 || len(d.data) == 0 || len(d.data)%4 != 0 {
			return d.drop(ErrMalformed)
		}
		d.bodyLength = len(d.data)
		return nil, nil
	}

	d.data = append(d.data, b)
	switch {
	case d.bodyLength == 0 && len(d.data) > 4*(1+d.MaxPayload):
		return d.drop(ErrTooLong)
	case d.bodyLength != 0 && len(d.data) == d.bodyLength+crc32.Size:
		return d.finish()
	}
	return nil, nil
}

// Partial returns the header of the open frame, as yet unchecked, and how many payload words have come.
// ok is false if no header is in.
func (d *Decoder) Partial() (h Header, words int, ok bool) {
	if !d.open || len(d.data) < 4 {
		return Header{}, 0, false
	}
	return parseHeader(binary.LittleEndian.Uint32(d.data)), len(d.data)/4 - 1, true
}

func (d *Decoder) drop(reason error) (*Frame, error) {
	d.open = false
	return nil, reason
}

func (d *Decoder) finish() (*Frame, error) {
	body, sum := d.data[:d.bodyLength], d.data[d.bodyLength:]
	if crc32.ChecksumIEEE(body) != binary.LittleEndian.Uint32(sum) {
		return d.drop(ErrChecksum)
	}
	d.open = false
	words := make([]uint32, len(body)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(body[4*i:])
	}
	return &Frame{parseHeader(words[0]), words[1:]}, nil
}
