package octet

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// longestField is the size of a MAC address.
const longestField = 6

// Parser picks fields out of the start of a packet, by their offsets. A field is there two cycles after its last byte,
// and stays until that byte of the next packet.
type Parser struct {
	m      *hdl.Module
	bytes  Flow
	passed hdl.Signal // bit n is set once byte n has gone by
	recent hdl.Signal // the latest bytes, the newest lowest
}

// NewParser follows the first length bytes after each pulse of restart.
func NewParser(m *hdl.Module, restart hdl.Signal, bytes Flow, length int) Parser {
	p := Parser{m, bytes, m.RegInit("passed", hdl.U(length+1), 0), m.Reg("recent", hdl.U(8*longestField))}
	m.If(bytes.Valid, func() {
		p.passed.Set(hdl.Cat(p.passed.Low(length), hdl.True))
		p.recent.Set(hdl.Cat(p.recent.Low(8*longestField-8), bytes.Data))
	})
	m.If(restart, func() { p.passed.SetTo(0) })
	return p
}

// Reached returns whether the next byte is at offset or beyond.
func (p Parser) Reached(offset int) hdl.Signal { return p.passed.Bit(offset - 1) }

// Within returns whether the next byte is one of the size bytes from offset.
func (p Parser) Within(offset, size int) hdl.Signal {
	return p.Reached(offset).AndNot(p.Reached(offset + size))
}

// At returns whether the next byte is at offset.
func (p Parser) At(offset int) hdl.Signal { return p.Within(offset, 1) }

// Only returns the bytes that come while cond is set, a cycle later.
func (p Parser) Only(name string, cond hdl.Signal) Flow {
	return parts.Register(p.m, name, parts.When(p.bytes.Valid.And(cond), p.bytes.Data))
}

// Field returns a number that is written in network order.
func (p Parser) Field(name string, offset, size int) hdl.Signal {
	return hdl.Hold(p.m, name, p.At(offset+size), p.recent.Low(8*size))
}

// LowFirst returns a number that is written with its low byte first.
func (p Parser) LowFirst(name string, offset, size int) hdl.Signal {
	return hdl.Hold(p.m, name, p.At(offset+size), hdl.Cat(LowFirst(p.recent.Low(8*size))...))
}

// Has returns whether the packet has the given bytes at offset.
func (p Parser) Has(name string, offset int, want ...byte) hdl.Signal {
	return hdl.Hold(p.m, name, p.At(offset+len(want)), p.recent.Low(8*len(want)).Eq(hdl.Cat(Text(want...)...)))
}
