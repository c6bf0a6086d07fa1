package regmap

import (
	"fmt"
	"math/bits"
)

// WordBytes is the size of a register.
const WordBytes = 4

// Layout is what software needs to know of a map.
type Layout struct {
	Name      string
	Registers []RegisterLayout // by offset
}

// RegisterLayout is one word of a map.
type RegisterLayout struct {
	Name, Doc string
	Offset    int           // in bytes
	Fields    []FieldLayout // the lowest first
}

// FieldLayout is some bits of a register.
type FieldLayout struct {
	Name, Doc  string
	Low, Width int
	Kind       Kind
	Reset      uint32 // the bits of a Constant, or of a Setting after a reset
}

// Kind is what reading and writing do to a field. Each is made by the method of [Register] that has its name.
type Kind uint8

// The kinds.
const (
	Constant Kind = iota
	Status
	Setting
	Command
	Event
	Push
	Pop
)

// String describes the kind to a programmer.
func (k Kind) String() string {
	return [...]string{
		Constant: "constant", Status: "read", Setting: "read, write", Command: "write 1 to act",
		Event: "read, write 1 to clear", Push: "write to add", Pop: "read to remove",
	}[k]
}

// HasReset reports whether a field of the kind has a known value after a reset.
func (k Kind) HasReset() bool { return k == Constant || k == Setting || k == Event }

// Size returns the bytes that the map takes in an address space: a power of two.
func (l Layout) Size() int {
	end := WordBytes
	for _, r := range l.Registers {
		end = max(end, r.Offset+WordBytes)
	}
	return 1 << bits.Len(uint(end-1))
}

// Offset returns the offset of the register of that name. It panics if there is none.
func (l Layout) Offset(register string) uint64 {
	for _, r := range l.Registers {
		if r.Name == register {
			return uint64(r.Offset)
		}
	}
	panic(fmt.Sprintf("regmap: the map %s has no register %q", l.Name, register))
}

// Mask returns the field's bits within its register.
func (f FieldLayout) Mask() uint32 { return (1<<f.Width - 1) << f.Low }
