package hdl

import "slices"

// FSM is a state machine with one register for each state, exactly one of which is set.
type FSM struct {
	module      *Module
	name        string
	states      []*State
	current     *State // whose Do is running
	transitions []transition
}

// State is one state of an FSM.
type State struct {
	fsm           *FSM
	name          string
	active        Signal
	acts          bool // it has a Do
	isSetDirectly bool
}

type transition struct {
	from, to *State // from is nil outside any Do
	sets     *block
}

// FSM declares a state machine.
func (m *Module) FSM(name string) *FSM {
	f := &FSM{module: m, name: name}
	m.machines = append(m.machines, f)
	return f
}

// States declares a state machine with a state for each field of a struct, named after it:
//
//	var state struct{ Idle, Busy *hdl.State }
//	hdl.States(m, "state", &state)
func States[T any](m *Module, name string, states *T) *FSM {
	f := m.FSM(name)
	eachField(m, "States", states, f.State)
	return f
}

// State adds a state. The machine is in its first state at power-on and after a reset.
func (f *FSM) State(name string) *State {
	first := 0
	if len(f.states) == 0 {
		first = 1
	}
	s := &State{fsm: f, name: name, active: f.module.RegInit(f.name+"_"+name, Bit, first)}
	if slices.ContainsFunc(f.states, func(other *State) bool { return other.active.n.name == s.active.n.name }) {
		f.module.warnf(NameClash, "%s already has a state %s, and this is another", f.name, name)
	}
	s.active.n.state, f.states = s, append(f.states, s)
	for _, t := range f.transitions {
		if t.from == nil {
			f.module.assign(t.sets, s.active.n, False.n)
		}
	}
	return s
}

// Active returns whether the machine is in this state. It comes straight from a register.
func (s *State) Active() Signal { return s.active }

// Do is an If on the state being active. It may be called more than once.
func (s *State) Do(body func()) {
	outer := s.fsm.current
	if outer != nil && outer != s {
		s.fsm.module.warnf(DeadStatement, "this Do of %s is inside one of %s, so it never applies", s.active.n.name, outer.active.n.name)
	}
	s.fsm.current, s.acts = s, true
	s.fsm.module.If(s.active, body)
	s.fsm.current = outer
}

// Go makes s the next state, under the conditions of the Ifs that are open. Outside any Do it applies in every state.
// Of several that apply, the last wins.
func (s *State) Go() {
	f, scope := s.fsm, s.fsm.module.scope
	f.module.obeysIfs("the state of " + f.name + " is changed")
	t := transition{from: f.current, to: s, sets: &block{parent: scope}}
	for _, other := range f.states {
		if other != s && f.mayBeSet(other, scope) {
			f.module.assign(t.sets, other.active.n, False.n)
		}
	}
	f.module.assign(t.sets, s.active.n, True.n)
	scope.statements = append(scope.statements, statement{group: t.sets, fsm: f, site: f.module.site()})
	for _, earlier := range f.transitions {
		// This Go is in an arm that was added late, to an If that an earlier Go overrides.
		if earlier.to != s && !scope.isLast() && !scope.excludes(earlier.sets) {
			f.module.assign(earlier.sets, s.active.n, False.n)
		}
	}
	f.transitions = append(f.transitions, t)
}

// mayBeSet reports whether s could be active in the next cycle, as things stand when scope applies.
func (f *FSM) mayBeSet(s *State, scope *block) bool {
	if f.current == nil || f.current == s {
		return true
	}
	for _, t := range f.transitions {
		if t.to == s && (t.from == nil || t.from == f.current) && !scope.excludes(t.sets) {
			return true
		}
	}
	return false
}
