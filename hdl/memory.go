package hdl

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// MemoryStyle says what synthesis should build a memory from.
type MemoryStyle uint8

// The styles.
const (
	BlockRAM MemoryStyle = iota // synchronous reads only
	LUTRAM                      // also allows Peek
)

// maxDepth keeps a mistaken depth from exhausting the memory of a simulator.
const maxDepth = 1 << 24

// Memory is an array of words, all zero at power-on unless it has initial contents. The reset does not touch it.
//
// Every access has a defined result. The depth is rounded up to a power of two, unless the memory is [Memory.Exact].
// A read returns the word as it was before any write in the same cycle, unless it is [Memory.ReadTransparent]. If
// several ports write the same bits in the same cycle, the port that was made last wins.
type Memory struct {
	*declaration
	module   *Module
	word     Type
	address  Type
	style    MemoryStyle
	contents []*big.Int
	ports    []memoryPort

	asked, depth int // the words that were asked for, and that there are
	lanes        int // the bits of each write mask; 0 if there is none
	isUsed       bool
	unguarded    bool
}

type memoryPort struct {
	address, writeData, readEnable, readData *node

	writeEnable   *node // a Bit, or a bit for each lane
	wantsToWrite  *node // the write enable before it stands back for later ports
	isTransparent bool
	site
}

// Memory declares a memory of at least depth words.
func (m *Module) Memory(name string, word Type, depth int, style MemoryStyle) *Memory {
	if depth < 1 || depth > maxDepth {
		m.Errorf("the memory %s cannot have %d words: depths run from 1 to %d", name, depth, maxDepth)
		depth = min(max(depth, 1), maxDepth)
	}
	if !word.legal() {
		illegalType(m, word)
	}
	mem := &Memory{declaration: m.declaration(name), module: m, word: word, address: U(BitsFor(depth - 1)), style: style}
	mem.asked, mem.depth = depth, 1<<mem.address.width
	m.memories = append(m.memories, mem)
	return mem
}

// AddressType returns the type that addresses must have: U(BitsFor(depth-1)).
func (mem *Memory) AddressType() Type { return mem.address }

// Exact gives the memory just the depth that was asked for, which can save block RAMs. Past the last word, a write does
// nothing and a read gives zero. It must come before the memory's contents and ports.
func (mem *Memory) Exact() *Memory {
	if mem.isUsed {
		mem.module.Errorf("Exact must come before the contents and the ports of the memory %s", mem.name)
	}
	mem.depth = mem.asked
	return mem
}

// Unguarded promises that a word which is read in the cycle of a write to it is never used. The block RAM of an ECP5
// or an iCE40 gives no defined answer then, and without the promise yosys puts slow logic round it to make one.
func (mem *Memory) Unguarded() *Memory {
	mem.unguarded = true
	return mem
}

// Write adds a port that stores data at the end of each cycle in which enable is set and the open Ifs apply.
func (mem *Memory) Write(enable, address, data Signal) {
	mem.ports = append(mem.ports, mem.writer(condition("a write enable", enable), address, data))
}

// WriteMasked is Write for parts of a word. The word is cut into equal lanes, one for each bit of the mask, and those
// are stored whose bit is set. Block RAMs have lanes of 8 or 9 bits.
func (mem *Memory) WriteMasked(mask, address, data Signal) {
	mask = unsigned("a write mask", mask)
	switch lanes := mask.Width(); {
	case lanes == 1:
	case mem.word.width%lanes != 0:
		mask = refuse([]Signal{mask}, "a mask of %d bits does not cut a word of %v into equal lanes", lanes, mem.word)
	case mem.lanes != 0 && mem.lanes != lanes:
		mask = refuse([]Signal{mask}, "the memory %s has masks of %d bits, not %d", mem.name, mem.lanes, lanes)
	default:
		mem.lanes = lanes
	}
	mem.ports = append(mem.ports, mem.writer(mask, address, data))
}

// Read adds a port that returns the word at address one cycle later.
func (mem *Memory) Read(name string, address Signal) Signal { return mem.ReadWhen(name, True, address) }

// ReadWhen is Read with an enable: the result keeps its value after a cycle without it. Open Ifs have no effect on reads.
func (mem *Memory) ReadWhen(name string, enable, address Signal) Signal {
	mem.module.ignoresIfs("read port", name)
	return mem.addReader(memoryPort{}, nil, name, enable, address)
}

// ReadTransparent is ReadWhen, but returns the word as the writes of the same cycle leave it.
func (mem *Memory) ReadTransparent(name string, enable, address Signal) Signal {
	mem.module.ignoresIfs("read port", name)
	return mem.addReader(memoryPort{isTransparent: true, site: mem.module.site()}, nil, name, enable, address)
}

// ReadOn is ReadWhen on another clock, which makes a dual-clock RAM. The enable, the address and the result belong to
// that clock. On a chip, a word that is read while it is written is undefined, so the design must keep the two apart.
func (mem *Memory) ReadOn(clock Signal, name string, enable, address Signal) Signal {
	clock = condition("a clock", clock)
	if _, bad := meet(mem.module, clock); bad.Exists() {
		return bad
	}
	mem.module.ignoresIfs("read port", name)
	return mem.addReader(memoryPort{}, clock.n, name, enable, address)
}

// ReadWrite adds a port that does both at one address. A block RAM can have two of these.
func (mem *Memory) ReadWrite(name string, address, writeEnable, data Signal) Signal {
	return mem.addReader(mem.writer(condition("a write enable", writeEnable), address, data), nil, name, True, address)
}

// Peek returns the word at address in the same cycle. Only LUT RAM can do that.
func (mem *Memory) Peek(name string, address Signal) Signal {
	if mem.style == BlockRAM {
		return poison(mem.module, "the block RAM %s cannot be read without a clock; use Read, or hdl.LUTRAM", mem.name)
	}
	address = mem.checked(address)
	word := apply(netlist.Read, mem.word, address).with(func(n *node) { n.memory, n.module = mem, mem.module })
	if mem.hasGap() {
		word = mux(mem.has(address), word, word.Like(0))
	}
	return mem.module.label(name, word)
}

// hasGap reports whether some addresses lie past the last word.
func (mem *Memory) hasGap() bool { return mem.depth < 1<<mem.address.width }

func (mem *Memory) has(address Signal) Signal { return address.Below(mem.depth) }

func (mem *Memory) checked(address Signal) Signal {
	mem.isUsed = true
	if _, bad := meet(mem.module, address); bad.Exists() {
		return bad
	}
	if address.Type() != mem.address {
		return poison(mem.module, "the memory %s needs an address of type %v, not %v", mem.name, mem.address, address.Type())
	}
	return address
}

func (mem *Memory) writer(enable, address, data Signal) memoryPort {
	m := mem.module
	address = mem.checked(address)
	enable = spread(m.enabled().And(mem.has(address)), enable.Width()).And(enable)
	if _, bad := meet(m, enable, address, data); bad.Exists() || !m.obeysIfs(mem.name+" is written") {
		return memoryPort{}
	}
	if data.Type() != mem.word {
		m.Errorf("cannot write %v to the memory %s of %v", data.Type(), mem.name, mem.word)
	}
	// Neither Verilog nor a block RAM says which of two writes wins, so the earlier port stands back.
	for i, earlier := range mem.ports {
		if earlier.writeEnable != nil {
			lanes := max(enable.Width(), earlier.writeEnable.typ.width)
			collides := spread(enable, lanes).And(spread(address.Eq(Signal{n: earlier.address}), lanes))
			mem.ports[i].writeEnable = spread(Signal{n: earlier.writeEnable}, lanes).AndNot(collides).n
		}
	}
	return memoryPort{address: address.n, writeEnable: enable.n, writeData: data.n, wantsToWrite: enable.n, site: m.site()}
}

func (mem *Memory) addReader(p memoryPort, clock *node, name string, enable, address Signal) Signal {
	enable, address = condition("a read enable", enable), mem.checked(address)
	if _, bad := meet(mem.module, enable, address); bad.Exists() {
		return bad
	}
	word := mem.module.Reg(name, mem.word).with(func(n *node) {
		n.memory, n.source, n.clock = mem, address.n, clock
		p.address, p.readEnable, p.readData = address.n, enable.And(mem.has(address)).n, n
		mem.ports = append(mem.ports, p)
	})
	if !mem.hasGap() {
		return word
	}
	// A block RAM's own register cannot be cleared on every chip, so another remembers whether its word counts.
	m, exists := mem.module, Signal{}
	m.always(func() {
		if clock == nil {
			exists = Hold(m, name+"_exists", enable, mem.has(address))
			return
		}
		c := m.ChildIn(Domain{Signal{n: clock}, False}, name+"_range", "address_range")
		exists = Out(c, "exists", Hold(c, "held", In(c, "enable", enable), In(c, "is_inside", mem.has(address))))
	})
	return mux(exists, word, word.Like(0))
}

func (l *lowering) lowerMemory(from *Memory) {
	mem := l.memories[from]
	l.to.Memories = append(l.to.Memories, mem)
	for _, p := range from.ports {
		port := netlist.MemoryPort{Address: l.node(p.address), ReadEnable: l.node(p.readEnable), ReadData: l.node(p.readData)}
		if a := port.Address; a != nil && a.Op == netlist.Const && a.Value.Int64() >= int64(from.depth) {
			port.Address = l.Const(a.Width, new(big.Int)) // the port is never enabled, but tools check its index
		}
		if enable := l.node(p.writeEnable); enable != nil && !enable.IsZero() {
			port.WriteEnable, port.WriteData = l.node(Signal{n: p.writeEnable}.Any().n), l.node(p.writeData)
			if enable.Width > 1 {
				port.Parts = &netlist.Parts{}
				for _, lane := range (Signal{n: p.writeEnable}).Bits() {
					port.Parts.WriteLanes = append(port.Parts.WriteLanes, l.node(lane.n))
				}
			}
		}
		mem.Ports = append(mem.Ports, port)
	}
	for i, p := range from.ports {
		if p.isTransparent && from.unguarded {
			l.reportIn(l.from, p.at, "%s is Unguarded, and a transparent read is there to use what that rules out", from.name)
		}
		if p.readData != nil {
			l.FinishRead(mem, &mem.Ports[i], p.isTransparent)
		}
	}
}
