package hdl

import (
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// storage is a register, a memory or a black box, with its clock. An input of the top is storage without a clock.
type storage struct {
	*declaration
	module *Module
	clock  *netlist.Node
}

func (s storage) path() string { return s.module.Path() + "." + s.name }

// crossings finds the values that one clock launches and another captures.
type crossings struct {
	*checker
	clocks   map[*netlist.Node]bool
	sources  map[*netlist.Node][]storage // one for each clock and each input that a node depends on
	written  map[*netlist.Memory]storage
	boxes    map[*netlist.Node]*netlist.Instance // by output, those that may be mere logic
	captures []capture
	captors  map[*declaration]storage // an input belongs to the first clock that is found to capture it
	reported map[storage]bool         // a source, with the clock that captures it
}

// capture is a value that goes into storage.
type capture struct {
	value        *netlist.Node
	into         storage
	synchronises bool
}

// checkCrossings returns the clock of each port that has just one, or nil if the whole design has.
func (l *lowering) checkCrossings() map[string]string {
	x := crossings{
		checker: l.checker, clocks: map[*netlist.Node]bool{}, sources: map[*netlist.Node][]storage{},
		written: map[*netlist.Memory]storage{}, boxes: map[*netlist.Node]*netlist.Instance{},
		captors: map[*declaration]storage{}, reported: map[storage]bool{},
	}
	for _, edge := range l.to.Edges() {
		x.clocks[edge.Source] = true
	}
	if len(x.clocks) < 2 {
		return nil
	}
	for _, p := range l.from.ports {
		if p.inner.kind == inputPort {
			x.sources[l.ports[p.inner]] = []storage{{p.inner.declaration, l.from, nil}}
		}
	}
	if l.from.reset.kind == inputPort {
		x.sources[l.nodes[l.from.reset]] = []storage{{l.from.reset.declaration, l.from, nil}}
	}
	x.findStorage(l)
	for _, c := range x.captures {
		x.check(c)
	}
	x.checkReunions()
	return x.portClocks(l.to.Ports)
}

func (x *crossings) findStorage(l *lowering) {
	// The two edges of a clock are one domain.
	clocked := func(d *declaration, clock *netlist.Node) storage {
		return storage{d, l.from, netlist.EdgeOf(clock).Source}
	}
	live := map[*netlist.Node]bool{}
	for _, n := range l.to.Named() {
		live[n] = true
	}
	for _, d := range l.from.declared {
		switch n := l.nodes[d]; {
		case !live[n]:
		case d.kind != register && d.allowed&Crossing != 0 && n.Source == nil:
			x.sources[n] = nil
		case d.kind == register:
			s := clocked(d.declaration, l.to.ClockOf(n))
			x.sources[n] = []storage{s}
			if n.Clock == nil {
				x.captures = append(x.captures, capture{n.Next, s, isSynchroniser(n)})
			}
		}
	}
	for _, from := range l.from.memories {
		mem := l.memories[from]
		for _, p := range mem.Ports {
			if p.WriteData != nil && slices.Contains(l.to.Memories, mem) {
				x.written[mem] = clocked(from.declaration, l.to.Clock)
				x.feed(x.written[mem], p.WriteOperands()...)
			}
			if live[p.ReadData] && p.ReadData.Clock != nil {
				x.feed(x.sources[p.ReadData][0], p.Address, p.ReadEnable)
			}
		}
	}
	for i, box := range l.to.Instances[len(l.children):] {
		x.findBox(storage{l.from.blackBoxes[i].declaration, l.from, nil}, box)
	}
	for _, child := range l.children {
		x.findStorage(child)
	}
}

func isSynchroniser(n *netlist.Node) bool {
	return n.Width == 1 && slices.ContainsFunc(n.Attributes, func(a netlist.Attribute) bool {
		return strings.EqualFold(a.Name, "ASYNC_REG") && strings.EqualFold(a.Value, "TRUE")
	})
}

func (x *crossings) feed(into storage, values ...*netlist.Node) {
	for _, value := range values {
		x.captures = append(x.captures, capture{value: value, into: into})
	}
}

// findBox takes a black box with one declared clock for storage, and one that no clock reaches for logic.
// Of any other, such as a PLL or a vendor's FIFO, nothing is known.
func (x *crossings) findBox(s storage, box *netlist.Instance) {
	var clocks []*netlist.Node
	for _, c := range box.Connections {
		if source := netlist.EdgeOf(c.Node).Source; !c.IsOutput && x.clocks[source] && !slices.Contains(clocks, source) {
			if clocks = append(clocks, source); c.IsClock {
				s.clock = source
			}
		}
	}
	for _, c := range box.Connections {
		switch {
		case len(clocks) == 0 && c.IsOutput:
			x.boxes[c.Node] = box
		case len(clocks) != 1 || s.clock == nil || c.IsClock:
		case c.IsOutput:
			x.sources[c.Node] = []storage{s}
		default:
			x.feed(s, c.Node)
		}
	}
}

// operands returns what n is computed from within a cycle.
func (x *crossings) operands(n *netlist.Node) []*netlist.Node {
	if n.Source != nil {
		return []*netlist.Node{n.Source}
	}
	operands := slices.Clip(n.Args)
	if box := x.boxes[n]; box != nil {
		for _, c := range box.Connections {
			if !c.IsOutput {
				operands = append(operands, c.Node)
			}
		}
	}
	return operands
}

func (x *crossings) sourcesOf(n *netlist.Node) []storage {
	sources, known := x.sources[n]
	if known {
		return sources
	}
	x.sources[n] = nil // a black box may feed itself
	if mem, ok := x.written[n.Memory]; ok {
		sources = []storage{mem}
	}
	for _, operand := range x.operands(n) {
		for _, s := range x.sourcesOf(operand) {
			if s.allowed&Crossing == 0 && !slices.ContainsFunc(sources, s.standsFor) {
				sources = append(sources, s)
			}
		}
	}
	x.sources[n] = sources
	return sources
}

func (s storage) standsFor(other storage) bool {
	return s == other || s.clock != nil && s.clock == other.clock
}

func (x *crossings) check(c capture) {
	if c.into.allowed&Crossing != 0 || c.synchronises && !x.mayGlitch(c.value, c.into.clock) {
		return
	}
	for _, source := range x.sourcesOf(c.value) {
		key := storage{source.declaration, source.module, c.into.clock}
		if source.clock == c.into.clock || source.allowed&Crossing != 0 || x.reported[key] {
			continue
		}
		report := func(format string, args ...any) {
			x.reported[key] = true
			x.warnings.add(c.into.module, c.into.site, Crossing, format, args...)
		}
		first, isCaptured := x.captors[source.declaration]
		switch {
		case source.clock != nil && c.synchronises:
			report("the synchroniser %s is fed by logic, which can glitch, from %s (%v); register it on the clock %s first",
				c.into.name, source.path(), source.at, source.clock.Name)
		case source.clock != nil:
			report("%s, on the clock %s, takes %s (%v), on the clock %s, without a synchroniser; see package cdc",
				c.into.name, c.into.clock.Name, source.path(), source.at, source.clock.Name)
		case c.synchronises:
		case !isCaptured:
			x.captors[source.declaration] = c.into
		case first.clock != c.into.clock:
			report("%s, on the clock %s, takes the input %s without a synchroniser, and so does %s (%v), on the clock %s; see package cdc",
				c.into.name, c.into.clock.Name, source.name, first.path(), first.at, first.clock.Name)
		}
	}
}

// mayGlitch reports whether n combines several bits that other clocks launch.
func (x *crossings) mayGlitch(n, clock *netlist.Node) bool {
	foreign := slices.DeleteFunc(slices.Clone(x.operands(n)), func(operand *netlist.Node) bool {
		return !slices.ContainsFunc(x.sourcesOf(operand), func(s storage) bool { return s.clock != nil && s.clock != clock })
	})
	switch {
	case len(foreign) != 1:
		return len(foreign) > 1 || n.Op == netlist.Read
	case n.Op == netlist.Slice:
		return len(foreign[0].Origin().Args) > 0
	}
	return foreign[0].Width > 1 || x.boxes[n] == nil && x.mayGlitch(foreign[0], clock)
}

func (x *crossings) portClocks(ports []netlist.Port) map[string]string {
	clockOf := map[string]string{}
	for _, p := range ports {
		var clocks []string
		for _, source := range x.sourcesOf(p.Node) {
			if source.clock == nil {
				source = x.captors[source.declaration]
			}
			if source.clock != nil {
				clocks = append(clocks, source.clock.Name)
			}
		}
		if clocks = slices.Compact(clocks); len(clocks) == 1 {
			clockOf[p.Name] = clocks[0]
		}
	}
	return clockOf
}
