package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// memory is a pool of words that several owners use in turn. Each gets the answers to its own reads, and no others.
type memory[T any] struct {
	pool.Timing
	m      *hdl.Module
	access pool.Access[T]
	word   T
}

type memoryBuilder[T any] func(*hdl.Module, string, int, pool.Access[T]) (hdl.Flow[T], pool.Timing)

func newMemory[T any](m *hdl.Module, name string, words int, shape T, build memoryBuilder[T]) memory[T] {
	address := hdl.Shape(parts.Index(words))
	access := pool.Access[T]{
		Read:  parts.Line(m, name+"_read", address),
		Write: parts.Line(m, name+"_write", pool.Store[T]{Address: address, Word: shape}),
	}
	access.AssertApart(m)
	data, timing := build(m, name, words, access)
	timing.Latency++ // for the owner's register
	return memory[T]{Timing: timing, m: m, access: access, word: data.Data}
}

// banks returns how a memory of so many words is built. A core without refiners may be meant for an iCE40, where each
// flip-flop costs a logic cell, so there a lone bank does without the registers that fan out to many.
func banks[T any](config protocol.Config, words int) memoryBuilder[T] {
	if config.Refiners == 0 && words <= protocol.BankWords {
		return loneBank[T]
	}
	return pool.Banked[T]
}

func loneBank[T any](m *hdl.Module, name string, _ int, access pool.Access[T]) (hdl.Flow[T], pool.Timing) {
	const latency = 2
	bank := parts.NewRAM(m, name, access.Write.Data.Word, 1<<access.Read.Data.Width(), hdl.BlockRAM).Unguarded()
	bank.Write(access.Write)
	data := hdl.Next(m, name+"_data", bank.ReadWhen(name+"_word", access.Read))
	isAnswer := parts.Later(m, name+"_reading", access.Read.Valid, latency)
	return parts.When(isAnswer, data), pool.Timing{Latency: latency, WriteInterval: 1}
}

// address fits a number to the memory's addresses.
func (mem memory[T]) address(n hdl.Signal) hdl.Signal { return n.Resize(mem.access.Read.Data.Width()) }

// read adds an owner. Its reads reach the memory a cycle later than a write would.
func (mem memory[T]) read(owner string, asks hdl.Flow[hdl.Signal]) answers[T] {
	parts.Forward(mem.m, mem.access.Read, parts.Register(mem.m, owner+"_read", asks))
	return await(mem.m, owner, asks.Valid, mem.Latency, mem.word)
}

func (mem memory[T]) write(address hdl.Signal, word T) {
	parts.Send(mem.access.Write, pool.Store[T]{Address: mem.address(address), Word: word})
}

// answers are those to one owner's reads.
type answers[T any] struct {
	hdl.Flow[T]
	AreDue hdl.Signal // from the cycle after a read up to that of its answer
}

// await returns the data of a shared bus in the cycles that answer an owner's reads.
func await[T any](m *hdl.Module, owner string, asks hdl.Signal, latency int, data T) answers[T] {
	ages := []hdl.Signal{asks}
	for range latency {
		ages = append(ages, m.Flag(owner+"_awaits", ages[len(ages)-1]))
	}
	return answers[T]{parts.When(ages[latency], data), m.Flag(owner+"_is_due", hdl.AnyOf(ages[:latency]...))}
}
