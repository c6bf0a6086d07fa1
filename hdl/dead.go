package hdl

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// guard is the conditions under which a statement applies, the innermost first. The nil guard always applies.
type guard struct {
	literal
	outer *guard
}

// literal says that a bit has a value. Equal logic is one netlist node, so equal conditions are equal literals.
type literal struct {
	bit   *netlist.Node
	isSet bool
}

func literalOf(bit *netlist.Node, isSet bool) literal {
	for bit.Op == netlist.Not || bit.Op == netlist.Wire {
		bit, isSet = bit.Args[0], isSet != (bit.Op == netlist.Not)
	}
	return literal{bit, isSet}
}

func (g *guard) has(l literal) bool {
	for ; g != nil; g = g.outer {
		if g.literal == l {
			return true
		}
	}
	return false
}

// effect is a Set or a Go, with its guard.
type effect struct {
	site
	guard *guard
}

// deadStatements finds the statements of one module that can never take effect.
type deadStatements struct {
	*lowering
	subjects []subject // in order
	effects  map[subject][]effect
}

// subject is what an effect changes: a signal or a state machine.
type subject struct {
	signal *node
	fsm    *FSM
}

func (l *lowering) checkDeadStatements() {
	d := deadStatements{lowering: l, effects: map[subject][]effect{}}
	d.walk(l.from.body, nil)
	for _, s := range d.subjects {
		d.checkOverridden(s)
	}
	for _, f := range l.from.machines {
		for i, s := range f.states {
			if i > 0 && s.acts && !s.isSetDirectly && !slices.ContainsFunc(f.transitions, func(t transition) bool { return t.to == s }) {
				l.warnings.add(l.from, s.active.n.site, DeadStatement, "no Go leads to the state %s, so its Do never applies", s.active.n.name)
			}
		}
	}
	for _, mem := range l.from.memories {
		for _, p := range mem.ports {
			if p.writeEnable != nil && l.node(p.writeEnable).IsZero() && !l.node(p.wantsToWrite).IsZero() {
				l.warnings.add(l.from, p.site, DeadStatement, "a later port always overrides this write to %s", mem.name)
			}
		}
	}
}

func (d *deadStatements) walk(b *block, g *guard) {
	for _, st := range b.statements {
		if st.chain != nil {
			d.walkArms(st.chain.arms, g)
			continue
		}
		s := subject{st.target, st.fsm}
		if d.effects[s] == nil {
			d.subjects = append(d.subjects, s)
		}
		d.effects[s] = append(d.effects[s], effect{st.site, g})
	}
}

// walkArms passes over arms that a constant rules out, since that is how parameters switch logic off.
func (d *deadStatements) walkArms(arms []arm, g *guard) {
	isSettled := false // an earlier arm always applies
	for _, a := range arms {
		var taken literal
		if a.cond != nil {
			taken = literalOf(d.node(a.cond), true)
		}
		skipped := literal{taken.bit, !taken.isSet}
		switch {
		case a.cond != nil && taken.bit.IsZero():
		case isSettled || g.has(skipped):
			d.warnings.add(d.from, a.site, DeadStatement, "this arm can never apply, given the conditions around it and before it")
		case a.cond == nil:
			d.walk(a.body, g)
		default:
			if d.walk(a.body, &guard{taken, g}); taken.bit.IsOnes() {
				return
			}
			isSettled, g = g.has(taken), &guard{skipped, g}
		}
	}
}

// checkOverridden finds the effects that apply only when a later one does.
func (d *deadStatements) checkOverridden(s subject) {
	effects, known := d.effects[s], map[literal]bool{}
	for i, e := range effects[:len(effects)-1] {
		clear(known)
		for g := e.guard; g != nil; g = g.outer {
			known[g.literal] = true
		}
		overrides := func(later effect) bool {
			g := later.guard
			for g != nil && known[g.literal] {
				g = g.outer
			}
			return g == nil && later.allowed&DeadStatement == 0
		}
		switch j := slices.IndexFunc(effects[i+1:], overrides); {
		case j < 0:
		case s.fsm != nil:
			d.warnings.add(d.from, e.site, DeadStatement, "this Go of %s is always overridden by the one at %v", s.fsm.name, effects[i+1+j].at)
		default:
			d.warnings.add(d.from, e.site, DeadStatement, "this Set of %s is always overridden by the one at %v", s.signal.name, effects[i+1+j].at)
		}
	}
}
