package hdl

import "github.com/tourmaline-hdl/tourmaline/hdl/netlist"

// facts are what the conditions around a statement say. Equal logic is one netlist node, so a fact about a condition
// is found again wherever that is repeated.
type facts struct {
	states map[*netlist.Node]*State
	known  map[any]any // a bit's bool, a signal's constant node, or a machine's state
	learnt []any       // the keys, in order
}

// valueKey stands for the whole value of a signal.
type valueKey struct{ *netlist.Node }

// deepestCondition bounds the search of a condition, whose shared terms could otherwise take exponential time.
const deepestCondition = 8

func unwired(n *netlist.Node) *netlist.Node {
	for n.Op == netlist.Wire {
		n = n.Args[0]
	}
	return n
}

// constantTest takes apart a comparison of a signal with a constant for equality.
func constantTest(bit *netlist.Node) (signal valueKey, constant *netlist.Node, ok bool) {
	if bit.Op != netlist.Eq && bit.Op != netlist.Ne || bit.Args[1].Op != netlist.Const {
		return valueKey{}, nil, false
	}
	return valueKey{unwired(bit.Args[0])}, bit.Args[1], true
}

func (f *facts) learn(key, value any) (isNew bool) {
	if isNew = f.known[key] == nil; isNew {
		f.known[key], f.learnt = value, append(f.learnt, key)
	}
	return isNew
}

// forgetFrom drops all but the first n facts.
func (f *facts) forgetFrom(n int) {
	for _, key := range f.learnt[n:] {
		delete(f.known, key)
	}
	f.learnt = f.learnt[:n]
}

func (f *facts) assume(bit *netlist.Node, isSet bool) {
	if bit = unwired(bit); bit.Op == netlist.Const || !f.learn(bit, isSet) {
		return
	}
	switch signal, constant, isTest := constantTest(bit); {
	case bit.Op == netlist.Not:
		f.assume(bit.Args[0], !isSet)
	case bit.Op == netlist.And && isSet, bit.Op == netlist.Or && !isSet:
		f.assume(bit.Args[0], isSet)
		f.assume(bit.Args[1], isSet)
	case isTest && isSet == (bit.Op == netlist.Eq):
		f.learn(signal, constant)
	case isSet && f.states[bit] != nil:
		f.learn(f.states[bit].fsm, f.states[bit])
	}
}

// imply reports whether the facts give a bit that value. Constants are no facts, since they come from parameters.
func (f *facts) imply(bit *netlist.Node, isSet bool) bool {
	return f.follows(bit, isSet, deepestCondition)
}

func (f *facts) follows(bit *netlist.Node, isSet bool, depth int) bool {
	bit = unwired(bit)
	if value := f.known[bit]; value != nil || depth == 0 {
		return value == isSet
	}
	switch signal, constant, isTest := constantTest(bit); {
	case bit.Op == netlist.Not:
		return f.follows(bit.Args[0], !isSet, depth-1)
	case bit.Op == netlist.And && isSet, bit.Op == netlist.Or && !isSet:
		return f.follows(bit.Args[0], isSet, depth-1) && f.follows(bit.Args[1], isSet, depth-1)
	case bit.Op == netlist.And, bit.Op == netlist.Or:
		return f.follows(bit.Args[0], isSet, depth-1) || f.follows(bit.Args[1], isSet, depth-1)
	case isTest && f.known[signal] != nil:
		isEqual := f.known[signal] == constant
		return isSet == (isEqual == (bit.Op == netlist.Eq))
	case f.states[bit] != nil:
		return !isSet && f.known[f.states[bit].fsm] != nil
	}
	return false
}
