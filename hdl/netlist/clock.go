package netlist

import (
	"cmp"
	"slices"
)

// Edge is the rising or the falling edge of a clock.
type Edge struct {
	Source  *Node // an input of the top, an output of a black box, or logic
	Falling bool
}

// EdgeOf follows a clock back through wires, ports and inverters, and returns the edge at which it rises.
func EdgeOf(clock *Node) Edge {
	edge := Edge{Source: clock.Origin()}
	for edge.Source.Op == Not {
		edge = Edge{edge.Source.Args[0].Origin(), !edge.Falling}
	}
	return edge
}

// ClockOf returns the clock of one of the module's registers.
func (m *Module) ClockOf(reg *Node) *Node { return cmp.Or(reg.Clock, m.Clock) }

// Edges returns each edge of a clock at which anything in m or below it acts.
func (m *Module) Edges() []Edge {
	var edges []Edge
	for _, module := range m.All() {
		for _, edge := range module.OwnEdges() {
			if !slices.Contains(edges, edge) {
				edges = append(edges, edge)
			}
		}
	}
	return edges
}

// ResetEdge returns the edge at which an asynchronous reset of the module's registers begins, if it has one.
func (m *Module) ResetEdge() (Edge, bool) {
	if !m.AsyncReset || !slices.ContainsFunc(m.Named(), func(n *Node) bool { return n.Resets }) {
		return Edge{}, false
	}
	return EdgeOf(m.Reset), true
}

// Triggers returns Edges, and after them those of the asynchronous resets in m or below it.
func (m *Module) Triggers() []Edge {
	edges := m.Edges()
	for _, module := range m.All() {
		if edge, ok := module.ResetEdge(); ok && !slices.Contains(edges, edge) {
			edges = append(edges, edge)
		}
	}
	return edges
}

// OwnEdges is Edges without the children. It may repeat an edge.
func (m *Module) OwnEdges() []Edge {
	var clocks []*Node
	for _, n := range m.Named() {
		if n.Op == Reg {
			clocks = append(clocks, m.ClockOf(n))
		}
	}
	isWritten := func(mem *Memory) bool {
		return slices.ContainsFunc(mem.Ports, func(p MemoryPort) bool { return p.WriteData != nil })
	}
	if len(m.Checks)+len(m.Prints) > 0 || slices.ContainsFunc(m.Memories, isWritten) {
		clocks = append(clocks, m.Clock)
	}
	for _, instance := range m.Instances {
		for _, c := range instance.Connections {
			if c.IsClock {
				clocks = append(clocks, c.Node)
			}
		}
	}
	var edges []Edge
	for _, clock := range slices.Compact(clocks) {
		edges = append(edges, EdgeOf(clock))
	}
	return edges
}
