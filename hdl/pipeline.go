package hdl

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Pipeline balances its own delays. It runs freely, unless it has a [Control].
//
// A signal's stage is the number of cycles by which it lags the pipeline's inputs. Signals from outside are at stage 0,
// unless [Enter] or [Pipeline.Static] says otherwise. [Pipeline.Stage] and [At] look into the expression that they are
// given and delay its earlier operands to meet the latest. An expression that mixes stages is balanced only when it
// passes through one of them. They see through [Name], but not through a Wire or a register. [Memory.ReadIn] carries
// the stage through a memory, and [Timed] and parts.Piped through a child module.
type Pipeline struct {
	module    *Module
	name      string
	timing    map[*node]timed
	delays    map[*node][]*node // the registers that delay a node by 1, 2, ... cycles
	entered   map[*node]bool
	outsiders []outsider

	stageNames map[int]string
	outer      *Pipeline // of which ReadyBy made this a part

	control        Control
	advance, flush *block // where registers are set and cleared

	valid     map[*node]bool    // the valid bits, and all that derives from them
	derived   map[*node][]*node // what is valid if a node is
	registers map[*node]bool
}

// timed is a node whose operands are balanced, and its place in the pipeline.
type timed struct {
	*node
	stage int
}

// anyStage is the stage of constants and static signals.
const anyStage = -1

// Control steers a pipeline. Either Bit may be left out, and may be a Wire that is set from the pipeline's own results.
type Control struct {
	Stall Signal // every register keeps its value
	Flush Signal // every valid bit is clear in the next cycle, even in a stall; see [Pipeline.Valid]
}

// Pipeline declares a pipeline. Its name is the prefix of its registers, and may be empty.
func (m *Module) Pipeline(name string) *Pipeline { return m.ControlledPipeline(name, Control{}) }

// ControlledPipeline declares a pipeline that stalls and flushes. What is to [Enter] it must stall with it: give a
// memory's read port [Pipeline.Advances] as its enable.
func (m *Module) ControlledPipeline(name string, control Control) *Pipeline {
	p := &Pipeline{
		module: m, name: name, control: control, advance: m.body, stageNames: map[int]string{},
		timing: map[*node]timed{}, delays: map[*node][]*node{}, entered: map[*node]bool{},
		valid: map[*node]bool{}, derived: map[*node][]*node{}, registers: map[*node]bool{},
	}
	m.pipelines = append(m.pipelines, p)
	m.always(func() {
		if control.Stall.Exists() {
			m.If(p.Advances(), func() { p.advance = m.scope })
		} else if control.Flush.Exists() {
			m.If(True, func() { p.advance = m.scope }) // keeps the Sets ahead of the flush
		}
		if control.Flush.Exists() {
			m.If(control.Flush, func() { p.flush = m.scope })
		}
	})
	return p
}

// Control returns what steers the pipeline.
func (p *Pipeline) Control() Control { return p.control }

// Advances returns whether the pipeline moves at the coming edge.
func (p *Pipeline) Advances() Signal {
	if !p.control.Stall.Exists() {
		return True
	}
	return p.control.Stall.Not()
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
	p.module.ignoresIfs("stage", name)
	stage := Latency(p, value)
	return Map(At(p, stage, value), func(f Field) Signal {
		if f.Signal.isPoisoned() {
			return f.Signal
		}
		return Signal{n: p.register(name+f.Suffix, f.Signal.n, stage+1)}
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
			return poison(p.module, "%s is not ready until stage %s, and is wanted at stage %s",
				t.label(), p.describeStage(t.stage), p.describeStage(stage))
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
		return f.Signal.as(f.Signal.Type()).with(func(n *node) {
			p.timing[n], p.entered[n] = timed{n, stage}, true
			p.derive(n, f.Signal.n)
		})
	})
}

// Static marks a signal that stays constant while the pipeline works, so that it is never delayed, and returns it.
func (p *Pipeline) Static(s Signal) Signal { return Static(p, s) }

// Static is [Pipeline.Static] for a bundle.
func Static[T any](p *Pipeline, value T) T {
	for _, s := range signalsOf(value) {
		if _, bad := meet(p.module, s); !bad.Exists() {
			if len(p.delays[s.n]) > 0 {
				p.module.warnf(LostTrack, "%s is marked static after the pipeline has delayed it; mark it before its first use", s.n.label())
			}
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
	p.markValid(p.balance(s.n).node)
	p.markValid(s.n)
	return s
}

func (p *Pipeline) markValid(n *node) {
	if p.valid[n] {
		return
	}
	if p.valid[n] = true; p.registers[n] {
		if n.resets = true; p.flush != nil {
			p.module.assign(p.flush, n, Const(n.typ, 0).n)
		}
	}
	for _, later := range p.derived[n] {
		p.markValid(later)
	}
}

// derive makes n a valid bit if from is one, now or later.
func (p *Pipeline) derive(n, from *node) {
	if p.derived[from] = append(p.derived[from], n); p.valid[from] {
		p.markValid(n)
	}
}

func (p *Pipeline) register(name string, value *node, stage int) *node {
	n := p.module.Reg(name, value.typ).n
	p.module.assign(p.advance, n, value)
	n.source, p.timing[n], p.registers[n] = value, timed{n, stage}, true
	p.derive(n, value)
	return n
}

// balance returns the equivalent of n in which every operation has all its operands at one stage.
func (p *Pipeline) balance(n *node) timed {
	if t, ok := p.timing[n]; ok {
		return t
	}
	if n.module == nil || p.outer.isStatic(n) {
		return timed{node: n, stage: anyStage}
	}
	t := timed{node: n}
	if len(n.args) == 0 {
		p.outsiders = append(p.outsiders, outsider{n, p.module.site()})
	} else {
		t.stage = anyStage
		operands := make([]timed, len(n.args))
		for i, arg := range n.args {
			operands[i] = p.balance(arg)
			t.stage = max(t.stage, operands[i].stage)
		}
		if n.op == netlist.Read {
			t.stage = max(t.stage, 0) // a memory changes even if the address does not
		}
		args := make([]*node, len(operands))
		for i, operand := range operands {
			args[i] = p.delay(operand, t.stage)
		}
		t.node = p.rebuild(n, args)
		for _, operand := range operands {
			if n.typ == Bit {
				p.derive(t.node, operand.node)
			}
		}
		p.derive(n, t.node)
	}
	p.timing[n], p.timing[t.node] = t, t
	return t
}

func (p *Pipeline) isStatic(n *node) bool {
	return p != nil && (p.timing[n].stage == anyStage || p.outer.isStatic(n))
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
		p.timing[n] = timed{n, stage}
		p.derive(inner.node, t.node)
		p.derive(n, t.node)
		return n
	}
	chain := p.delays[t.node]
	for len(chain) < stage-t.stage {
		last := t.node
		if len(chain) > 0 {
			last = chain[len(chain)-1]
		}
		next := t.stage + len(chain) + 1
		suffix := cmp.Or(p.stageNames[next], fmt.Sprint("d", len(chain)+1))
		chain = append(chain, p.register(t.stem()+"_"+suffix, last, next))
	}
	p.delays[t.node] = chain
	return chain[stage-t.stage-1]
}

// wiredFrom returns the operand of t if t only extends or reinterprets it.
func (p *Pipeline) wiredFrom(t timed) (timed, bool) {
	if t.kind != alias && (t.kind != expression || t.op != netlist.Extend) {
		return timed{}, false
	}
	if _, isKnown := p.timing[t.args[0]]; p.entered[t.node] && !isKnown {
		return timed{}, false
	}
	inner := p.balance(t.args[0])
	return inner, inner.node == t.args[0] && inner.stage == t.stage && p.valid[inner.node] == p.valid[t.node]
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
