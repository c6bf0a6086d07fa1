package hdl

import "cmp"

// Child adds an instance of a new module. Children that turn out identical are printed as one Verilog module, and
// different ones of the same name get a suffix. An If of the parent has no effect on the child.
func (m *Module) Child(instanceName, moduleName string) *Module {
	m.ignoresIfs("child", instanceName)
	c := newModule(instanceName, moduleName, m.tree)
	c.parent, c.parentSection, c.parentScope = m, m.section, m.scope
	c.clock.source, c.reset.source = m.clock, m.reset
	m.children = append(m.children, c)
	return c
}

// ClockedBy takes the clock and the reset of a child from signals of its parent, and those of a top from its own,
// in place of the ports clk and rst. An inverted clock acts at the falling edge, and an inverted reset is active low.
func (m *Module) ClockedBy(clock, reset Signal) {
	m.feed(m.clock, clock)
	m.feed(m.reset, reset)
}

// ResetBy is ClockedBy for the reset alone.
func (m *Module) ResetBy(reset Signal) { m.feed(m.reset, reset) }

func (m *Module) feed(implicit *node, source Signal) {
	m.ignoresIfs("input", implicit.name)
	source = condition(implicit.name, source)
	switch _, bad := meet(cmp.Or(m.parent, m), source); {
	case bad.Exists():
	case m.parent != nil:
		implicit.source = source.n
	case source.n != implicit:
		implicit.kind, implicit.args, implicit.site = named, []*node{source.n}, m.site()
	}
}

func (m *Module) fromParent(signals ...Signal) (parent *Module, bad Signal) {
	if m.parent == nil {
		return nil, poison(m, "%s is a top module and has no parent to connect to", m.name)
	}
	return meet(m.parent, signals...)
}

// In gives child an input port for each signal of a value of its parent, and returns the value as the child sees it.
func In[T any](child *Module, name string, value T) T {
	child.ignoresIfs("input", name)
	return Map(value, func(f Field) Signal {
		if _, bad := child.fromParent(f.Signal); bad.Exists() {
			return bad
		}
		return child.declare(inputPort, name+f.Suffix, f.Signal.Type()).with(func(n *node) {
			n.source = f.Signal.n
			child.ports = append(child.ports, port{inner: n})
		})
	})
}

// Out gives child an output port for each signal of one of its values, and returns the value as the parent sees it.
func Out[T any](child *Module, name string, value T) T {
	child.ignoresIfs("output", name)
	return Map(value, func(f Field) Signal {
		parent, bad := child.fromParent()
		if bad.Exists() {
			return bad
		}
		inner := child.label(name+f.Suffix, f.Signal)
		if inner.isPoisoned() {
			return inner
		}
		return parent.declare(childOutput, child.instance+"_"+name+f.Suffix, inner.Type()).with(func(n *node) {
			n.source = inner.n
			child.ports = append(child.ports, port{inner: inner.n, outer: n})
		})
	})
}
