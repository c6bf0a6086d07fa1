package hdl

import "fmt"

// block is a list of statements: a module's body, or the body of an arm.
type block struct {
	statements []statement
	parent     *block
	chain      *Conditional // that this is an arm of
}

// statement is one of an assignment, an if-else chain, and a block that may still grow.
type statement struct {
	target, value *node
	bits          span // of the target
	chain         *Conditional
	group         *block
	fsm           *FSM // of which the group is a Go
	section       string
	site
}

func (m *Module) assign(b *block, target, value *node) {
	m.assignBits(b, target, span{0, target.typ.width}, value)
}

func (m *Module) assignBits(b *block, target *node, bits span, value *node) {
	st := statement{target: target, value: value, bits: bits, section: m.section, site: m.site()}
	b.statements = append(b.statements, st)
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
// Of several Sets that apply, the last wins. The value must have the same type. A slice or a bit of a wire or a
// register can be set too, which leaves the other bits to other Sets.
//
// Setting a constant or the zero Signal to a constant panics, because neither has a module to record the mistake.
func (s Signal) Set(value Signal) {
	m, bad := meet(nil, s, value)
	var target *node
	var bits span
	if s.Exists() {
		if target, bits = s.n.viewed(); target.kind == wire && target.firstSet == nil {
			defer func() { target.firstSet = here() }()
		}
	}
	if m == nil && !s.isPoisoned() {
		// With no module to report to, going on would lose the mistake.
		panic("hdl: " + here().String() + ": Set needs a wire or a register, not a constant, a Shape or the zero Signal")
	}
	switch {
	case bad.Exists():
	case target.kind != wire && target.kind != register || target.memory != nil:
		m.Errorf("cannot set %s: only what Wire and Reg declare can be set", target.label())
	case s.Type() != value.Type():
		m.Errorf("cannot set %s, of type %v, to a value of type %v", target.labelOf(bits), s.Type(), value.Type())
	case !m.obeysIfs(target.name + " is set"):
	case target.scope.within(m.scope) && target.rival(bits) != nil:
		m.Errorf("%s is driven twice: unconditionally here, and before at %v", target.labelOf(bits), target.rival(bits))
	default:
		if target.state != nil {
			target.state.isSetDirectly = true
			m.warnf(LostTrack, "setting %s directly can leave the machine in two states or in none; use Go", target.name)
		}
		if target.claimed != nil {
			m.takeTurn(target)
		}
		if bits.width < target.typ.width {
			target.sliceSets = append(target.sliceSets, sliceSet{bits, here()})
		}
		m.assignBits(m.scope, target, bits, value.n)
	}
}

// rival returns an earlier Set of a wire that an unconditional one of these bits would undo.
// A slice may follow a Set of the whole, which is then its default.
func (n *node) rival(bits span) *position {
	if bits.width == n.typ.width || n.kind != wire {
		return n.firstSet
	}
	for _, earlier := range n.sliceSets {
		if earlier.overlaps(bits) {
			return earlier.at
		}
	}
	return nil
}

// labelOf names some bits of a signal in a message.
func (n *node) labelOf(bits span) string {
	if bits.width == n.typ.width {
		return n.name
	}
	return fmt.Sprintf("%s[%d:%d]", n.name, bits.end()-1, bits.low)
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
