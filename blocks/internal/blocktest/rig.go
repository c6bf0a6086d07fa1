package blocktest

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// Store mirrors a write to a memory of cities.
type Store struct {
	Address int
	Word    golden.Point
}

// Tagged mirrors grid.Tagged.
type Tagged struct {
	Index int
	Point golden.Point
}

// InputFlow declares the ports of a flow.
func InputFlow[T any](m *hdl.Module, name string, shape T) hdl.Flow[T] {
	return hdl.InputLike(m, name, parts.When(hdl.Shape(hdl.Bit), shape))
}

// InputAccess declares the flows "read" and "write", which Load and Dump use.
func InputAccess(m *hdl.Module, words, coordBits int) pool.Access[grid.Point] {
	address := hdl.Shape(parts.Index(words))
	return pool.Access[grid.Point]{
		Read:  InputFlow(m, "read", address),
		Write: InputFlow(m, "write", pool.Store[grid.Point]{Address: address, Word: grid.PointShape(coordBits)}),
	}
}

// Memory adds a memory of 16-bit cities that a block shares with Load and Dump. The block must set the returned wires.
func Memory(m *hdl.Module, words int) (pool.Access[grid.Point], hdl.Flow[grid.Point], pool.Timing) {
	outside := InputAccess(m, words, 16)
	block := hdl.WireLike(m, "block", outside)
	both := pool.Access[grid.Point]{Read: parts.Either(outside.Read, block.Read), Write: parts.Either(outside.Write, block.Write)}
	city, timing := pool.Banked(m, "memory", words, both)
	hdl.Output(m, "city", parts.When(parts.Later(m, "asked", outside.Read.Valid, timing.Latency), city.Data))
	return block, city, timing
}

// Load writes the cities from the given address on, with random pauses.
func Load(b *simtest.Bench, start int, cities []golden.Point) {
	stores := make([]Store, len(cities))
	for i, city := range cities {
		stores[i] = Store{start + i, city}
	}
	simtest.Feed(b, "write", stores)
	b.Run()
}

// Dump reads so many words from the given address on, with random pauses, and returns what the flow "city" answers.
func Dump[T any](b *simtest.Bench, start, count int) []T {
	addresses := make([]int, count)
	for i := range addresses {
		addresses[i] = start + i
	}
	return simtest.Transfer[T](b, "read", addresses, "city", count)
}

// Stalls returns a bit that is set in about half of all cycles, without a short pattern.
func Stalls(m *hdl.Module) hdl.Signal {
	noise := m.RegInit("noise", hdl.U(15), 1)
	noise.Set(hdl.Cat(noise.Low(14), noise.High(2).Parity()))
	return noise.MSB()
}
