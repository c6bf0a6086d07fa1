package chain

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// banked is a memory with a word for each city of the window, built of as many banks of block RAM as that takes.
// It has two ports. No word may be read through one in the cycle in which it is written through the other.
type banked[T any] struct {
	name  string
	banks []parts.RAM[T]
}

func newBanked[T any](m *hdl.Module, name string, shape T, address hdl.Type) banked[T] {
	b, words := banked[T]{name: name}, 1<<address.Width()
	for range max(words/protocol.BankWords, 1) {
		bank := parts.NewRAM(m, name, shape, min(words, protocol.BankWords), hdl.BlockRAM)
		b.banks = append(b.banks, bank.Unguarded())
	}
	return b
}

// write adds a port that only writes.
func (b banked[T]) write(w hdl.Flow[parts.Store[T]]) {
	row, bank := b.split(w.Data.Address)
	for i, ram := range b.banks {
		ram.Write(parts.When(w.Valid.And(bank.Is(i)), parts.Store[T]{Address: row, Word: w.Data.Word}))
	}
}

// read adds a port that only reads, at an address that is a value of the pipeline.
func (b banked[T]) read(p *hdl.Pipeline, address hdl.Signal) T {
	row, _ := b.split(address)
	return b.answer(p, address, func(i int) T { return b.banks[i].ReadIn(p, b.name+"_word", row) })
}

// readOrWrite is read, but the port gives way to writes. Then the result is the word that was overwritten.
func (b banked[T]) readOrWrite(p *hdl.Pipeline, address hdl.Signal, w hdl.Flow[parts.Store[T]]) T {
	row, _ := b.split(hdl.Name(p.Module(), b.name+"_address", hdl.Mux(w.Valid, w.Data.Address, address)))
	_, written := b.split(w.Data.Address)
	return b.answer(p, address, func(i int) T {
		word := b.banks[i].ReadWrite(b.name+"_word", row, parts.When(w.Valid.And(written.Is(i)), w.Data.Word))
		return hdl.Timed[T]{Value: word, Latency: 1}.After(p, address)
	})
}

func (b banked[T]) answer(p *hdl.Pipeline, address hdl.Signal, port func(bank int) T) T {
	words := make([]T, len(b.banks))
	for i := range words {
		words[i] = hdl.Stage(p, b.name+"_bank", port(i))
	}
	_, bank := b.split(address)
	return hdl.Stage(p, b.name, hdl.Select(bank, words...))
}

func (b banked[T]) split(address hdl.Signal) (row, bank hdl.Signal) {
	if len(b.banks) == 1 {
		return address, hdl.False
	}
	bits := parts.Index(len(b.banks)).Width()
	return address.Low(address.Width() - bits), address.High(bits)
}
