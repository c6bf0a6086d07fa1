package hdl

import "slices"

// Conditional is an If that can be continued. Among the Sets around it, an arm ranks where its If stands.
type Conditional struct {
	module *Module
	parent *block
	arms   []arm
}

type arm struct {
	cond *node // nil for Else
	body *block
	site
}

// If runs body at once, and makes the Sets, memory writes, state changes and assertions in it depend on cond.
func (m *Module) If(cond Signal, body func()) *Conditional {
	c := &Conditional{module: m, parent: m.scope}
	m.scope.statements = append(m.scope.statements, statement{chain: c, section: m.section})
	return c.ElseIf(cond, body)
}

// ElseIf adds an arm that applies if cond is set and no earlier condition is.
func (c *Conditional) ElseIf(cond Signal, body func()) *Conditional {
	cond = condition("the condition of If", cond)
	if _, bad := meet(c.module, cond); bad.Exists() {
		cond = False
	}
	c.add(cond.n, body)
	return c
}

// Else adds the arm that applies if no other does.
func (c *Conditional) Else(body func()) { c.add(nil, body) }

func (c *Conditional) add(cond *node, body func()) {
	m := c.module
	if c.hasElse() {
		m.Errorf("this If already has an Else")
	}
	if !c.parent.within(m.scope) {
		m.Errorf("this arm continues an If that stands elsewhere, so the If that is open here has no power over it")
	}
	b := &block{parent: c.parent, chain: c}
	c.arms = append(c.arms, arm{cond, b, m.site()})
	m.enter(b, append(slices.Clip(m.tree.open), b), body)
}

func (c *Conditional) hasElse() bool { return len(c.arms) > 0 && c.arms[len(c.arms)-1].cond == nil }

func (m *Module) enter(b *block, open []*block, body func()) {
	outerScope, outerOpen := m.scope, m.tree.open
	m.scope, m.tree.open = b, open
	body()
	m.scope, m.tree.open = outerScope, outerOpen
}

// always runs body outside every If.
func (m *Module) always(body func()) { m.enter(m.body, nil, body) }

// enabled returns the condition under which statements made now apply.
func (m *Module) enabled() Signal {
	enabled := True
	for b := m.scope; b.chain != nil; b = b.parent {
		taken := True
		for _, a := range b.chain.arms {
			if a.body != b {
				taken = taken.AndNot(Signal{n: a.cond})
				continue
			}
			if a.cond != nil {
				taken = taken.And(Signal{n: a.cond})
			}
			break
		}
		enabled = taken.And(enabled)
	}
	return enabled
}

// obeysIfs reports a statement of m, described by a clause such as "x is set", that is made inside another module's If.
func (m *Module) obeysIfs(clause string) bool {
	for _, b := range m.tree.open {
		switch owner := b.chain.module; {
		case owner == m || m.wasMadeIn(b): // that has had its warning
		case m.under(owner):
			m.warnf(DroppedCondition, "%s inside an If of %s, which has no effect on a child; bring the condition In", clause, owner.Path())
		default:
			m.Errorf("%s inside an If of %s, which has no power over it", clause, owner.Path())
			return false
		}
	}
	return true
}

// ignoresIfs warns if something that works in every cycle is made inside an If.
func (m *Module) ignoresIfs(what, name string) {
	if slices.ContainsFunc(m.tree.open, func(b *block) bool { return !m.wasMadeIn(b) }) {
		m.warnf(DroppedCondition, "the %s %s works in every cycle, whatever If is open; make it outside", what, name)
	}
}

func (m *Module) wasMadeIn(b *block) bool {
	return m != nil && (m.parentScope.within(b) || m.parent.wasMadeIn(b))
}

// under reports whether m is outer or one of its descendants.
func (m *Module) under(outer *Module) bool { return m != nil && (m == outer || m.parent.under(outer)) }
