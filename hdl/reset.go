package hdl

import "github.com/tourmaline-hdl/tourmaline/hdl/netlist"

// ResetAsync makes the module's reset act at once, and not at the next edge of the clock. It holds for the children
// that share that reset, too. The reset must still end in step with the clock, which cdc.AsyncReset sees to.
func (m *Module) ResetAsync() {
	s := m.site()
	m.asyncReset = &s
}

// asyncResetSite returns the ResetAsync that holds for the module, if any does.
func (m *Module) asyncResetSite() *site {
	if m.asyncReset == nil && m.parent != nil && m.reset.source == m.parent.reset {
		return m.parent.asyncResetSite()
	}
	return m.asyncReset
}

// checkAsyncResets warns of logic in front of an asynchronous reset, since a glitch there is a reset.
func (l *lowering) checkAsyncResets() {
	if s := l.from.asyncReset; s != nil && l.to.Reset != nil {
		source := netlist.EdgeOf(l.to.Reset).Source
		if source.Op == netlist.Slice {
			source = source.Args[0].Origin()
		}
		if len(source.Args) > 0 {
			l.warnings.add(l.from, *s, Crossing, "this asynchronous reset comes from logic, which can glitch; register it first")
		}
	}
	for _, child := range l.children {
		child.checkAsyncResets()
	}
}
