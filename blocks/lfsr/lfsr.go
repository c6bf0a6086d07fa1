// Package lfsr makes random bits: a 32-bit xorshift register that yields a whole new word at each step.
package lfsr

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Word is the type of a seed and of the register.
var Word = hdl.U(32)

// In drives the register.
type In struct {
	Seed hdl.Flow[hdl.Signal] // the first word is ready four cycles later
	Step hdl.Signal           // the present word has been used
}

// New adds a register and returns its present word.
func New(parent *hdl.Module, name string, in In) hdl.Signal {
	return parts.Block(parent, name, "lfsr", in, func(m *hdl.Module, in In) hdl.Signal {
		state := m.Reg("state", Word)
		loaded := m.Flag("loaded", in.Seed.Valid)
		checked := m.Flag("checked", loaded)
		warming := m.Flag("warming", loaded.Or(checked))
		m.If(in.Seed.Valid, func() {
			state.Set(in.Seed.Data)
		}).ElseIf(loaded, func() {
			// Zero would stay zero for ever.
			state.Set(state.Or(state.Is(0).Extend(Word.Width())))
		}).ElseIf(in.Step.Or(warming), func() {
			state.Set(Successor(m, state))
		})
		return state
	})
}

// Successor returns the word that follows the given one.
func Successor(m *hdl.Module, word hdl.Signal) hdl.Signal {
	word = hdl.Name(m, "mixed_left", word.Xor(word.Shl(13)))
	word = hdl.Name(m, "mixed_right", word.Xor(word.Shr(17)))
	return word.Xor(word.Shl(5))
}

// Fields deals out the bits of a word, from the lowest up.
type Fields struct {
	Word hdl.Signal
	used int
}

// Take returns the next n bits.
func (f *Fields) Take(n int) hdl.Signal {
	f.used += n
	return f.Word.Slice(f.used-n, n)
}
