package hdl

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// strayBit is a bit of a wider register that has crossed through a synchroniser of its own.
type strayBit struct{ register, synchroniser *netlist.Node }

// checkReunions warns where such bits of one register are used together, since they may arrive a cycle apart.
func (x *crossings) checkReunions() {
	known := map[*netlist.Node][]strayBit{}
	for _, c := range x.captures {
		bits := x.strayBits(c.value, known)
		for i, bit := range bits {
			if slices.ContainsFunc(bits[:i], func(other strayBit) bool { return other.register == bit.register }) {
				source := x.sources[bit.register][0]
				x.warnings.add(c.into.module, c.into.site, Crossing,
					"%s takes bits of %s (%v) that cross apart, and may arrive in different cycles; use cdc.FIFO, or cdc.Steady",
					c.into.name, source.path(), source.at)
			}
		}
	}
}

// strayBits returns those that n is computed from, through logic and plain delays.
func (x *crossings) strayBits(n *netlist.Node, known map[*netlist.Node][]strayBit) (bits []strayBit) {
	if bits, ok := known[n]; ok || len(x.sourcesOf(n)) == 0 {
		return bits
	}
	known[n] = nil
	operands := x.operands(n)
	if n.Op == netlist.Reg {
		from := n.Next.Origin()
		for from.Op == netlist.Slice || from.Op == netlist.Not {
			from = from.Args[0].Origin()
		}
		switch {
		case from.Op != netlist.Reg || len(x.sourcesOf(n.Next)) == 0:
		case x.sources[from][0].clock == x.sources[n][0].clock:
			operands = []*netlist.Node{n.Next}
		case isSynchroniser(n) && from.Width > 1 && x.sources[n][0].allowed&Crossing == 0:
			bits = []strayBit{{from, n}}
		}
	}
	for _, operand := range operands {
		for _, bit := range x.strayBits(operand, known) {
			if !slices.Contains(bits, bit) {
				bits = append(bits, bit)
			}
		}
	}
	known[n] = bits
	return bits
}
