package link

import (
	"hash/crc32"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// checksum is a CRC-32 that takes a bit a cycle, least significant first.
type checksum struct{ state hdl.Signal }

func newChecksum(m *hdl.Module) checksum { return checksum{m.Reg("crc", hdl.U(32))} }

func (c checksum) restart() { c.state.Set(hdl.Ones(c.state.Type())) }

// step takes in a bit of the body. Once inBody is clear it ignores the bit, and moves nextBit along.
func (c checksum) step(inBody, bit hdl.Signal) {
	feedback := inBody.And(bit.Xor(c.state.Bit(0)))
	c.state.Set(c.state.Shr(1).Xor(feedback.Repeat(32).And(hdl.Const(hdl.U(32), uint32(crc32.IEEE)))))
}

// nextBit is the next bit of the finished checksum.
func (c checksum) nextBit() hdl.Signal { return c.state.Bit(0).Not() }
