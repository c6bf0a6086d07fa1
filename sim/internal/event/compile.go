package event

import (
	"cmp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Compile returns a machine at power-on, and the place of each named node, clock, check, print, pad and pin.
// The machine numbers edges as top.Triggers does.
func Compile(top *netlist.Module) (*Machine, map[*netlist.Node]Signal) {
	f, edges := flatten(top), top.Triggers()
	s := &scheduler{graph: f.graph}
	live, probed := observed(top)
	for _, n := range live {
		s.roots = append(s.roots, f.vector(n).words...)
	}
	for _, n := range probed {
		f.vector(n)
	}
	var allHold []ref
	for _, edge := range edges {
		allHold = append(allHold, f.allHold(top, edge))
	}
	s.roots = slices.Concat(s.roots, allHold, f.writes)
	for r := range f.terms {
		if next, ok := f.next[ref(r)]; ok {
			f.terms[r] = term{op: opCopy, a: next}
			s.roots = append(s.roots, ref(r))
		}
	}
	s.countReaders()
	s.fuse()
	s.countReaders()
	m := s.layOut()
	m.columns = f.columns
	for i, edge := range edges {
		m.domains = append(m.domains, domain{s.membersOf(edge, m.edge), s.slots[allHold[i]]})
	}

	signals := map[*netlist.Node]Signal{}
	for _, n := range slices.Concat(live, probed) {
		var signal Signal
		for _, r := range f.vector(n).words {
			signal.slots = append(signal.slots, s.slots[r])
			signal.shadowed = signal.shadowed || s.readers[r] == 0
		}
		signals[n] = signal
	}
	return m, signals
}

// observed returns the nodes that are read all the time, and those that are read on demand.
func observed(top *netlist.Module) (live, probed []*netlist.Node) {
	for _, p := range top.Ports {
		live = append(live, p.Node)
	}
	for _, edge := range top.Triggers() {
		live = append(live, edge.Source)
	}
	for _, pad := range top.Pads {
		live = append(live, pad.Clash, pad.Inside.Enable, pad.Inside.Value, pad.Outside.Enable, pad.Outside.Value)
	}
	for _, m := range top.All() {
		for _, p := range m.Prints {
			live = append(live, p.Operands()...)
		}
		probed = append(probed, m.Named()...)
		for _, check := range m.Checks {
			probed = append(probed, check.Holds)
		}
		for _, instance := range m.Instances {
			for _, c := range instance.Connections {
				if instance.Module == nil {
					live = append(live, c.Node)
				}
			}
		}
	}
	return live, probed
}

type scheduler struct {
	*graph
	roots   []ref // the ports, and all that runs at the clock edge
	readers []int // a root counts as read
	slots   []slot
}

func (s *scheduler) atEdge(r ref) bool {
	_, isRegister := s.next[r]
	return isRegister || s.terms[r].op == opWrite
}

func (s *scheduler) isLogic(r ref) bool { return s.terms[r].op != opState && !s.atEdge(r) }

func (t term) operands() []ref {
	operands := []ref{t.a, t.b, t.c}
	slices.Sort(operands)
	return slices.Compact(operands)
}

func (s *scheduler) countReaders() {
	s.readers = make([]int, len(s.terms))
	for stack := slices.Clone(s.roots); len(stack) > 0; {
		r := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if s.readers[r]++; s.readers[r] == 1 {
			stack = append(stack, s.terms[r].operands()...)
		}
	}
}

// fuse lets an instruction do the work of an operand that nothing else reads.
func (s *scheduler) fuse() {
	private := func(r ref, op opcode) bool { return s.terms[r].op == op && s.readers[r] == 1 && s.isLogic(r) }
	for r := range s.terms {
		t := &s.terms[r]
		switch {
		case t.op == opMux && private(t.b, opRead) && s.terms[t.b].b == s.constants[1]:
			*t = term{opRead, s.terms[t.b].immediate, s.terms[t.b].a, t.a, t.c}
		case t.op == opAnd && private(t.a, opAnd) && s.terms[t.a].b == s.terms[t.a].c:
			*t = term{op: opAnd, a: s.terms[t.a].a, b: s.terms[t.a].b, c: t.b}
		case t.op == opOr && private(t.a, opOr) && s.terms[t.a].c == zero:
			*t = term{op: opOr, a: s.terms[t.a].a, b: s.terms[t.a].b, c: t.b}
		}
	}
	for r, next := range s.next {
		if private(next, s.terms[next].op) {
			s.terms[r] = s.terms[next]
		}
	}
}

// layOut gives each term a slot: first the levels of logic and the edge, each from a new word of the bitmap, then the rest.
func (s *scheduler) layOut() *Machine {
	var levels [][]ref
	var edge, shadow, states []ref
	depth := make([]int, len(s.terms))
	for i, t := range s.terms {
		switch r := ref(i); {
		case t.op == opState:
			states = append(states, r)
		case s.atEdge(r):
			edge = append(edge, r)
		case s.readers[r] == 0:
			shadow = append(shadow, r)
		default:
			below := max(depth[t.a], depth[t.b], depth[t.c])
			if below == len(levels) {
				levels = append(levels, nil)
			}
			depth[r], levels[below] = below+1, append(levels[below], r)
		}
	}

	m := &Machine{memories: s.memories}
	s.slots = make([]slot, len(s.terms))
	largest := 0
	for _, members := range append(levels, edge) {
		slices.SortStableFunc(members, func(a, b ref) int { return cmp.Compare(s.terms[a].op, s.terms[b].op) })
		first := uint32(len(m.pending))
		m.pending = append(m.pending, make([]uint64, (len(members)+63)/64)...)
		for i, r := range members {
			s.slots[r] = 64*first + slot(i)
			m.pending[s.slots[r]/64] |= 1 << (i % 64)
		}
		m.logic = append(m.logic, level{first, uint32(len(m.pending))})
		largest = max(largest, len(members))
	}
	m.logic, m.edge = m.logic[:len(levels)], m.logic[len(levels)]
	m.batch, m.results = make([]slot, largest), make([]uint64, largest)

	size := 64 * len(m.pending)
	for i, r := range slices.Concat(shadow, states) {
		s.slots[r] = slot(size)
		if size++; i < len(shadow) {
			m.shadow = append(m.shadow, s.slots[r])
		}
	}
	m.values, m.program = make([]uint64, size), make([]instruction, size)
	for r, t := range s.terms {
		m.values[s.slots[r]] = s.initial[ref(r)]
		m.program[s.slots[r]] = instruction{s.slots[t.a], s.slots[t.b], s.slots[t.c], t.immediate<<8 | uint32(t.op)}
	}
	s.link(m, slices.Concat(append(levels, edge)...))
	return m
}

// link records which of the scheduled terms, given in the order of their slots, read each value.
func (s *scheduler) link(m *Machine, scheduled []ref) {
	writers := map[uint32][]ref{}
	for _, r := range s.writes {
		writers[s.terms[r].immediate] = append(writers[s.terms[r].immediate], r)
	}
	marks := make([][]mark, len(m.values))
	m.ports = make([][]slot, len(m.memories))
	for _, r := range scheduled {
		t, at := s.terms[r], s.slots[r]
		operands := t.operands()
		if t.op == opRead || t.op == opWrite {
			m.ports[t.immediate] = append(m.ports[t.immediate], at)
		}
		if t.op == opRead {
			operands = append(operands, writers[t.immediate]...)
		}
		for _, operand := range operands {
			list := &marks[s.slots[operand]]
			if len(*list) == 0 || (*list)[len(*list)-1].word != at/64 {
				*list = append(*list, mark{word: at / 64})
			}
			(*list)[len(*list)-1].bits |= 1 << (at % 64)
		}
	}
	for _, list := range marks {
		m.firstMark = append(m.firstMark, uint32(len(m.marks)))
		m.marks = append(m.marks, list...)
	}
	m.firstMark = append(m.firstMark, uint32(len(m.marks)))
}

// membersOf returns a bitmap of the instructions of a level that run at an edge.
func (s *scheduler) membersOf(edge netlist.Edge, l level) []uint64 {
	members := make([]uint64, l.end-l.first)
	for r, own := range s.edgesOf {
		if at := s.slots[r]; slices.Contains(own, edge) {
			members[at/64-l.first] |= 1 << (at % 64)
		}
	}
	return members
}
