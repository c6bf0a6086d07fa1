package pool

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// RowShape returns the fewest banks that, side by side, hold a whole number of words with no bit to spare,
// and that number. For 32-bit words it is nine in eight banks.
//
// Deprecated: Use [protocol.RowShape].
func RowShape(wordBits int) (banks, words int) { return protocol.RowShape(wordBits) }

// rewriteCycles is the time that a write takes to read its row, and to put it back with one word changed.
const rewriteCycles = 3

// place is where a word lies in a group of banks.
type place struct{ Row, Slot hdl.Signal }

type rowAccess[T any] struct {
	Read  hdl.Flow[place]
	Write hdl.Flow[rowStore[T]]
}

type rowStore[T any] struct {
	Place place
	Word  T
}

// Packed is Banked with no bit of a bank left unused, at the price of slower writes.
//
// Words straddle banks, so a write must rewrite its whole row. Each run of 1,024 addresses is one slot of all the rows
// of a group, which leaves only a small table to divide by the words in a row.
func Packed[T any](parent *hdl.Module, name string, words int, access Access[T]) (hdl.Flow[T], Timing) {
	latency := 0
	data := parts.Block(parent, name, "packed_memory", access, func(m *hdl.Module, access Access[T]) hdl.Flow[T] {
		_, slots := protocol.RowShape(hdl.WidthOf(access.Write.Data.Word))
		runs := (words + protocol.BankWords - 1) / protocol.BankWords
		groupCount := (runs + slots - 1) / slots

		groupOf, slotOf := make([]uint64, runs), make([]uint64, runs)
		for run := range runs {
			groupOf[run], slotOf[run] = uint64(run/slots), uint64(run%slots)
		}
		locate := func(name string, address hdl.Signal) (group hdl.Signal, at place) {
			rowBits := parts.Index(protocol.BankWords).Width()
			address = hdl.Next(m, name+"_address", address.Extend(max(address.Width(), rowBits+1)))
			run := address.High(address.Width() - rowBits)
			return hdl.Next(m, name+"_group", hdl.Lookup(run, parts.Index(groupCount), groupOf)),
				hdl.Next(m, name, place{address.Low(rowBits), hdl.Lookup(run, parts.Index(slots), slotOf)})
		}
		readGroup, readPlace := locate("read", access.Read.Data)
		writeGroup, writePlace := locate("write", access.Write.Data.Address)
		reading, writing := parts.Later(m, "reads", access.Read.Valid, 2), parts.Later(m, "writes", access.Write.Valid, 2)
		m.Assert(parts.AtMostOne(access.Write.Valid, m.Flag("wrote", access.Write.Valid), writing), "writes keep their interval")
		store := rowStore[T]{writePlace, hdl.Delay(m, "write_word", access.Write.Data.Word, 2)}

		groups := make([]T, groupCount)
		for g := range groups {
			share := rowAccess[T]{parts.When(reading.And(readGroup.Is(g)), readPlace), parts.When(writing.And(writeGroup.Is(g)), store)}
			groups[g] = parts.Block(m, fmt.Sprint("group_", g), "packed_group", share, packedGroup)
		}
		data, cycles := parts.Gather(m, "data", groups)
		latency = 2 + packedGroupLatency + cycles
		return parts.When(parts.Later(m, "reading", access.Read.Valid, latency), data)
	})
	return data, Timing{Latency: latency, WriteInterval: rewriteCycles}
}

const packedGroupLatency = rewriteCycles + 3

// packedGroup builds one row of banks, and returns its data, which is zero between reads.
func packedGroup[T any](m *hdl.Module, access rowAccess[T]) T {
	_, slots := protocol.RowShape(hdl.WidthOf(access.Write.Data.Word))
	shape := make([]T, slots)
	for i := range shape {
		shape[i] = access.Write.Data.Word
	}
	rows := parts.NewRAM(m, "bank", shape, protocol.BankWords, hdl.BlockRAM)

	write := parts.Capture(m, "write", access.Write)
	fetched := m.Flag("row_fetched", write.Valid)
	oldRow, newRow := hdl.RegLike(m, "old_row", shape), make([]T, slots)
	for i := range newRow {
		newRow[i] = hdl.Mux(hdl.Next(m, fmt.Sprint("writes_slot_", i), write.Data.Place.Slot.Is(i)), write.Data.Word, oldRow[i])
	}
	stored := rows.ReadWrite("stored_row", write.Data.Place.Row, parts.When(m.Flag("row_ready", fetched), newRow))
	m.If(fetched, func() { hdl.Set(oldRow, stored) })

	// A read waits as long as a write takes, so that the two keep their order.
	read := parts.Capture(m, "read", access.Read)
	for range rewriteCycles - 1 {
		read = parts.Register(m, "read_waiting", read)
	}
	answered := parts.Register(m, "answered", parts.When(read.Valid, read.Data.Slot))
	row := hdl.Hold(m, "row", answered.Valid, rows.ReadWhen("row_read", parts.When(read.Valid, read.Data.Row)))
	answered = parts.Register(m, "choosing", answered)
	return hdl.Next(m, "data", parts.Gate(answered.Valid, hdl.Select(answered.Data, row...)))
}
