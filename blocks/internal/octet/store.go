package octet

import (
	"fmt"
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Write is a word of a store, with its first byte lowest, and the address of that word.
type Write = hdl.Flow[parts.Store[hdl.Signal]]

// Words gathers the bytes since restart into numbered words. The numbers stop at the end of their type.
func Words(m *hdl.Module, name string, restart hdl.Signal, bytes Flow, wordBytes int, number hdl.Type) Write {
	word := m.Reg(name, hdl.U(8*wordBytes))
	place, count := m.RegInit(name+"_place", hdl.U(wordBytes), 1), m.RegInit(name+"_count", hdl.U(number.Width()+1), 0)
	whole := m.Flag(name+"_whole", hdl.AllOf(bytes.Valid, place.MSB(), count.MSB().Not()))
	m.If(bytes.Valid, func() {
		word.Set(hdl.Cat(bytes.Data, word.High(word.Width()-8)))
		place.Set(hdl.Cat(place.Low(wordBytes-1), place.MSB()))
	})
	m.If(whole, func() { count.Set(count.Plus(1)) })
	m.If(restart, func() {
		place.SetTo(1)
		count.SetTo(0)
	})
	return parts.When(whole, parts.Store[hdl.Signal]{Address: count.Low(number.Width()), Word: word})
}

// Span is a stretch of a store, in bytes. Count must not be zero.
type Span struct{ From, Count hdl.Signal }

// Store is a block RAM that is written in words, and sends each span that is asked for as a packet.
// The next span may be asked for when the last has left, and none may be written while it is read.
func Store(parent *hdl.Module, name string, write Write, span hdl.Flow[Span]) Stream {
	m := parent.Child(name, "packet_store")
	write, span = parts.Register(m, "writing", hdl.In(m, "write", write)), hdl.In(m, "span", span)
	word := write.Data.Word
	byteBits, rowBits := bits.Len(uint(word.Width()/8-1)), parts.Index(protocol.BankWords).Width()

	// The RAM cannot stall, so it is read only while the queue has room for all that may be on the way.
	const queueDepth, onTheWay = 16, 6
	read := hdl.NewStream(m, "read", Shape)
	packets, queued := hdl.FIFOWithLevel(m, "queue", read, queueDepth)
	addresses, isLast := parts.Scan{
		Start: span.Valid, From: span.Data.From, Count: span.Data.Count, Stride: hdl.Const(hdl.Bit, 1),
		Tick: m.Flag("has_room", queued.Below(queueDepth-onTheWay)),
	}.Run(m, "scan")
	address := addresses.Data
	m.Assert(parts.Implies(read.Valid, read.Ready), "the queue has room for each byte that is read")
	m.Assert(parts.Implies(write.Valid.And(addresses.Valid), address.Shr(byteBits).Ne(write.Data.Address.Extend(address.Width()))), "no word is written while it is read")

	var bytes []hdl.Signal
	for i := range 1 << (write.Data.Address.Width() - rowBits) {
		bank := m.Memory(fmt.Sprint("bank", i), word.Type(), protocol.BankWords, hdl.BlockRAM).Unguarded()
		bank.Write(write.Valid.And(write.Data.Address.Shr(rowBits).Is(i)), write.Data.Address.Low(rowBits), word)
		row := bank.Read(fmt.Sprint("row", i), address.Slice(byteBits, rowBits))
		bytes = append(bytes, LowFirst(hdl.Next(m, fmt.Sprint("held_row", i), row))...)
	}
	choice := address.Low(byteBits)
	if bankBits := address.Width() - rowBits - byteBits; bankBits > 0 {
		choice = hdl.Cat(address.High(bankBits), choice)
	}
	read.Valid.Set(parts.Later(m, "reading", addresses.Valid, 3))
	hdl.Set(read.Data, hdl.Next(m, "chosen", Octet{hdl.Select(hdl.Delay(m, "choice", choice, 2), bytes...), isLast}))
	return hdl.StreamOut(m, "packets", packets)
}
