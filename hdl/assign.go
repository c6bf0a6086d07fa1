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
	fsm           *FSM // of which the group is a Go
	section       string
	site
}

func (m *Module) assign(b *block, target, value *node) {
	b.statements = append(b.statements, statement{target: target, value: value, section: m.section, site: m.site()})
}

// within reports whether b is outer or lies inside it.
func (b *block) within(outer *block) bool {
	for b != nil && b != outer {
		b = b.parent
	}
	return b != nil
}

// isLast reports whether no statement of the module comes after b, other arms apart.
func (b *block) isLast() bool {
	return b.chain == nil || b.parent.statements[len(b.parent.statements)-1].chain == b.chain && b.parent.isLast()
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
	case !m.obeysIfs(target.name + " is set"):
	case target.firstSet != nil && target.scope.within(m.scope):
		m.Errorf("%s is driven twice: unconditionally here, and before at %v", target.name, target.firstSet)
	default:
		if target.state != nil {
			target.state.isSetDirectly = true
			m.warnf(LostTrack, "setting %s directly can leave the machine in two states or in none; use Go", target.name)
		}
		if target.claimed != nil {
			m.takeTurn(target)
		}
		m.assign(m.scope, target, value.n)
	}
}

// SetTo is Set with a constant.
func (s Signal) SetTo(value int) { s.Set(s.Like(value)) }

// Set sets each signal of dst to the corresponding one of src.
func Set[T any](dst, src T) {
	targets, values := signalsOf(dst), signalsOf(src)
	_, to := open(dst)
	if _, from := open(src); to.difference(from) != "" {
		to.module().warnf(PartialBundle, "%s differs, and Set sets only signals", to.difference(from))
	}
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
