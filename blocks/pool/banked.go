// Package pool holds the cities in block RAM, and partitions ranges of them in place.
package pool

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Access is what a memory is asked to do in one cycle. A read sees the writes of all earlier cycles, and must not
// be of the word that is written in its own.
type Access[T any] struct {
	Read  hdl.Flow[hdl.Signal]
	Write hdl.Flow[Store[T]]
}

// Store is a word and where to write it.
type Store[T any] = parts.Store[T]

// Timing is what the users of a memory must know of it. A memory never stalls, and takes a read in every cycle.
type Timing struct {
	Latency       int // cycles from a read to its data
	WriteInterval int // fewest cycles from one write to the next
}

// groupBanks is the number of banks that share one set of input registers.
const groupBanks = 8

// Banked adds a memory of block RAM banks behind a registered fan-out, and returns the data of its reads.
func Banked[T any](parent *hdl.Module, name string, words int, access Access[T]) (hdl.Flow[T], Timing) {
	latency := 0
	data := parts.Block(parent, name, "banked_memory", access, func(m *hdl.Module, access Access[T]) hdl.Flow[T] {
		const groupWords = groupBanks * protocol.BankWords
		if words <= groupWords {
			data, cycles := bankGroup(m, words, access)
			latency = cycles
			return parts.When(parts.Later(m, "reading", access.Read.Valid, latency), data)
		}

		held := Access[T]{parts.Register(m, "read", access.Read), parts.Register(m, "write", access.Write)}
		var groups []T
		for first := 0; first < words; first += groupWords {
			share := held.within(groupWords, first/groupWords)
			cycles := 0
			data := parts.Block(m, fmt.Sprint("group_", len(groups)), "bank_group", share, func(m *hdl.Module, share Access[T]) (data T) {
				data, cycles = bankGroup(m, min(groupWords, words-first), share)
				return data
			})
			// A last group of one bank is quicker than the others.
			latency = max(latency, cycles)
			groups = append(groups, hdl.Delay(m, "last_group", data, latency-cycles))
		}
		data, cycles := parts.Gather(m, "data", groups)
		latency += 1 + cycles
		return parts.When(parts.Later(m, "reading", access.Read.Valid, latency), data)
	})
	return data, Timing{Latency: latency, WriteInterval: 1}
}

// AssertApart asserts that no word is read in the cycle of its write. Simulators give the old word then, and an ECP5 any.
func (a Access[T]) AssertApart(m *hdl.Module) {
	m.Assert(parts.Implies(a.Read.Valid.And(a.Write.Valid), a.Read.Data.Ne(a.Write.Data.Address)), "no word is read in the cycle of its write")
}

// within returns the share of an access that falls in the nth run of so many words, a power of two.
func (a Access[T]) within(words, nth int) Access[T] {
	bits := parts.Index(words).Width()
	if a.Read.Data.Width() <= bits {
		return a
	}
	isInside := func(address hdl.Signal) hdl.Signal { return address.High(address.Width() - bits).Is(nth) }
	write := a.Write.Data
	return Access[T]{
		Read:  parts.When(a.Read.Valid.And(isInside(a.Read.Data)), a.Read.Data.Low(bits)),
		Write: parts.When(a.Write.Valid.And(isInside(write.Address)), Store[T]{Address: write.Address.Low(bits), Word: write.Word}),
	}
}

// bankGroup builds up to groupBanks banks. It returns their data, which is zero between reads, and its latency.
func bankGroup[T any](m *hdl.Module, words int, access Access[T]) (T, int) {
	access = Access[T]{parts.Capture(m, "read", access.Read), parts.Capture(m, "write", access.Write)}
	var banks []T
	for first := 0; first < words; first += protocol.BankWords {
		name := fmt.Sprint("bank_", len(banks))
		share := access.within(protocol.BankWords, len(banks))
		bank := parts.NewRAM(m, name, share.Write.Data.Word, 1<<share.Read.Data.Width(), hdl.BlockRAM).Unguarded()
		bank.Write(share.Write)
		word := bank.ReadWhen(name+"_word", share.Read)
		banks = append(banks, hdl.Next(m, name+"_data", parts.Gate(hdl.Next(m, name+"_was_read", share.Read.Valid), word)))
	}
	data, cycles := parts.Gather(m, "data", banks)
	return data, 3 + cycles
}
