package hdl

import (
	"reflect"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
)

// This file lets a design say when things happen in a pipeline without counting cycles.

// NameStage gives a name to the stage of a value, and returns that stage for [At], [Enter] and [ReadyBy].
// Messages use the name, and so do the delay registers that are made from now on: pc_execute in place of pc_d2.
func NameStage[T any](p *Pipeline, name string, value T) int {
	stage := Latency(p, value)
	p.stageNames[stage] = name
	return stage
}

// Stages numbers the int fields of a struct from zero, and names the pipeline's stages after them:
//
//	var stage struct{ Fetch, Decode, Execute int }
//	hdl.Stages(p, &stage)
func Stages[T any](p *Pipeline, stages *T) {
	next := 0
	eachField(p.module, "Stages", stages, func(name string) int {
		p.stageNames[next] = name
		next++
		return next - 1
	})
}

// eachField sets every field of a struct, which must all be of type F, from its name in snake case.
func eachField[T, F any](m *Module, function string, fields *T, value func(name string) F) {
	v := reflect.ValueOf(fields).Elem()
	if v.Kind() != reflect.Struct {
		m.Errorf("%s needs a pointer to a struct, not a %T", function, fields)
		return
	}
	for i := range v.NumField() {
		field := v.Type().Field(i)
		if field.Type != reflect.TypeFor[F]() {
			m.Errorf("%s needs fields of type %v, and %s is of type %v", function, reflect.TypeFor[F](), field.Name, field.Type)
			continue
		}
		*(*F)(v.Field(i).Addr().UnsafePointer()) = value(ident.Snake(field.Name))
	}
}

// describeStage returns the number of a stage, and its name if it has one.
func (p *Pipeline) describeStage(stage int) string {
	if name := p.stageNames[stage]; name != "" {
		return strconv.Itoa(stage) + " (" + name + ")"
	}
	return strconv.Itoa(stage)
}

// Align returns a bundle with all its signals at the stage of the latest, for use outside the pipeline.
func Align[T any](p *Pipeline, value T) T { return At(p, Latency(p, value), value) }

// With returns value delayed to the stage of anchor.
func With[A, T any](p *Pipeline, anchor A, value T) T { return At(p, Latency(p, anchor), value) }

// EnterWith returns an outside value, such as a register's, as it is while anchor passes.
func EnterWith[A, T any](p *Pipeline, anchor A, value T) T {
	return Enter(p, Latency(p, anchor), value)
}

// Timed is an answer that comes a fixed number of cycles after its question. It is a bundle, so it keeps its latency
// through [In], [Out] and [Name] on the way to whichever pipelines ask.
type Timed[T any] struct {
	Value   T
	Latency int
}

// Leave returns a result of the pipeline, aligned, with the cycles by which it follows the pipeline's inputs.
func Leave[T any](p *Pipeline, value T) Timed[T] { return Timed[T]{Align(p, value), Latency(p, value)} }

// After returns the answer as a value of the pipeline that asked the question. What gives the answer knows nothing of
// that pipeline's stalls, so it must have none; parts.Piped makes a child that stalls with it.
func (t Timed[T]) After(p *Pipeline, question Signal) T {
	if p.control.Stall.Exists() && t.Latency > 0 {
		p.module.warnf(LostTrack, "the pipeline can stall, and this answer would not wait for it; use parts.Piped")
	}
	return Enter(p, p.Latency(question)+t.Latency, t.Value)
}

// ReadyBy starts body as late as it can, so that its last result is ready at the given stage. It suits a lookup whose
// key is cheaper to carry than its result. Body runs once, on a pipeline of its own that stalls and flushes with p.
// Whatever it needs of p must come through in, unless it is static.
func ReadyBy[I, O any](p *Pipeline, stage int, in I, body func(p *Pipeline, in I) O) O {
	m := p.module
	inner := m.ControlledPipeline(p.name, p.control)
	inner.outer = p
	taps := Map(in, func(f Field) Signal {
		if _, bad := meet(m, f.Signal); bad.Exists() {
			return bad
		}
		t := p.balance(f.Signal.n)
		if t.stage == anyStage {
			return Static(inner, f.Signal)
		}
		return m.Wire(t.stem()+"_tap", f.Signal.Type()).with(func(n *node) {
			inner.timing[n], inner.entered[n], inner.valid[n] = timed{n, 0}, true, p.valid[t.node]
		})
	})
	out := body(inner, taps)
	start, earliest := stage-Latency(inner, out), Latency(p, in)
	if start < earliest {
		m.Errorf("this is not ready until stage %s, and is wanted at stage %s",
			p.describeStage(stage+earliest-start), p.describeStage(stage))
		start = earliest
	}
	for i, source := range signalsOf(At(p, start, in)) {
		if tap := signalsOf(taps)[i]; inner.entered[tap.n] {
			tap.setAlways(source)
		}
	}
	for _, o := range inner.outsiders {
		if t, ok := p.timing[o.node]; ok && t.stage != start {
			m.tree.warnings.add(m, o.site, LostTrack, "%s is of stage %s, and ReadyBy starts at %s; pass it in",
				o.label(), p.describeStage(t.stage), p.describeStage(start))
		}
	}
	return Map(out, func(f Field) Signal {
		s := Enter(p, start+inner.Latency(f.Signal), Align(inner, f.Signal))
		if inner.valid[f.Signal.n] {
			p.Valid(s)
		}
		return s
	})
}

// ReadIn is Read for an address that is a value of a pipeline. The word is one stage later, and waits in a stall.
func (mem *Memory) ReadIn(p *Pipeline, name string, address Signal) Signal {
	return Enter(p, p.Latency(address)+1, mem.ReadWhen(name, p.Advances(), Align(p, address)))
}

// WriteIn is Write for values of a pipeline. It happens at the stage of the latest, and not in a stall.
func (mem *Memory) WriteIn(p *Pipeline, enable, address, data Signal) {
	aligned := Align(p, [...]Signal{p.Valid(enable), address, data})
	mem.Write(aligned[0].And(p.Advances()), aligned[1], aligned[2])
}
