package event

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// column is a memory of the graph that holds up to 64 bits of each word, all of one lane.
type column struct {
	memory     uint32
	low, width int
}

func (f *flattener) columnsOf(mem *netlist.Memory) []column {
	if f.columns[mem] != nil {
		return f.columns[mem]
	}
	for low, lane := 0, mem.LaneWidth(); low < mem.Width; {
		width := min(64, lane-low%lane)
		words := make([]uint64, 1<<mem.AddressWidth)
		for address, word := range mem.Contents {
			words[address] = fieldOf(word, low, width)
		}
		f.columns[mem] = append(f.columns[mem], column{f.memory(words), low, width})
		low += width
	}
	return f.columns[mem]
}

func fieldOf(value *big.Int, low, width int) uint64 {
	if low > 0 {
		value = new(big.Int).Rsh(value, uint(low))
	}
	return wordOf(value, 0) & (^uint64(0) >> (64 - width))
}

func (f *flattener) write(mem *netlist.Memory, p netlist.MemoryPort, edge netlist.Edge) {
	for _, c := range f.columnsOf(mem) {
		enable, data := p.LaneEnable(c.low/mem.LaneWidth()), f.field(f.vector(p.WriteData), c.low, c.width)
		write := f.add(term{opWrite, c.memory, f.word(p.Address), f.word(enable), data})
		f.writes, f.edgesOf[write] = append(f.writes, write), []netlist.Edge{edge}
	}
}

func (f *flattener) wordAt(mem *netlist.Memory, address ref) vector {
	var parts []vector
	for _, c := range f.columnsOf(mem) {
		parts = append(parts, single(c.width, f.read(c.memory, address)))
	}
	return f.concatenate(parts...)
}

// storedWord is a word of a memory.
type storedWord struct {
	columns []column
	address int
}

// Word returns a word of a memory as a signal to Get.
func (m *Machine) Word(mem *netlist.Memory, address int) Signal {
	return Signal{slots: make([]slot, (mem.Width+63)/64), stored: &storedWord{m.columns[mem], address}}
}

func (m *Machine) getStored(w *storedWord, word int) (value uint64) {
	for _, c := range w.columns {
		if bits, shift := m.memories[c.memory][w.address], c.low-64*word; shift >= 0 {
			value |= bits << shift
		} else {
			value |= bits >> -shift
		}
	}
	return value
}

// Store changes the words of a memory from an address on. They must fit.
func (m *Machine) Store(mem *netlist.Memory, address int, words []*big.Int) {
	for _, c := range m.columns[mem] {
		for i, word := range words {
			m.memories[c.memory][address+i] = fieldOf(word, c.low, c.width)
		}
		for _, at := range m.ports[c.memory] {
			m.pending[at/64] |= 1 << (at % 64)
		}
	}
	m.settled, m.probed = false, false
}
