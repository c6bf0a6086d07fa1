package ethernet

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// The framing of IEEE 802.3. The lengths are in bytes, and those of a frame include its checksum.
const (
	Preamble       = 0x55
	StartDelimiter = 0xd5

	shortestFrame = 64
	longestFrame  = 1518
	checksumBytes = 4
	gapBytes      = 12
)

// Symbol is a byte from the PHY or, without Carrier, the end of a frame.
type Symbol struct{ Data, Carrier, Error hdl.Signal }

// SymbolShape is the shape of a Symbol.
var SymbolShape = Symbol{hdl.Shape(octet.Byte), hdl.Shape(hdl.Bit), hdl.Shape(hdl.Bit)}

// received is frames, from the destination to the checksum.
type received struct {
	Bytes  octet.Flow
	End    hdl.Signal // a pulse, at least four cycles after the last byte and three before the next
	Intact hdl.Signal // goes with End
}

// receive finds the frames, whatever is left of their preambles, and checks their lengths and checksums.
func receive(parent *hdl.Module, heard hdl.Flow[Symbol]) received {
	return parts.Block(parent, "receiver", "ethernet_receiver", heard, func(m *hdl.Module, heard hdl.Flow[Symbol]) received {
		starts := m.Flag("starts", hdl.AllOf(heard.Valid, heard.Data.Carrier, heard.Data.Data.Is(StartDelimiter)))
		stops := m.Flag("stops", heard.Valid.AndNot(heard.Data.Carrier))
		symbol := parts.Register(m, "symbol", parts.When(heard.Valid.And(heard.Data.Carrier), heard.Data))

		fsm := m.FSM("state")
		hunting, receiving, judging := fsm.State("hunting"), fsm.State("receiving"), fsm.State("judging")
		bytes := parts.Register(m, "octet", parts.When(symbol.Valid.And(receiving.Active()), symbol.Data.Data))
		end := parts.Later(m, "ending", stops.And(receiving.Active()), 4)
		hunting.Do(func() { m.If(starts, receiving.Go) })
		receiving.Do(func() { m.If(stops, judging.Go) })
		judging.Do(func() { m.If(end, hunting.Go) })

		length := m.RegInit("length", parts.Count(longestFrame), 0)
		m.If(end, func() { length.SetTo(0) }).ElseIf(bytes.Valid, func() { length.Set(length.Plus(1)) })
		since := func(name string, event hdl.Signal) hdl.Signal { return parts.Sticky(m, name, event.AndNot(end), end) }
		longEnough, tooLong := since("long_enough", length.Is(shortestFrame)), since("too_long", length.Is(longestFrame+1))
		flawed := since("flawed", hdl.AllOf(symbol.Valid, symbol.Data.Error, receiving.Active()))
		intact := hdl.AllOf(octet.IsSealed(m, "checker", end, bytes), longEnough, tooLong.Not(), flawed.Not())
		return received{bytes, end, hdl.Next(m, "intact", intact)}
	})
}

// transmit gives frames their preambles, padding, checksums and gaps.
func transmit(parent *hdl.Module, frames octet.Stream, pace hdl.Signal) octet.Flow {
	m := parent.Child("transmitter", "ethernet_transmitter")
	sealed := octet.Seal(m, "sealer", pad(m, hdl.StreamIn(m, "frames", frames)))
	pace = hdl.In(m, "pace", pace)

	start := parts.Strobe(m, "start")
	lead := octet.Text(Preamble, Preamble, Preamble, Preamble, Preamble, Preamble, Preamble, StartDelimiter)
	bytes := octet.Join(m, "framed", octet.Spell(m, "preamble", start, lead), sealed, hdl.True)
	underWay := parts.Sticky(m, "under_way", start, m.Flag("ended", octet.Ends(bytes)))
	m.If(sealed.Valid.AndNot(underWay.Or(start)), func() { start.SetTo(1) })

	gap := m.RegInit("gap", hdl.U(gapBytes), 0) // a bit for each byte of silence that is still owed
	wire := parts.When(m.RegInit("enable", hdl.Bit, 0), m.Reg("data", octet.Byte))
	bytes.Ready.Set(pace.AndNot(gap.Bit(0)))
	m.If(pace, func() {
		hdl.Set(wire, parts.When(bytes.Fire(), parts.Gate(bytes.Fire(), bytes.Data.Data)))
		gap.Set(gap.Shr(1).Or(octet.Ends(bytes).Repeat(gapBytes)))
	})
	return hdl.Out(m, "wire", wire)
}

// pad fills short frames up with zeros.
func pad(m *hdl.Module, frames octet.Stream) octet.Stream {
	// After the byte in hand, so many and one more are still needed.
	const most = shortestFrame - checksumBytes - 2
	needed, padding := m.RegInit("needed", hdl.S(hdl.BitsFor(most)+1), most), m.RegInit("padding", hdl.Bit, 0)
	isEnough, hasRunOut := needed.MSB(), frames.Data.Last.Or(padding)

	s := hdl.StreamOf(m, "filled", frames.Valid.Or(padding), Octet{Data: parts.Gate(padding.Not(), frames.Data.Data), Last: hasRunOut.And(isEnough)})
	frames.Ready.Set(s.Ready.AndNot(padding))
	m.If(s.Fire(), func() {
		padding.Set(hasRunOut.AndNot(isEnough))
		m.If(isEnough.Not(), func() { needed.Set(needed.Minus(1)) }).ElseIf(hasRunOut, func() { needed.SetTo(most) })
	})
	return hdl.Buffer(m, "padded", s)
}
