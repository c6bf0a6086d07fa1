package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// findClock returns the one input that clocks the design, which is nil for pure logic, or says why the design cannot be simulated.
func findClock(top *netlist.Module) (*netlist.Node, error) {
	var clock *netlist.Node
	for path, m := range top.All() {
		where := strings.Join(append([]string{top.Name}, path...), ".")
		for _, instance := range m.Instances {
			if instance.Module == nil {
				return nil, fmt.Errorf("cannot simulate the black box %s in %s", instance.BlackBox, where)
			}
		}
		if !isClocked(m) {
			continue
		}
		origin := m.Clock.Origin()
		if origin.Op != netlist.Input {
			return nil, fmt.Errorf("cannot simulate %s: its clock is made by logic, and only an input can be the clock", where)
		}
		if clock != nil && origin != clock {
			return nil, fmt.Errorf("cannot simulate %s: it is clocked by %s, other parts by %s, and there can be only one clock",
				where, origin.Name, clock.Name)
		}
		clock = origin
	}
	if clock != nil && readsAsData(top, clock) {
		return nil, fmt.Errorf("cannot simulate %s: it uses its clock %s as data", top.Name, clock.Name)
	}
	return clock, nil
}

func isClocked(m *netlist.Module) bool {
	return slices.ContainsFunc(m.Named(), func(n *netlist.Node) bool { return n.Op == netlist.Reg }) ||
		slices.ContainsFunc(m.Memories, func(mem *netlist.Memory) bool { return len(mem.Ports) > 0 })
}

// readsAsData reports whether any register, memory or output depends on the value of the clock.
func readsAsData(top *netlist.Module, clock *netlist.Node) bool {
	seen := map[*netlist.Node]bool{}
	var visit func(*netlist.Node)
	visit = func(n *netlist.Node) {
		if n != nil && !seen[n.Origin()] {
			n = n.Origin()
			seen[n] = true
			for _, arg := range n.Args {
				visit(arg)
			}
		}
	}
	for _, p := range top.Ports {
		if p.IsOutput {
			visit(p.Node)
		}
	}
	for _, m := range top.All() {
		for _, n := range m.Named() {
			visit(n.Next)
		}
		for _, mem := range m.Memories {
			for _, p := range mem.Ports {
				visit(p.Address)
				visit(p.WriteEnable)
				visit(p.WriteData)
			}
		}
	}
	return seen[clock]
}
