package hdl

// Domain is a clock and the reset that goes with it. It is a bundle, so [In] and [Out] carry it between
// modules. All the registers of a module are in one domain. Package cdc has the parts that join two.
type Domain struct{ Clock, Reset Signal }

// Domain returns the module's implicit clock and reset.
func (m *Module) Domain() Domain { return Domain{m.Clock(), m.Reset()} }

// DomainInput declares the inputs NAME_clk and NAME_rst of the top module.
func (m *Module) DomainInput(name string) Domain {
	return Domain{m.Input(name+"_clk", Bit), m.Input(name+"_rst", Bit)}
}

// ChildIn is Child for a module that runs in the given domain of m.
func (m *Module) ChildIn(d Domain, instanceName, moduleName string) *Module {
	c := m.Child(instanceName, moduleName)
	c.ClockedBy(d.Clock, d.Reset)
	return c
}
