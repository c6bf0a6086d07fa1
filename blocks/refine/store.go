package refine

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/metropolis"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// portLatency is a block RAM's own cycle, and a register behind it.
const portLatency = 2

// port is a read port that several users share.
type port[T any] struct {
	address hdl.Signal
	data    T
}

// read has the port look up address, a value of the pipeline, for as long as owned is set.
func (r port[T]) read(p *hdl.Pipeline, owned, address hdl.Signal) T {
	stage := p.Latency(address)
	p.Module().If(owned, func() { r.address.Set(hdl.At(p, stage, address)) })
	return hdl.Enter(p, stage+portLatency, r.data)
}

// neighbourhood is what the survey finds out about a city; see golden.Neighbourhood.
type neighbourhood struct {
	Nearest [golden.Neighbours]hdl.Signal
	Scale   hdl.Signal
}

// placing puts a city at a place of the path.
type placing struct{ City, Place hdl.Signal }

// store is an engine's block RAMs. A proposal reads the cities three times and the path twice, all in the same cycle.
type store struct {
	citiesA, citiesB, citiesC port[grid.Point]
	pathA, pathB              port[hdl.Signal]
	places                    port[hdl.Signal]
	neighbours                port[neighbourhood]

	placed   hdl.Flow[placing] // takes pathA in the next cycle
	surveyed hdl.Flow[parts.Store[neighbourhood]]
}

func newStore(m *hdl.Module, load hdl.Flow[parts.Store[grid.Point]], logType hdl.Type) (s store) {
	index := hdl.Shape(load.Data.Address.Type())
	depth := 1 << index.Width()

	cities, spare := parts.NewRAM(m, "cities", load.Data.Word, depth, hdl.BlockRAM), parts.NewRAM(m, "cities_copy", load.Data.Word, depth, hdl.BlockRAM)
	s.citiesA, s.citiesB = writablePort(m, "cities_a", cities, load), readPort(m, "cities_b", cities, index)
	spare.Write(load)
	s.citiesC = readPort(m, "cities_c", spare, index)

	s.placed = parts.Line(m, "placed", placing{index, index})
	parts.Forward(m, s.placed, parts.When(load.Valid, placing{load.Data.Address, load.Data.Address}))
	put := parts.Register(m, "put", s.placed)
	path, places := parts.NewRAM(m, "path", index, depth, hdl.BlockRAM), parts.NewRAM(m, "places", index, depth, hdl.BlockRAM)
	s.pathA = writablePort(m, "path_a", path, parts.When(put.Valid, parts.Store[hdl.Signal]{Address: put.Data.Place, Word: put.Data.City}))
	s.pathB = readPort(m, "path_b", path, index)
	places.Write(parts.When(put.Valid, parts.Store[hdl.Signal]{Address: put.Data.City, Word: put.Data.Place}))
	s.places = readPort(m, "place", places, index)

	row := neighbourhood{Scale: hdl.Shape(logType)}
	for rank := range row.Nearest {
		row.Nearest[rank] = index
	}
	neighbours := parts.NewRAM(m, "neighbours", row, depth, hdl.BlockRAM)
	s.surveyed = hdl.WireLike(m, "surveyed", parts.When(hdl.False, parts.Store[neighbourhood]{Address: index, Word: row}))
	neighbours.Write(s.surveyed)
	s.neighbours = readPort(m, "near", neighbours, index)
	return s
}

func newAddress(m *hdl.Module, name string, index hdl.Signal) hdl.Signal {
	address := m.Wire(name+"_address", index.Type())
	address.SetTo(0)
	m.Exclusive(address)
	return address
}

func readPort[T any](m *hdl.Module, name string, ram parts.RAM[T], index hdl.Signal) port[T] {
	address := newAddress(m, name, index)
	return port[T]{address, hdl.Next(m, name, ram.Read(name+"_word", address))}
}

// writablePort is a read port that gives way to writes.
func writablePort[T any](m *hdl.Module, name string, ram parts.RAM[T], write hdl.Flow[parts.Store[T]]) port[T] {
	address := newAddress(m, name, write.Data.Address)
	word := ram.ReadWrite(name+"_word", hdl.Mux(write.Valid, write.Data.Address, address), parts.When(write.Valid, write.Data.Word))
	return port[T]{address, hdl.Next(m, name, word)}
}

func (g gauges) logType() hdl.Type { return metropolis.LogType(g.bearings[0].Distance.Width()) }
