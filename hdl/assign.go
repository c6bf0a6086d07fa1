package hdl

// block is a list of statements: a module's body, or the body of an arm.
type block struct {
	statements []statement
	parent     *block
	chain      *Conditional // that this is an arm of
}

// statement is one of an assignment, an if-else chain, and a block that may still grow.
type statement struct {
	target, value *node
	chain         *Conditional
	group         *block
	section       string
}

func (m *Module) assign(b *block, target, value *node) {
	b.statements = append(b.statements, statement{target: target, value: value, section: m.section})
}

// within reports whether b is outer or lies inside it.
func (b *block) within(outer *block) bool {
	for b != nil && b != outer {
		b = b.parent
	}
	return b != nil
}

// excludes reports whether two blocks lie in different arms of one chain.
func (b *block) excludes(other *block) bool {
	for ; b != nil; b = b.parent {
		for o := other; o != nil; o = o.parent {
			if b.chain != nil && b.chain == o.chain && b != o {
				return true
			}
		}
	}
	return false
}

// Set drives a wire, or gives a register its next value, under the conditions of the Ifs that are open.
// Of several Sets that apply, the last wins. The value must have the same type.
//
// Setting a constant or the zero Signal to a constant panics, because neither has a module to record the mistake.
func (s Signal) Set(value Signal) {
	m, bad := meet(nil, s, value)
	if s.Exists() && s.n.kind == wire && s.n.firstSet == nil {
		defer func() { s.n.firstSet = here() }()
	}
	if m == nil && !s.isPoisoned() {
		// With no module to report to, going on would lose the mistake.
		panic("hdl: " + here().String() + ": Set needs a wire or a register, not a constant, a Shape or the zero Signal")
	}
	switch target := s.n; {
	case bad.Exists():
	case target.kind != wire && target.kind != register || target.memory != nil:
		m.Errorf("cannot set %s: only what Wire and Reg declare can be set", target.label())
	case target.typ != value.Type():
		m.Errorf("cannot set %s, of type %v, to a value of type %v", target.name, target.typ, value.Type())
	case !m.under(m.tree.inside):
		m.Errorf("%s is set inside an If of %s, which has no power over it", target.name, m.tree.inside.Path())
	case target.firstSet != nil && target.scope.within(m.scope):
		m.Errorf("%s is driven twice: unconditionally here, and before at %v", target.name, target.firstSet)
	default:
		m.assign(m.scope, target, value.n)
	}
}

// SetTo is Set with a constant.
func (s Signal) SetTo(value int) { s.Set(s.Like(value)) }

// Set sets each signal of dst to the corresponding one of src.
func Set[T any](dst, src T) {
	targets, values := signalsOf(dst), signalsOf(src)
	if len(targets) != len(values) {
		bad := refuse(append(targets, values...), "cannot set a bundle of %d signals to one of %d", len(targets), len(values))
		for _, target := range targets {
			target.Set(bad)
		}
		return
	}
	for i, target := range targets {
		target.Set(values[i])
	}
}

// under reports whether m is outer or one of its descendants. Every module is under nil.
func (m *Module) under(outer *Module) bool {
	for m != nil && m != outer {
		m = m.parent
	}
	return m == outer
}

// Conditional is an If that can be continued.
type Conditional struct {
	module *Module
	parent *block
	arms   []arm
}

type arm struct {
	cond *node // nil for Else
	body *block
}

// If runs body at once, and makes the Sets, memory writes and state changes in it depend on cond.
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
	if c.hasElse() {
		c.module.Errorf("this If already has an Else")
	}
	b := &block{parent: c.parent, chain: c}
	c.arms = append(c.arms, arm{cond, b})
	c.module.enter(b, c.module, body)
}

func (c *Conditional) hasElse() bool { return len(c.arms) > 0 && c.arms[len(c.arms)-1].cond == nil }

func (m *Module) enter(b *block, inside *Module, body func()) {
	outerScope, outerInside := m.scope, m.tree.inside
	m.scope, m.tree.inside = b, inside
	body()
	m.scope, m.tree.inside = outerScope, outerInside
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
