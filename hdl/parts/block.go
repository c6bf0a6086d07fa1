package parts

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Block builds body in a child module, with a port for each signal of its input and of its output.
func Block[I, O any](parent *hdl.Module, instance, module string, in I, body func(m *hdl.Module, in I) O) O {
	m := parent.Child(instance, module)
	return hdl.Out(m, "out", body(m, hdl.In(m, "in", in)))
}

// Answering is Block for a pipeline that several users ask in turn. Its result knows its own latency, and
// [hdl.Timed.After] gives it to each user's pipeline at the right stage.
func Answering[I, O any](
	parent *hdl.Module, instance, module string, in I, body func(p *hdl.Pipeline, in I) O,
) hdl.Timed[O] {
	latency := 0
	out := Block(parent, instance, module, in, func(m *hdl.Module, in I) O {
		p := m.Pipeline("")
		result := hdl.Leave(p, body(p, hdl.Enter(p, 0, in))) // an answer may lead to the next question
		latency = result.Latency
		return result.Value
	})
	return hdl.Timed[O]{Value: out, Latency: latency}
}

// Piped is Block for a stretch of a pipeline. The inputs enter together, and the outputs leave together.
// It stalls and flushes with the outer pipeline. A valid bit that passes through must be marked in body.
func Piped[I, O any](outer *hdl.Pipeline, instance, module string, in I, body func(p *hdl.Pipeline, in I) O) O {
	entry, latency := hdl.Latency(outer, in), 0
	out := Block(outer.Module(), instance, module, hdl.At(outer, entry, in), func(m *hdl.Module, in I) O {
		p := m.ControlledPipeline("", hdl.Map(outer.Control(), func(f hdl.Field) hdl.Signal {
			if !f.Signal.Exists() {
				return f.Signal
			}
			return hdl.In(m, "pipeline"+f.Suffix, f.Signal)
		}))
		out := body(p, in)
		latency = hdl.Latency(p, out)
		return hdl.At(p, latency, out)
	})
	return hdl.Enter(outer, entry+latency, out)
}
