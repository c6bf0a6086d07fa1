package netlist

import (
	"cmp"
	"math/big"
	"slices"
)

// Memory is an array of words with an address of AddressWidth bits. No port is enabled at an address past its depth.
type Memory struct {
	Name         string
	Width        int
	AddressWidth int
	Words        int        // if some addresses have no word; otherwise 0
	Lanes        int        // the equal parts of a word that a port may write singly; 0 if it is written whole
	Block        bool       // block RAM rather than LUT RAM
	Unguarded    bool       // a word that is read as it is written is never used
	Contents     []*big.Int // the first words; the rest start as zero
	Ports        []MemoryPort
}

// Depth returns the number of words.
func (m *Memory) Depth() int { return cmp.Or(m.Words, 1<<m.AddressWidth) }

// LaneWidth returns the bits in each lane, or in the word if it has no lanes.
func (m *Memory) LaneWidth() int { return m.Width / max(m.Lanes, 1) }

// MemoryPort writes, reads or both at a clock edge. No two ports write the same bits at the same edge.
type MemoryPort struct {
	Address                *Node
	WriteEnable, WriteData *Node  // nil unless it writes
	ReadEnable, ReadData   *Node  // nil unless it reads; ReadData is a Reg
	Parts                  *Parts // nil unless it treats parts of a word apart
}

// Parts is what a port does to parts of a word.
type Parts struct {
	WriteLanes []*Node   // the enable of each lane, the lowest first; WriteEnable is their or
	Forwards   []Forward // of a transparent read
}

// Forward gives some bits of a transparent read what another port writes to them, when the bit When is set.
type Forward struct {
	When, Data *Node // Data is the whole word that is written
	Low, Width int
}

// IsMasked reports whether the port writes each lane on its own.
func (p MemoryPort) IsMasked() bool { return p.Parts != nil && p.Parts.WriteLanes != nil }

// LaneEnable returns the bit that makes the port write a lane.
func (p MemoryPort) LaneEnable(lane int) *Node {
	if p.IsMasked() {
		return p.Parts.WriteLanes[lane]
	}
	return p.WriteEnable
}

// Forwards returns those of a transparent read.
func (p MemoryPort) Forwards() []Forward {
	if p.Parts == nil {
		return nil
	}
	return p.Parts.Forwards
}

// WriteOperands returns all that the port's write depends on.
func (p MemoryPort) WriteOperands() []*Node {
	if p.IsMasked() {
		return append([]*Node{p.Address, p.WriteData}, p.Parts.WriteLanes...)
	}
	return []*Node{p.Address, p.WriteEnable, p.WriteData}
}

// FinishRead gives a port's read register its next value, once the memory has all its ports.
func (b *Builder) FinishRead(m *Memory, p *MemoryPort, isTransparent bool) {
	word := b.Make(Node{Op: Read, Width: m.Width, Memory: m, Args: []*Node{p.Address}})
	if isTransparent {
		p.Parts = &Parts{}
		var lanes []*Node
		for low, width := 0, m.LaneWidth(); low < m.Width; low += width {
			lane := b.slice(word, low, width)
			for _, w := range m.Ports {
				if w.WriteData != nil {
					when := b.op(And, 1, w.LaneEnable(low/width), b.op(Eq, 1, w.Address, p.Address))
					lane = b.Mux(when, b.slice(w.WriteData, low, width), lane)
					p.Parts.Forwards = append(p.Parts.Forwards, Forward{when, w.WriteData, low, width})
				}
			}
			lanes = append(lanes, lane)
		}
		slices.Reverse(lanes)
		word = b.op(Cat, m.Width, lanes...)
	}
	p.ReadData.Next = b.Mux(p.ReadEnable, word, p.ReadData)
}
