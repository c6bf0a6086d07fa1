package parts

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// bankBits is the widest word of a block RAM with two full ports.
const bankBits = 36

// Store is a word and where to write it.
type Store[T any] struct {
	Address hdl.Signal
	Word    T
}

// RAM is a memory of bundles, made of memories no wider than 36 bits, which synthesis maps well.
type RAM[T any] struct {
	shape  T
	slices []*hdl.Memory
	bits   int // in each slice but the last
}

// NewRAM declares a RAM.
func NewRAM[T any](m *hdl.Module, name string, shape T, depth int, style hdl.MemoryStyle) RAM[T] {
	ram, width := RAM[T]{shape: shape, bits: bankBits}, hdl.WidthOf(shape)
	if banks := (width + bankBits - 1) / bankBits; width <= 32*banks {
		ram.bits = 32 // as few banks, and whole RAMs on an iCE40, whose words have 16 bits
	}
	for left := width; left > 0; left -= ram.bits {
		ram.slices = append(ram.slices, m.Memory(name, hdl.U(min(left, ram.bits)), depth, style))
	}
	return ram
}

// Unguarded makes the promise of [hdl.Memory.Unguarded].
func (r RAM[T]) Unguarded() RAM[T] {
	for _, slice := range r.slices {
		slice.Unguarded()
	}
	return r
}

// Write adds a write port.
func (r RAM[T]) Write(write hdl.Flow[Store[T]]) {
	for i, slice := range r.slices {
		slice.Write(write.Valid, write.Data.Address, r.part(write.Data.Word, i))
	}
}

// Read adds a port that returns the word at address one cycle later.
func (r RAM[T]) Read(name string, address hdl.Signal) T {
	return r.join(func(_ int, slice *hdl.Memory) hdl.Signal { return slice.Read(name, address) })
}

// ReadIn is Read for an address that is a value of a pipeline. The word is one stage later, and waits in a stall.
func (r RAM[T]) ReadIn(p *hdl.Pipeline, name string, address hdl.Signal) T {
	return r.join(func(_ int, slice *hdl.Memory) hdl.Signal { return slice.ReadIn(p, name, address) })
}

// PeekIn is Peek for an address that is a value of a pipeline. The word is at the stage of the address.
func (r RAM[T]) PeekIn(p *hdl.Pipeline, name string, address hdl.Signal) T {
	return hdl.EnterWith(p, address, r.Peek(name, hdl.Align(p, address)))
}

// WriteIn is Write for values of a pipeline. It happens at the stage of the latest, and not in a stall.
func (r RAM[T]) WriteIn(p *hdl.Pipeline, write hdl.Flow[Store[T]]) {
	write = hdl.Align(p, When(p.Valid(write.Valid), write.Data))
	r.Write(When(write.Valid.And(p.Advances()), write.Data))
}

// Peek returns the word at address in the same cycle. Only LUT RAM can do that.
func (r RAM[T]) Peek(name string, address hdl.Signal) T {
	return r.join(func(_ int, slice *hdl.Memory) hdl.Signal { return slice.Peek(name, address) })
}

// ReadWhen is Read with an enable.
func (r RAM[T]) ReadWhen(name string, read hdl.Flow[hdl.Signal]) T {
	return r.join(func(_ int, slice *hdl.Memory) hdl.Signal { return slice.ReadWhen(name, read.Valid, read.Data) })
}

// ReadOn is ReadWhen on another clock; see [hdl.Memory.ReadOn].
func (r RAM[T]) ReadOn(clock hdl.Signal, name string, read hdl.Flow[hdl.Signal]) T {
	return r.join(func(_ int, slice *hdl.Memory) hdl.Signal { return slice.ReadOn(clock, name, read.Valid, read.Data) })
}

// ReadWrite adds a port that returns the old word at an address, and may store a new one there.
func (r RAM[T]) ReadWrite(name string, address hdl.Signal, write hdl.Flow[T]) T {
	return r.join(func(i int, slice *hdl.Memory) hdl.Signal {
		return slice.ReadWrite(name, address, write.Valid, r.part(write.Data, i))
	})
}

func (r RAM[T]) join(read func(int, *hdl.Memory) hdl.Signal) T {
	parts := make([]hdl.Signal, len(r.slices))
	for i, slice := range r.slices {
		parts[i] = read(i, slice)
	}
	slices.Reverse(parts)
	return hdl.Unpack(r.shape, hdl.Cat(parts...))
}

func (r RAM[T]) part(word T, i int) hdl.Signal {
	packed := hdl.Pack(word)
	return packed.Slice(i*r.bits, min(r.bits, packed.Width()-i*r.bits))
}
