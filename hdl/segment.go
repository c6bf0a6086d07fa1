package hdl

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// A signal that is Set in slices is cut at their ends. Each segment is resolved like a signal of its own, and then
// they are joined again.

// span is some bits of a signal.
type span struct{ low, width int }

func (s span) end() int                 { return s.low + s.width }
func (s span) covers(other span) bool   { return s.low <= other.low && other.end() <= s.end() }
func (s span) overlaps(other span) bool { return s.low < other.end() && other.low < s.end() }

// sliceSet is a Set of part of a signal.
type sliceSet struct {
	span
	at *position
}

// viewed returns the signal of which n is a slice or a change of sign, and the bits of it.
func (n *node) viewed() (*node, span) {
	bits := span{0, n.typ.width}
	for n.kind == alias || n.kind == expression && n.op == netlist.Slice {
		n, bits.low = n.args[0], bits.low+n.low
	}
	return n, bits
}

// segmentsOf returns the segments of a signal, the lowest first. Those of a register read as its present bits.
func (c *checker) segmentsOf(target *node) []*node {
	if c.segments[target] == nil {
		cuts := []int{0, target.typ.width}
		for _, s := range target.sliceSets {
			cuts = append(cuts, s.low, s.end())
		}
		slices.Sort(cuts)
		cuts = slices.Compact(cuts)
		for i, low := range cuts[:len(cuts)-1] {
			segment := &node{kind: target.kind, typ: U(cuts[i+1] - low), module: target.module, low: low}
			segment.declaration, segment.args = target.declaration, []*node{target}
			c.segments[target] = append(c.segments[target], segment)
		}
	}
	return c.segments[target]
}

// assign makes a statement the driver of what it sets.
func (s *scopedDrivers) assign(st statement) {
	if st.target.sliceSets == nil {
		s.drivers[st.target] = st.value
		return
	}
	for _, segment := range s.checker.segmentsOf(st.target) {
		if st.bits.covers(span{segment.low, segment.typ.width}) {
			s.drivers[segment] = Signal{n: st.value}.Slice(segment.low-st.bits.low, segment.typ.width).n
		}
	}
}

// joinSegments gives a signal the driver that its segments make. It returns the bits of one that has none.
func (c *checker) joinSegments(target *node) (gap span) {
	var parts []Signal
	for _, segment := range slices.Backward(c.segmentsOf(target)) {
		driver := (&scopedDrivers{drivers: c.drivers}).of(segment)
		if driver == nil {
			return span{segment.low, segment.typ.width}
		}
		parts = append(parts, Signal{n: driver})
	}
	c.drivers[target] = Cat(parts...).n
	return span{}
}
