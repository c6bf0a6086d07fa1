package hdl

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
	fsm    *FSM
	active Signal
}

type transition struct {
	from, to *State // from is nil outside any Do
	sets     *block
}

// FSM declares a state machine.
func (m *Module) FSM(name string) *FSM { return &FSM{module: m, name: name} }

// State adds a state. The machine is in its first state at power-on and after a reset.
func (f *FSM) State(name string) *State {
	first := 0
	if len(f.states) == 0 {
		first = 1
	}
	s := &State{fsm: f, active: f.module.RegInit(f.name+"_"+name, Bit, first)}
	f.states = append(f.states, s)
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
	s.fsm.current = s
	s.fsm.module.If(s.active, body)
	s.fsm.current = outer
}

// Go makes s the next state, under the conditions of the Ifs that are open. Outside any Do it applies in every state.
// Of several that apply, the last wins.
func (s *State) Go() {
	f, scope := s.fsm, s.fsm.module.scope
	t := transition{from: f.current, to: s, sets: &block{parent: scope}}
	for _, other := range f.states {
		if other != s && f.mayBeSet(other, scope) {
			f.module.assign(t.sets, other.active.n, False.n)
		}
	}
	f.module.assign(t.sets, s.active.n, True.n)
	scope.statements = append(scope.statements, statement{group: t.sets})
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
