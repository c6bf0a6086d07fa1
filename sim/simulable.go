package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// interfaceOf returns Sources without files, or says why the design cannot be simulated.
func interfaceOf(design *hdl.Design) (Sources, error) {
	top := design.Netlist()
	s := Sources{Top: top.Name, portClocks: map[string]string{}, resets: resetInputs(top)}
	edges, data := top.Edges(), stateInputs(top)
	s.pads, s.needsEveryInput = top.Pads, len(top.Triggers()) > len(edges) || len(top.Pads)+len(printsOf(top)) > 0
	for _, p := range top.Ports {
		if p.Pad != nil {
			continue
		}
		s.Ports = append(s.Ports, hdl.Port{Name: p.Name, Type: typeOf(p.Node), IsOutput: p.IsOutput})
		s.portClocks[p.Name] = design.ClockOf(p.Name)
		if p.Node != top.Clock && !slices.ContainsFunc(edges, func(e netlist.Edge) bool { return e.Source == p.Node }) {
			continue
		}
		switch {
		case data[p.Node]:
			return Sources{}, fmt.Errorf("cannot simulate %s: it stores its clock %s as data, which is a race", top.Name, p.Name)
		case s.Clock == "":
			s.Clock = p.Name
		default:
			s.otherClocks = append(s.otherClocks, p.Name)
		}
	}
	return s, nil
}

func typeOf(n *netlist.Node) hdl.Type {
	if n.Signed {
		return hdl.S(n.Width)
	}
	return hdl.U(n.Width)
}

// stateInputs returns all that registers and memories depend on within a cycle.
func stateInputs(top *netlist.Module) map[*netlist.Node]bool {
	seen := map[*netlist.Node]bool{}
	var visit func(...*netlist.Node)
	visit = func(nodes ...*netlist.Node) {
		for _, n := range nodes {
			if n != nil && !seen[n.Origin()] {
				seen[n.Origin()] = true
				visit(n.Origin().Args...)
			}
		}
	}
	for _, m := range top.All() {
		for _, n := range m.Named() {
			visit(n.Next)
		}
		for _, mem := range m.Memories {
			for _, p := range mem.Ports {
				visit(p.WriteOperands()...)
			}
		}
	}
	return seen
}

// eachBlackBox calls visit with every black box, and names the one at which that fails.
func eachBlackBox(top *netlist.Module, visit func(box *netlist.Instance) error) error {
	for path, m := range top.All() {
		for _, instance := range m.Instances {
			if instance.Module != nil {
				continue
			}
			if err := visit(instance); err != nil {
				return fmt.Errorf("cannot simulate the black box %s in %s: %w", instance.BlackBox, pathOf(top, path), err)
			}
		}
	}
	return nil
}

func pathOf(top *netlist.Module, instances []string) string {
	return strings.Join(append([]string{top.Name}, instances...), ".")
}
