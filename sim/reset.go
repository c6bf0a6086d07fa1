package sim

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Reset holds the input rst high for one cycle. In a design without rst, it does the like with every input that
// resets a module, such as an active-low aresetn, until each clock has had an edge, and leaves them inactive.
// It does nothing to a design that no input resets.
func Reset(s Simulator) error {
	resets, cycles := []resetInput{{"rst", true}}, uint64(1)
	if rst, err := s.Port("rst"); err != nil || rst.IsOutput {
		own := unwrap(s)
		if own == nil || len(own.resets) == 0 {
			return s.Err()
		}
		resets = own.resets
		for _, c := range own.clocks[1:] {
			cycles = max(cycles, uint64((c.edgeAfter(own.now, true)-own.now)/own.clocks[0].Period)+2)
		}
	}
	for _, reset := range resets {
		p, err := s.Port(reset.port)
		if err != nil {
			return err
		}
		s.Set(p, level(reset.activeHigh))
		defer s.Set(p, level(!reset.activeHigh))
	}
	_, err := s.RunUntil(cycles)
	return err
}

// resetInput is an input of the top that resets some module.
type resetInput struct {
	port       string
	activeHigh bool
}

func resetInputs(top *netlist.Module) (inputs []resetInput) {
	// find collects the inputs that are enough to give n a level.
	var find func(n *netlist.Node, high bool)
	find = func(n *netlist.Node, high bool) {
		switch n = n.Origin(); {
		case n.Op == netlist.Not:
			find(n.Args[0], !high)
		case n.Op == netlist.Or && high, n.Op == netlist.And && !high:
			find(n.Args[0], high)
			find(n.Args[1], high)
		case n.Op == netlist.Input && n.Pad == nil &&
			!slices.ContainsFunc(inputs, func(r resetInput) bool { return r.port == n.Name }):
			inputs = append(inputs, resetInput{n.Name, high})
		}
	}
	for _, m := range top.All() {
		if m.Reset != nil {
			find(m.Reset, true)
		}
	}
	return inputs
}
