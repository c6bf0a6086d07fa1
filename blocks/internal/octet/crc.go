package octet

import (
	"hash/crc32"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// residue is what the register holds after a message and its own CRC-32.
const residue uint32 = 0xdebb20e3

var crcType = hdl.U(32)

// advance returns the register after one more byte. The CRC is linear, so each bit adds its own row of the table.
func advance(m *hdl.Module, crc, data hdl.Signal) hdl.Signal {
	rows := hdl.Name(m, "mixed", crc.Low(8).Xor(data)).Bits()
	for i, bit := range rows {
		rows[i] = bit.Repeat(32).And(hdl.Const(crcType, crc32.IEEETable[1<<i]))
	}
	for len(rows) > 1 {
		rows = append(rows[2:], rows[0].Xor(rows[1]))
	}
	return crc.Shr(8).Xor(rows[0])
}

// Seal ends each packet with its CRC-32, low byte first, as Ethernet does.
func Seal(parent *hdl.Module, name string, packets Stream) Stream {
	m := parent.Child(name, "crc_appender")
	in := hdl.StreamIn(m, "s", packets)
	// The register is kept inverted: it is then the checksum itself, and is left clear by shifting that out.
	crc := m.RegInit("crc", crcType, 0)
	sealing, place := m.RegInit("sealing", hdl.Bit, 0), m.RegInit("place", hdl.U(4), 1)

	s := hdl.StreamOf(m, "sealed", in.Valid.Or(sealing), Octet{hdl.Mux(sealing, crc.Low(8), in.Data.Data), place.MSB()})
	in.Ready.Set(s.Ready.AndNot(sealing))
	next := advance(m, crc.Not(), in.Data.Data).Not()
	m.If(s.Fire(), func() {
		m.If(sealing, func() {
			crc.Set(crc.Shr(8))
			place.Set(hdl.Cat(place.Low(3), place.MSB()))
			sealing.Set(place.MSB().Not())
		}).Else(func() {
			crc.Set(next)
			sealing.Set(in.Data.Last)
		})
	})
	return hdl.StreamOut(m, "m", hdl.Buffer(m, "buffer", s))
}

// IsSealed returns whether the bytes since restart end in their own CRC-32. It lags them by two cycles.
func IsSealed(parent *hdl.Module, name string, restart hdl.Signal, bytes Flow) hdl.Signal {
	m := parent.Child(name, "crc_checker")
	bytes = hdl.In(m, "bytes", bytes)
	crc := m.RegInit("crc", crcType, 0) // inverted, so that it starts from zero
	next := advance(m, crc.Not(), bytes.Data).Not()
	m.If(hdl.In(m, "restart", restart), func() { crc.SetTo(0) }).ElseIf(bytes.Valid, func() { crc.Set(next) })
	return hdl.Out(m, "is_sealed", hdl.Next(m, "matches", crc.Eq(hdl.Const(crcType, ^residue))))
}
