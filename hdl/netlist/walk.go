package netlist

import (
	"iter"
	"slices"
)

// Named returns the module's ports and signals.
func (m *Module) Named() []*Node {
	nodes := make([]*Node, 0, len(m.Ports)+len(m.Signals))
	for _, p := range m.Ports {
		nodes = append(nodes, p.Node)
	}
	return append(nodes, m.Signals...)
}

// Roots returns the named nodes, and each use of a node by a statement, a memory port, a check or an instance.
func (m *Module) Roots() []*Node {
	roots := appendUses(m.Named(), m.Body)
	for _, mem := range m.Memories {
		for _, p := range mem.Ports {
			roots = append(append(roots, p.WriteOperands()...), p.ReadEnable)
			for _, f := range p.Forwards() {
				roots = append(roots, f.When, f.Data)
			}
		}
	}
	for _, check := range m.Checks {
		roots = append(roots, check.Holds)
	}
	for _, p := range m.Prints {
		roots = append(roots, p.Operands()...)
	}
	for _, instance := range m.Instances {
		for _, c := range instance.Connections {
			roots = append(roots, c.Node)
		}
	}
	return slices.DeleteFunc(roots, func(n *Node) bool { return n == nil })
}

func appendUses(uses []*Node, body []Statement) []*Node {
	for _, st := range body {
		uses = append(uses, st.Value)
		for _, arm := range st.Arms {
			uses = appendUses(append(uses, arm.Condition), arm.Body)
		}
	}
	return uses
}

// All yields m and every module below it, each with the instance names that lead to it from m.
func (m *Module) All() iter.Seq2[[]string, *Module] {
	return func(yield func([]string, *Module) bool) { m.walk(nil, yield) }
}

func (m *Module) walk(path []string, yield func([]string, *Module) bool) bool {
	if !yield(path, m) {
		return false
	}
	for _, instance := range m.Instances {
		if instance.Module != nil && !instance.Module.walk(append(slices.Clip(path), instance.Name), yield) {
			return false
		}
	}
	return true
}

// Origin follows wires and ports back to what drives n.
func (n *Node) Origin() *Node {
	for {
		switch {
		case n.Op == Wire:
			n = n.Args[0]
		case n.Source != nil:
			n = n.Source
		default:
			return n
		}
	}
}
