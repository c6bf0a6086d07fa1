package event

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// term is an instruction before it has a slot.
type term struct {
	op        opcode
	immediate uint32
	a, b, c   ref
}

// ref is the index of a term. Operands come before their readers, except that a register may read any term.
type ref uint32

// zero is the constant 0, which unused operands refer to.
const zero ref = 0

// graph is a flat design in which no value is wider than a word.
type graph struct {
	terms     []term
	initial   map[ref]uint64
	constants map[uint64]ref
	known     map[term]ref
	next      map[ref]ref // of each register
	writes    []ref
	edgesOf   map[ref][]netlist.Edge // of each register and write
	memories  [][]uint64
}

func newGraph() *graph {
	g := &graph{initial: map[ref]uint64{}, constants: map[uint64]ref{}, known: map[term]ref{}, next: map[ref]ref{}}
	g.edgesOf = map[ref][]netlist.Edge{}
	g.constant(0)
	return g
}

func (g *graph) state(initial uint64) ref {
	r := ref(len(g.terms))
	g.terms = append(g.terms, term{op: opState})
	g.initial[r] = initial
	return r
}

func (g *graph) constant(value uint64) ref {
	r, ok := g.constants[value]
	if !ok {
		r = g.state(value)
		g.constants[value] = r
	}
	return r
}

func (g *graph) mask(width int) ref { return g.constant(^uint64(0) >> (64 - width)) }

func (g *graph) add(t term) ref {
	r, ok := g.known[t]
	if !ok {
		r = ref(len(g.terms))
		g.terms = append(g.terms, t)
		g.known[t] = r
	}
	return r
}

func (g *graph) op(op opcode, a, b, c ref) ref { return g.add(term{op: op, a: a, b: b, c: c}) }

func (g *graph) and(a, b ref) ref { return g.op(opAnd, a, b, b) }
func (g *graph) or(a, b ref) ref  { return g.op(opOr, a, b, zero) }

func (g *graph) memory(words []uint64) uint32 {
	g.memories = append(g.memories, words)
	return uint32(len(g.memories) - 1)
}

func (g *graph) read(memory uint32, address ref) ref {
	return g.add(term{opRead, memory, address, g.constant(1), zero})
}

// vector is a value of any width. Bits above the width are clear.
type vector struct {
	width int
	words []ref // the least significant first
}

// build makes a vector from its words, each of which is told its width.
func build(width int, word func(i, width int) ref) vector {
	v := vector{width, make([]ref, (width+63)/64)}
	for i := range v.words {
		v.words[i] = word(i, v.widthOf(i))
	}
	return v
}

func single(width int, r ref) vector { return vector{width, []ref{r}} }

func (v vector) widthOf(word int) int { return min(64, v.width-64*word) }

func wordOf(value *big.Int, i int) uint64 {
	if i == 0 && value.IsUint64() {
		return value.Uint64()
	}
	word := new(big.Int).Rsh(value, uint(64*i))
	return word.And(word, new(big.Int).SetUint64(^uint64(0))).Uint64()
}
