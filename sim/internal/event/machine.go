// Package event is the engine of the Go simulator.
//
// Compile flattens a netlist into instructions on 64-bit words, each of which owns one slot of a value array. They are
// sorted into levels, so that an instruction reads only lower levels and registers. A bitmap marks those whose operands
// have changed, and only these run. Registers and memory writes form one more level, of which a clock edge runs its share.
package event

import (
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

type opcode uint8

// The opcodes, on the values a, b and c of three slots. Where c is a mask, it trims the result to its width.
const (
	opCopy       opcode = iota // a
	opMux                      // b if a, else c
	opAnd                      // a & b & c
	opAndNot                   // a &^ b
	opOr                       // a | b | c
	opXor                      // a ^ b
	opSlice                    // a >> immediate, masked
	opJoin                     // a << immediate | b
	opSignExtend               // a without its top `immediate` bits, masked
	opAdd                      // masked
	opSub                      // masked
	opMul                      // masked
	opMulHigh                  // the upper word of a * b
	opEq                       // a == b
	opNe                       // a != b
	opLt                       // after flipping the bits c, which makes a signed comparison of an unsigned one
	opLe                       // likewise
	opParity                   // of a
	opShl                      // by b, masked
	opShr                      // by b
	opSar                      // by b, of a sign-extended word, masked
	opRead                     // word a of memory `immediate` if b, else c
	opWrite                    // stores c as word a if b; sorts last, so that the reads of an edge see old words

	opState // a register whose instruction is not yet known, an input or a constant
)

// slot is the index of a value, and of the instruction that computes it.
type slot = uint32

type instruction struct {
	a, b, c slot
	control uint32 // the immediate above the opcode
}

// mark is a set of instructions that share a word of the bitmap.
type mark struct {
	word uint32
	bits uint64
}

// level is a range of words of the bitmap.
type level struct{ first, end uint32 }

// domain is what happens at one edge of one clock.
type domain struct {
	members []uint64 // a bitmap of the edge level
	allHold slot     // whether its checks hold
}

// Machine is a running design.
type Machine struct {
	values   []uint64
	memories [][]uint64
	program  []instruction
	pending  []uint64 // a bit for each instruction

	firstMark []uint32 // by slot
	marks     []mark   // the readers of each slot

	logic   []level
	edge    level
	domains []domain // by edge
	shadow  []slot   // instructions that only probes need, in order; they run on demand
	settled bool
	probed  bool // the shadow is up to date

	batch   []slot
	results []uint64

	columns map[*netlist.Memory][]column
	ports   [][]slot // the reads and writes of each of the memories
}

// Signal is where a machine keeps a value.
type Signal struct {
	slots    []slot // the least significant word first
	shadowed bool
	stored   *storedWord // if it is that, whose slots only give its length
}

// Words returns the number of 64-bit words in the signal.
func (s Signal) Words() int { return len(s.slots) }

// Set changes an input. The value must fit.
func (m *Machine) Set(s Signal, words []uint64) {
	for i, at := range s.slots {
		if m.values[at] != words[i] {
			m.values[at] = words[i]
			m.settled = m.settled && m.firstMark[at] == m.firstMark[at+1]
			m.probed = false
			m.wake(at)
		}
	}
}

// Append appends the words of signals.
func (m *Machine) Append(words []uint64, signals ...Signal) []uint64 {
	for _, s := range signals {
		for i := range s.slots {
			words = append(words, m.Get(s, i))
		}
	}
	return words
}

// Get returns one word of a signal.
func (m *Machine) Get(s Signal, word int) uint64 {
	if s.stored != nil {
		return m.getStored(s.stored, word)
	}
	m.settle()
	if s.shadowed && !m.probed {
		for i, at := range m.shadow {
			m.evaluate(m.shadow[i:i+1], m.values[at:])
		}
		m.probed = true
	}
	return m.values[s.slots[word]]
}

// Fails reports whether an assertion or an assumption would fail at an edge.
func (m *Machine) Fails(edge int) bool {
	m.settle()
	return m.values[m.domains[edge].allHold] == 0
}

// Fire makes several edges at once.
func (m *Machine) Fire(edges []int) {
	m.settle()
	batch := m.batch[:0]
	for index := m.edge.first; index < m.edge.end; index++ {
		var word uint64
		for _, edge := range edges {
			word |= m.pending[index] & m.domains[edge].members[index-m.edge.first]
		}
		m.pending[index] &^= word
		batch = appendSlots(batch, index, word)
	}
	m.execute(batch)
	m.settled = len(batch) == 0
}

// Step is Fire for all edges.
func (m *Machine) Step() {
	m.settle()
	m.run(m.edge)
	m.settled = false
}

func (m *Machine) settle() {
	if !m.settled {
		for _, l := range m.logic {
			m.run(l)
		}
		m.settled, m.probed = true, false
	}
}

// run executes the pending instructions of a level.
func (m *Machine) run(l level) {
	batch := m.batch[:0]
	for i, word := range m.pending[l.first:l.end] {
		if word == 0 {
			continue
		}
		index := l.first + uint32(i)
		m.pending[index] = 0
		batch = appendSlots(batch, index, word)
	}
	if len(batch) > 0 {
		m.execute(batch)
	}
}

func appendSlots(batch []slot, index uint32, word uint64) []slot {
	for ; word != 0; word &= word - 1 {
		batch = append(batch, index<<6|uint32(bits.TrailingZeros64(word)))
	}
	return batch
}

// execute evaluates a batch, and only then stores the results.
func (m *Machine) execute(batch []slot) {
	values, results := m.values, m.results[:len(batch)]
	m.evaluate(batch, results)

	// Whether a value changes cannot be predicted, so the changed ones are picked out without a branch.
	changed := 0
	for i, at := range batch {
		batch[changed] = at
		changed += int(truth(values[at] != results[i]))
		values[at] = results[i]
	}
	for _, at := range batch[:changed] {
		m.wake(at)
	}
}

func (m *Machine) wake(at slot) {
	for _, readers := range m.marks[m.firstMark[at]:m.firstMark[at+1]] {
		m.pending[readers.word] |= readers.bits
	}
}

// evaluate computes a batch. Each level is sorted by opcode, which keeps the switch predictable.
func (m *Machine) evaluate(batch []slot, results []uint64) {
	values, program := m.values, m.program
	for i, at := range batch {
		in := &program[at]
		a, b, c, immediate := values[in.a], values[in.b], values[in.c], in.control>>8
		switch opcode(in.control) {
		case opMux:
			a = c ^ (b^c)&-a
		case opAnd:
			a &= b & c
		case opAndNot:
			a &^= b
		case opOr:
			a |= b | c
		case opXor:
			a ^= b
		case opSlice:
			a = a >> (immediate & 63) & c
		case opJoin:
			a = a<<(immediate&63) | b
		case opSignExtend:
			a = uint64(int64(a<<(immediate&63))>>(immediate&63)) & c
		case opAdd:
			a = (a + b) & c
		case opSub:
			a = (a - b) & c
		case opMul:
			a = a * b & c
		case opMulHigh:
			a, _ = bits.Mul64(a, b)
		case opEq:
			a = truth(a == b)
		case opNe:
			a = truth(a != b)
		case opLt:
			a = truth(a^c < b^c)
		case opLe:
			a = truth(a^c <= b^c)
		case opParity:
			a = uint64(bits.OnesCount64(a) & 1)
		case opShl:
			a = a << b & c
		case opShr:
			a >>= b
		case opSar:
			a = uint64(int64(a)>>b) & c
		case opRead:
			if b != 0 {
				c = m.memories[immediate][a]
			}
			a = c
		case opWrite:
			// The value of a write counts its changes to the memory, which wakes the reads.
			changes := values[at]
			if word := &m.memories[immediate][a]; b != 0 && *word != c {
				*word = c
				changes++
			}
			a = changes
		}
		results[i] = a
	}
}

func truth(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
