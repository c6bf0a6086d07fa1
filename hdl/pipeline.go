package hdl

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Pipeline is a free-running pipeline that balances its own delays.
//
// A signal's stage is the number of cycles by which it lags the pipeline's inputs. Signals from outside are at stage 0,
// unless [Enter] or [Pipeline.Static] says otherwise. [Pipeline.Stage] and [At] look into the expression that they are
// given and delay its earlier operands to meet the latest. They see through [Name], but not through a Wire, a register or
// a child module. An expression that mixes stages is balanced only when it passes through one of them.
type Pipeline struct {
	module *Module
	name   string
	timing map[*node]timed
	delays map[*node][]*node // the registers that delay a node by 1, 2, ... cycles
}

// timed is a node whose operands are balanced, and its place in the pipeline.
type timed struct {
	*node
	stage  int
	resets bool // it derives from a valid bit
}

// anyStage is the stage of constants and static signals.
const anyStage = -1

// Pipeline declares a pipeline. Its name is the prefix of its registers, and may be empty.
func (m *Module) Pipeline(name string) *Pipeline {
	return &Pipeline{module: m, name: name, timing: map[*node]timed{}, delays: map[*node][]*node{}}
}

// Module returns the module that the pipeline is in.
func (p *Pipeline) Module() *Module { return p.module }

// Stage registers an expression. The result is one stage after the latest operand.
func (p *Pipeline) Stage(name string, value Signal) Signal { return Stage(p, name, value) }

// Stage registers a bundle. All of the result is one stage after the latest operand of any field.
func Stage[T any](p *Pipeline, name string, value T) T {
	if p.name != "" {
		name = p.name + "_" + name
	}
	stage := Latency(p, value)
	return Map(At(p, stage, value), func(f Field) Signal {
		if f.Signal.isPoisoned() {
			return f.Signal
		}
		resets := p.balance(f.Signal.n).resets
		return p.module.delayed(name+f.Suffix, f.Signal, resets).with(func(n *node) {
			p.timing[n] = timed{n, stage + 1, resets}
		})
	})
}

// Latency returns the stage of a signal.
func (p *Pipeline) Latency(s Signal) int { return Latency(p, s) }

// Latency returns the latest stage in a bundle.
func Latency[T any](p *Pipeline, value T) int {
	stage := 0
	for _, s := range signalsOf(value) {
		if _, bad := meet(p.module, s); !bad.Exists() {
			stage = max(stage, p.balance(s.n).stage)
		}
	}
	return stage
}

// At returns value delayed to the given stage, for use outside the pipeline. Inside, it still counts as that stage.
func At[T any](p *Pipeline, stage int, value T) T {
	return Map(value, func(f Field) Signal {
		if _, bad := meet(p.module, f.Signal); bad.Exists() {
			return bad
		}
		t := p.balance(f.Signal.n)
		if t.stage > stage {
			return poison(p.module, "%s is not ready until stage %d, and is wanted at stage %d", t.label(), t.stage, stage)
		}
		return Signal{n: p.delay(t, stage)}
	})
}

// Enter returns an outside value, such as the data of a memory read, as a value of the given stage.
func Enter[T any](p *Pipeline, stage int, value T) T {
	if stage < 0 {
		p.module.Errorf("a pipeline has no stage %d", stage)
	}
	return Map(value, func(f Field) Signal {
		if _, bad := meet(p.module, f.Signal); bad.Exists() {
			return bad
		}
		resets := p.timing[f.Signal.n].resets
		return f.Signal.as(f.Signal.Type()).with(func(n *node) { p.timing[n] = timed{n, stage, resets} })
	})
}

// Static marks a signal that stays constant while the pipeline works, so that it is never delayed, and returns it.
func (p *Pipeline) Static(s Signal) Signal { return Static(p, s) }

// Static is [Pipeline.Static] for a bundle.
func Static[T any](p *Pipeline, value T) T {
	for _, s := range signalsOf(value) {
		if _, bad := meet(p.module, s); !bad.Exists() {
			p.timing[s.n] = timed{node: s.n, stage: anyStage}
		}
	}
	return value
}

// Valid marks a Bit as a valid bit and returns it. The registers that delay it, or any Bit computed from it, reset to zero.
func (p *Pipeline) Valid(s Signal) Signal {
	s = condition("a valid bit", s)
	if _, bad := meet(p.module, s); bad.Exists() {
		return bad
	}
	t := p.balance(s.n)
	t.resets = true
	p.timing[s.n], p.timing[t.node] = t, t
	for _, register := range p.delays[t.node] {
		register.resets = true
	}
	return s
}

// balance returns the equivalent of n in which every operation has all its operands at one stage.
func (p *Pipeline) balance(n *node) timed {
	if t, ok := p.timing[n]; ok {
		return t
	}
	if n.module == nil {
		return timed{node: n, stage: anyStage}
	}
	t := timed{node: n}
	if len(n.args) > 0 {
		t.stage = anyStage
		operands := make([]timed, len(n.args))
		for i, arg := range n.args {
			operands[i] = p.balance(arg)
			t.stage = max(t.stage, operands[i].stage)
			t.resets = t.resets || operands[i].resets && n.typ == Bit
		}
		if n.op == netlist.Read {
			t.stage = max(t.stage, 0) // a memory changes even if the address does not
		}
		args := make([]*node, len(operands))
		for i, operand := range operands {
			args[i] = p.delay(operand, t.stage)
		}
		t.node = p.rebuild(n, args)
	}
	p.timing[n], p.timing[t.node] = t, t
	return t
}

// rebuild returns n with other arguments.
func (p *Pipeline) rebuild(n *node, args []*node) *node {
	switch {
	case slices.Equal(args, n.args):
		return n
	case n.kind == named:
		return p.module.label(n.name, Signal{n: args[0]}).n
	}
	rebuilt := *n
	rebuilt.args = args
	return &rebuilt
}

// delay returns t as it is at a later stage.
func (p *Pipeline) delay(t timed, stage int) *node {
	if t.stage == anyStage || t.stage >= stage || t.module == nil {
		return t.node
	}
	if inner, ok := p.wiredFrom(t); ok {
		// Delaying what lies behind mere wiring lets every view of it share the registers.
		n := p.rebuild(t.node, []*node{p.delay(inner, stage)})
		p.timing[n] = timed{n, stage, t.resets}
		return n
	}
	chain := p.delays[t.node]
	for len(chain) < stage-t.stage {
		last := t.node
		if len(chain) > 0 {
			last = chain[len(chain)-1]
		}
		n := p.module.delayed(fmt.Sprintf("%s_d%d", t.stem(), len(chain)+1), Signal{n: last}, t.resets).n
		chain = append(chain, n)
		p.timing[n] = timed{n, t.stage + len(chain), t.resets}
	}
	p.delays[t.node] = chain
	return chain[stage-t.stage-1]
}

// wiredFrom returns the operand of t if t only extends or reinterprets it.
func (p *Pipeline) wiredFrom(t timed) (timed, bool) {
	if t.kind != alias && (t.kind != expression || t.op != netlist.Extend) {
		return timed{}, false
	}
	inner := p.balance(t.args[0])
	return inner, inner.node == t.args[0] && inner.stage == t.stage && inner.resets == t.resets
}

// stem returns a name for n: its own, or one made from its first named operand.
func (n *node) stem() string {
	for operand := n; ; {
		if operand.declaration != nil {
			if operand == n || n.kind == alias {
				return operand.name
			}
			return operand.name + "_" + n.op.String()
		}
		i := slices.IndexFunc(operand.args, func(arg *node) bool { return arg.module != nil })
		if i < 0 {
			return n.op.String()
		}
		operand = operand.args[i]
	}
}
