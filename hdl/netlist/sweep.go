package netlist

import "slices"

// Sweep removes the signals, statements and memories on which no output, instance, check or kept signal depends.
// It adds the clock and the reset to the ports if they are needed, and otherwise drops them.
func (m *Module) Sweep() { m.sweep(func(mem *Memory) *Memory { return mem }) }

// sweep changes nothing that m refers to, except the memories that own returns.
func (m *Module) sweep(own func(*Memory) *Memory) {
	s := sweeper{module: m, live: map[*Node]bool{}, memories: map[*Memory]bool{}, needs: map[*Node][]*Node{}}
	s.collect(m.Body, nil)
	for _, mem := range m.Memories {
		for _, p := range mem.Ports {
			if p.ReadData != nil {
				s.needs[p.ReadData] = []*Node{p.Address, p.ReadEnable}
				for _, f := range p.Forwards() {
					s.needs[p.ReadData] = append(s.needs[p.ReadData], f.When, f.Data)
				}
			}
		}
	}
	for _, p := range m.Ports {
		s.mark(p.Node)
	}
	for _, instance := range m.Instances {
		for _, c := range instance.Connections {
			s.mark(c.Node)
		}
	}
	for _, check := range m.Checks {
		s.mark(m.Clock, check.Holds)
	}
	for _, p := range m.Prints {
		s.mark(append(p.Operands(), m.Clock)...)
	}
	for _, pad := range m.Pads {
		s.mark(pad.Inside.Enable, pad.Inside.Value)
	}
	s.mark(m.Kept...)

	m.Signals = slices.DeleteFunc(slices.Clone(m.Signals), func(n *Node) bool { return !s.live[n] })
	m.Body = Prune(m.Body, func(n *Node) bool { return s.live[n] })
	m.Memories = slices.DeleteFunc(slices.Clone(m.Memories), func(mem *Memory) bool { return !s.memories[mem] })
	for at, mem := range m.Memories {
		mem = own(mem)
		m.Memories[at], mem.Ports = mem, slices.Clone(mem.Ports)
		for i, p := range mem.Ports {
			if !s.live[p.ReadData] {
				mem.Ports[i].ReadEnable, mem.Ports[i].ReadData = nil, nil
			}
		}
		mem.Ports = slices.DeleteFunc(mem.Ports, func(p MemoryPort) bool { return p.ReadData == nil && p.WriteData == nil })
	}
	for _, implicit := range []**Node{&m.Reset, &m.Clock} {
		if !s.live[*implicit] {
			*implicit = nil
		} else if (*implicit).Op == Input {
			m.Ports = slices.Insert(m.Ports, 0, Port{Node: *implicit})
		}
	}
}

type sweeper struct {
	module   *Module
	live     map[*Node]bool
	memories map[*Memory]bool
	needs    map[*Node][]*Node // the values and conditions that set a register
}

func (s *sweeper) collect(body []Statement, conditions []*Node) {
	for _, st := range body {
		if st.Target != nil {
			s.needs[st.Target] = append(append(s.needs[st.Target], st.Value), conditions...)
		}
		guards := slices.Clip(conditions)
		for _, arm := range st.Arms {
			guards = append(guards, arm.Condition)
			s.collect(arm.Body, guards)
		}
	}
}

func (s *sweeper) mark(nodes ...*Node) {
	for _, n := range nodes {
		if n == nil || s.live[n] {
			continue
		}
		s.live[n] = true
		s.mark(n.Args...)
		if n.Op == Reg {
			s.mark(s.module.ClockOf(n), n.Next)
			s.mark(s.needs[n]...)
			if n.Resets {
				s.mark(s.module.Reset)
			}
		}
		if n.Memory != nil && !s.memories[n.Memory] {
			s.memories[n.Memory] = true
			for _, p := range n.Memory.Ports {
				if p.WriteData != nil {
					s.mark(append(p.WriteOperands(), s.module.Clock)...)
				}
			}
		}
	}
}

// Prune returns the statements that assign the chosen registers.
func Prune(body []Statement, chosen func(register *Node) bool) []Statement {
	var kept []Statement
	for _, st := range body {
		needed := 0
		st.Arms = slices.Clone(st.Arms)
		for i := range st.Arms {
			if st.Arms[i].Body = Prune(st.Arms[i].Body, chosen); len(st.Arms[i].Body) > 0 {
				needed = i + 1
			}
		}
		if st.Arms = st.Arms[:needed]; needed > 0 || st.Target != nil && chosen(st.Target) {
			kept = append(kept, st)
		}
	}
	return kept
}
