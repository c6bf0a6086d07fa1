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
// Every access has a defined result. The depth is rounded up to a power of two, so no address is out of range.
// A read returns the word as it was before any write in the same cycle. If several ports write one word in the same
// cycle, the port that was made last wins.
type Memory struct {
	*declaration
	module   *Module
	word     Type
	address  Type
	style    MemoryStyle
	contents []*big.Int
	ports    []memoryPort

	unguarded bool
}

type memoryPort struct {
	address, writeEnable, writeData, readEnable, readData *node

	wantsToWrite *node // the write enable before it stands back for later ports
	site
}

// Memory declares a memory of at least depth words.
func (m *Module) Memory(name string, word Type, depth int, style MemoryStyle) *Memory {
	if depth < 1 || depth > maxDepth {
		m.Errorf("the memory %s cannot have %d words: depths run from 1 to %d", name, depth, maxDepth)
	}
	if !word.legal() {
		illegalType(m, word)
	}
	mem := &Memory{declaration: m.declaration(name), module: m, word: word, address: U(BitsFor(depth - 1)), style: style}
	m.memories = append(m.memories, mem)
	return mem
}

// AddressType returns the type that addresses must have: U(BitsFor(depth-1)).
func (mem *Memory) AddressType() Type { return mem.address }

// Init gives the first words their power-on contents, as bit patterns.
func (mem *Memory) Init(words []uint64) *Memory {
	if mem.scope != mem.module.scope {
		mem.module.warnf(DroppedCondition, "%s has these contents at power-on, whatever If is open", mem.name)
	}
	if mem.contents != nil {
		mem.module.warnf(DeadStatement, "this replaces all that an earlier Init gave %s", mem.name)
	}
	if len(words) > 0 && BitsFor(len(words)-1) > mem.address.width {
		mem.module.Errorf("%d initial words do not fit in the memory %s", len(words), mem.name)
	}
	mem.contents = make([]*big.Int, len(words))
	for i, word := range words {
		mem.contents[i] = new(big.Int).SetUint64(word)
		if mem.contents[i].BitLen() > mem.word.width {
			mem.module.Errorf("the initial word %d does not fit in %v", word, mem.word)
		}
	}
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
	mem.ports = append(mem.ports, mem.writer(enable, address, data))
}

// Read adds a port that returns the word at address one cycle later.
func (mem *Memory) Read(name string, address Signal) Signal { return mem.ReadWhen(name, True, address) }

// ReadWhen is Read with an enable: the result keeps its value after a cycle without it. Open Ifs have no effect on reads.
func (mem *Memory) ReadWhen(name string, enable, address Signal) Signal {
	mem.module.ignoresIfs("read port", name)
	return mem.addReader(memoryPort{}, name, enable, address)
}

// ReadOn is ReadWhen on another clock, which makes a dual-clock RAM. The enable, the address and the result belong to
// that clock. On a chip, a word that is read while it is written is undefined, so the design must keep the two apart.
func (mem *Memory) ReadOn(clock Signal, name string, enable, address Signal) Signal {
	clock = condition("a clock", clock)
	if _, bad := meet(mem.module, clock); bad.Exists() {
		return bad
	}
	return mem.ReadWhen(name, enable, address).with(func(n *node) { n.clock = clock.n })
}

// ReadWrite adds a port that does both at one address. A block RAM can have two of these.
func (mem *Memory) ReadWrite(name string, address, writeEnable, data Signal) Signal {
	return mem.addReader(mem.writer(writeEnable, address, data), name, True, address)
}

// Peek returns the word at address in the same cycle. Only LUT RAM can do that.
func (mem *Memory) Peek(name string, address Signal) Signal {
	if mem.style == BlockRAM {
		return poison(mem.module, "the block RAM %s cannot be read without a clock; use Read, or hdl.LUTRAM", mem.name)
	}
	return mem.module.label(name, mem.wordAt(mem.checked(address)))
}

func (mem *Memory) wordAt(address Signal) Signal {
	return apply(netlist.Read, mem.word, address).with(func(n *node) { n.memory, n.module = mem, mem.module })
}

func (mem *Memory) checked(address Signal) Signal {
	if _, bad := meet(mem.module, address); bad.Exists() {
		return bad
	}
	if address.Type() != mem.address {
		return poison(mem.module, "the memory %s needs an address of type %v, not %v", mem.name, mem.address, address.Type())
	}
	return address
}

func (mem *Memory) writer(enable, address, data Signal) memoryPort {
	enable = mem.module.enabled().And(condition("a write enable", enable))
	address = mem.checked(address)
	if _, bad := meet(mem.module, enable, address, data); bad.Exists() || !mem.module.obeysIfs(mem.name+" is written") {
		return memoryPort{}
	}
	if data.Type() != mem.word {
		mem.module.Errorf("cannot write %v to the memory %s of %v", data.Type(), mem.name, mem.word)
	}
	// Neither Verilog nor a block RAM says which of two writes wins, so the earlier port stands back.
	for i, earlier := range mem.ports {
		if earlier.writeEnable != nil {
			collides := enable.And(address.Eq(Signal{n: earlier.address}))
			mem.ports[i].writeEnable = Signal{n: earlier.writeEnable}.AndNot(collides).n
		}
	}
	return memoryPort{address: address.n, writeEnable: enable.n, writeData: data.n, wantsToWrite: enable.n, site: mem.module.site()}
}

func (mem *Memory) addReader(p memoryPort, name string, enable, address Signal) Signal {
	enable, address = condition("a read enable", enable), mem.checked(address)
	if _, bad := meet(mem.module, enable, address); bad.Exists() {
		return bad
	}
	return mem.module.Reg(name, mem.word).with(func(n *node) {
		n.memory, n.source = mem, address.n
		p.address, p.readEnable, p.readData = address.n, enable.n, n
		mem.ports = append(mem.ports, p)
	})
}
