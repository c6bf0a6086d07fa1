package hdl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// drivers holds, for each wire and register that is Set, one expression for all its Sets.
// It is nil for a wire that is not driven in every case.
type drivers map[*node]*node

// scopedDrivers is the drivers made by one block, on top of those made before it.
type scopedDrivers struct {
	drivers
	outer   *scopedDrivers
	checker *checker
}

func (s *scopedDrivers) of(target *node) *node {
	for ; s != nil; s = s.outer {
		if value, ok := s.drivers[target]; ok {
			return value
		}
	}
	switch {
	case target.kind != register:
		return nil
	case target.args != nil: // a segment
		return Signal{n: target.args[0]}.Slice(target.low, target.typ.width).n
	}
	return target
}

// run turns the statements of a block into multiplexers.
func (s *scopedDrivers) run(b *block) {
	for _, st := range b.statements {
		switch {
		case st.group != nil:
			s.run(st.group)
		case st.chain != nil:
			s.branch(st.chain.arms)
		default:
			s.assign(st)
		}
	}
}

func (s *scopedDrivers) branch(arms []arm) {
	if len(arms) == 0 {
		return
	}
	first := arms[0]
	if first.cond == nil {
		s.run(first.body)
		return
	}
	taken, skipped := &scopedDrivers{drivers{}, s, s.checker}, &scopedDrivers{drivers{}, s, s.checker}
	taken.run(first.body)
	skipped.branch(arms[1:])
	for target := range skipped.drivers {
		taken.drivers[target] = taken.of(target)
	}
	for target, a := range taken.drivers {
		b := skipped.of(target)
		switch {
		case a != nil && b != nil:
			a = &node{op: netlist.Mux, typ: target.typ, module: target.module, args: []*node{first.cond, a, b}}
		case target.scope.within(first.body): // a wire that exists only in this arm
		case slices.ContainsFunc(arms[1:], func(later arm) bool { return target.scope.within(later.body) }):
			a = b
		default:
			a = nil
		}
		s.drivers[target] = a
	}
}

// checker finds the mistakes that show only once a design is complete.
type checker struct {
	drivers  drivers
	mistakes []moduleMistake
	warnings warnings
	done     map[*node]bool // false while a node is on the path
	path     []*node
	segments map[*node][]*node
	pads     map[*Pad]*netlist.Pad
}

func (c *checker) report(n *node, at *position, format string, args ...any) {
	c.reportIn(n.module, at, format, args...)
}

func (c *checker) reportIn(m *Module, at *position, format string, args ...any) {
	c.mistakes = append(c.mistakes, moduleMistake{m, &mistake{at, fmt.Sprintf(format, args...)}})
}

// checkDrivers resolves the Sets of m and its descendants. A rejected Set leaves gaps that are not worth a message.
func (c *checker) checkDrivers(m *Module, reportGaps bool) {
	(&scopedDrivers{drivers: c.drivers, checker: c}).run(m.body)
	for _, n := range m.declared {
		gap := span{0, n.typ.width}
		if n.sliceSets != nil {
			gap = c.joinSegments(n)
		}
		switch {
		case n.kind != wire || c.drivers[n] != nil:
		case n.firstSet == nil:
			c.report(n, n.at, "the wire %s is never driven", n.name)
		case reportGaps:
			c.report(n, n.firstSet, "the wire %s is not driven in every case, which would make a latch; "+
				"set a default first, or add an Else", n.labelOf(gap))
		}
	}
	for _, child := range m.children {
		c.checkDrivers(child, reportGaps)
	}
}

func (c *checker) checkLoops(m *Module) {
	for _, n := range m.declared {
		c.visit(n)
	}
	for _, child := range m.children {
		c.checkLoops(child)
	}
}

func (c *checker) visit(n *node) {
	if n == nil || n.module == nil || n.kind == register {
		return
	}
	if done, seen := c.done[n]; seen {
		if !done {
			c.reportLoop(c.path[slices.Index(c.path, n):])
		}
		return
	}
	c.done[n] = false
	c.path = append(c.path, n)
	switch n.kind {
	case wire:
		c.visit(c.drivers[n])
	case inputPort, childOutput:
		c.visit(n.source)
		if n.pad != nil {
			c.visit(n.pad.enable)
			c.visit(n.pad.value)
		}
	}
	for _, arg := range n.args {
		c.visit(arg)
	}
	c.path = c.path[:len(c.path)-1]
	c.done[n] = true
}

func (c *checker) reportLoop(loop []*node) {
	// A loop is closed by a wire, unless a pad or the clock of a top closes it.
	start := max(slices.IndexFunc(loop, func(n *node) bool { return n.kind == wire }), 0)
	var steps []string
	for _, n := range slices.Concat(loop[start:], loop[:start+1]) {
		if n.declaration != nil {
			steps = append(steps, n.module.Path()+"."+n.name)
		}
	}
	first := loop[start]
	c.report(first, cmp.Or(first.firstSet, first.at), "combinational loop: %s", strings.Join(steps, " <- "))
}
