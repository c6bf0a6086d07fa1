package hdl

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// deadStatements finds the statements of one module that can never take effect.
type deadStatements struct {
	*lowering
	facts
	effects map[*block]map[subject]int // how many lie in a block
	bits    span                       // that the statement in hand sets
	later   [][]statement              // what follows the statement in hand in each block around it, the innermost last
}

// subject is what an effect, a Set or a Go, changes: a signal or a state machine.
type subject struct {
	signal *node
	fsm    *FSM
}

func (st statement) subject() subject { return subject{st.target, st.fsm} }

func (l *lowering) checkDeadStatements() {
	d := deadStatements{lowering: l, effects: map[*block]map[subject]int{}}
	d.states, d.known = map[*netlist.Node]*State{}, map[any]any{}
	for _, f := range l.from.machines {
		d.checkReached(f)
		if !slices.ContainsFunc(f.states, func(s *State) bool { return s.isSetDirectly }) {
			for _, s := range f.states {
				d.states[l.node(s.active.n)] = s
			}
		}
	}
	d.count(l.from.body)
	d.walk(l.from.body)
	for _, mem := range l.from.memories {
		for _, p := range mem.ports {
			if p.writeEnable != nil && l.node(p.writeEnable).IsZero() && !l.node(p.wantsToWrite).IsZero() {
				d.warn(p.site, "a later port always overrides this write to %s", mem.name)
			}
		}
	}
}

func (d *deadStatements) warn(s site, format string, args ...any) {
	d.warnings.add(d.from, s, DeadStatement, format, args...)
}

func (d *deadStatements) checkReached(f *FSM) {
	reached := map[*State]bool{nil: true} // a Go outside any Do has no state to come from
	for i, s := range f.states {
		reached[s] = i == 0 || s.isSetDirectly
	}
	for grown := true; grown; {
		grown = false
		for _, t := range f.transitions {
			if reached[t.from] && !reached[t.to] {
				reached[t.to], grown = true, true
			}
		}
	}
	// The states that lie behind a lost one are lost with it, so one warning is enough.
	if i := slices.IndexFunc(f.states, func(s *State) bool { return s.acts && !reached[s] }); i >= 0 {
		lost := f.states[i].active.n
		d.warn(lost.site, "no Go leads to the state %s from the first, so its Do never applies", lost.name)
	}
}

func (d *deadStatements) count(b *block) map[subject]int {
	counts := map[subject]int{}
	for _, st := range b.statements {
		if st.chain == nil {
			counts[st.subject()]++
			continue
		}
		for _, a := range st.chain.arms {
			for s, n := range d.count(a.body) {
				counts[s] += n
			}
		}
	}
	d.effects[b] = counts
	return counts
}

func (d *deadStatements) walk(b *block) {
	outer := d.later
	for i, st := range b.statements {
		if d.later = append(outer, b.statements[i+1:]); st.chain != nil {
			d.walkArms(st.chain.arms)
		} else {
			d.checkEffect(st)
		}
	}
	d.later = outer
	for _, c := range d.from.claims {
		if c.scope == b && d.isInReset() {
			d.warn(c.site, "this %v applies only in reset, when nothing is checked", c.kind)
		}
	}
}

func (d *deadStatements) isInReset() bool { return d.imply(d.to.Reset, true) }

// walkArms passes over arms that a constant rules out, since that is how parameters switch logic off.
func (d *deadStatements) walkArms(arms []arm) {
	defer d.forgetFrom(len(d.learnt))
	isSettled := false // an earlier arm always applies
	for _, a := range arms {
		switch cond, before := d.node(a.cond), len(d.learnt); {
		case cond != nil && cond.IsZero():
		case isSettled || cond != nil && d.imply(cond, false):
			d.warn(a.site, "this arm can never apply, given the conditions around it and before it")
		case cond == nil || cond.IsOnes():
			d.walk(a.body)
			return
		default:
			isSettled = d.imply(cond, true)
			d.assume(cond, true)
			d.walk(a.body)
			d.forgetFrom(before)
			d.assume(cond, false)
		}
	}
}

func (d *deadStatements) checkEffect(st statement) {
	var what string
	if st.fsm != nil {
		what = "Go of " + st.fsm.name
	} else {
		what = "Set of " + st.target.name
	}
	if (st.fsm != nil || st.target.resets) && d.isInReset() {
		d.warn(st.site, "this %s applies only in reset, which overrides it", what)
	}
	if d.effects[d.from.body][st.subject()] == 1 {
		return
	}
	d.bits = st.bits
	for i, later := range slices.Backward(d.later) {
		if at := d.overrider(st.subject(), later, i == len(d.later)-1); at != nil {
			d.warn(st.site, "this %s is always overridden by the one at %v", what, at)
			return
		}
	}
}

// overrider returns the position of an effect on s, if one among the statements is sure to apply.
// A default may be followed by an effect in every arm of an If, which is a matter of style.
func (d *deadStatements) overrider(s subject, statements []statement, followsDefault bool) *position {
	for _, st := range statements {
		if st.chain != nil {
			if at := d.overriderInArms(s, st.chain.arms, followsDefault); at != nil {
				return at
			}
		} else if st.subject() == s && st.bits.covers(d.bits) && st.allowed&DeadStatement == 0 {
			return st.at
		}
	}
	return nil
}

func (d *deadStatements) overriderInArms(s subject, arms []arm, followsDefault bool) *position {
	if !slices.ContainsFunc(arms, func(a arm) bool { return d.effects[a.body][s] > 0 }) {
		return nil
	}
	for _, a := range arms {
		cond := d.node(a.cond)
		if cond != nil && cond.Op == netlist.Const {
			return nil // other parameters would give the earlier effect its turn
		}
		if cond != nil && d.imply(cond, false) {
			continue
		}
		at := d.overrider(s, a.body.statements, followsDefault)
		if at == nil || cond == nil || d.imply(cond, true) {
			return at
		}
		if followsDefault {
			break
		}
	}
	return nil
}
