package hdl

// Flow is data with a valid bit and no back-pressure. It is an ordinary bundle.
type Flow[T any] struct {
	Valid Signal `hdl:"1"`
	Data  T
}

// Stream is a ready/valid channel: Data moves in each cycle in which Valid and Ready are both set.
//
// Ready is a wire that the consumer must Set. Because it runs the other way, a Stream is not a bundle: it crosses
// module boundaries with [StreamIn] and [StreamOut]. Its ports are NAME_valid, NAME_ready and NAME_data.
type Stream[T any] struct {
	Valid, Ready Signal
	Data         T
}

// NewStream declares a stream of wires. The producer sets Valid and Data.
func NewStream[T any](m *Module, name string, shape T) Stream[T] {
	return StreamOf(m, name, m.Wire(name+"_valid", Bit), WireLike(m, name+"_data", shape))
}

// StreamOf makes a stream of existing signals and a new Ready wire.
func StreamOf[T any](m *Module, name string, valid Signal, data T) Stream[T] {
	return Stream[T]{Valid: valid, Ready: m.Wire(name+"_ready", Bit), Data: data}
}

func (Stream[T]) isStream() {}

// Fire returns whether data moves in this cycle.
func (s Stream[T]) Fire() Signal { return s.Valid.And(s.Ready) }

// Connect feeds dst, a stream of wires, from src.
func Connect[T any](dst, src Stream[T]) {
	dst.Valid.Set(src.Valid)
	Set(dst.Data, src.Data)
	src.Ready.Set(dst.Ready)
}

// StreamIn consumes a stream of the parent, and returns it as the child sees it.
func StreamIn[T any](child *Module, name string, s Stream[T]) Stream[T] {
	inner := StreamOf(child, name, In(child, name+"_valid", s.Valid), In(child, name+"_data", s.Data))
	s.Ready.setAlways(Out(child, name+"_ready", inner.Ready))
	return inner
}

// StreamOut consumes a stream of the child, and returns it as the parent sees it.
func StreamOut[T any](child *Module, name string, s Stream[T]) Stream[T] {
	parent, bad := child.fromParent()
	if bad.Exists() {
		return s
	}
	outer := StreamOf(parent, child.instance+"_"+name, Out(child, name+"_valid", s.Valid), Out(child, name+"_data", s.Data))
	s.Ready.setAlways(In(child, name+"_ready", outer.Ready))
	return outer
}

// StreamInput declares the ports of a stream into the top module.
func StreamInput[T any](m *Module, name string, shape T) Stream[T] {
	s := StreamOf(m, name, m.Input(name+"_valid", Bit), InputLike(m, name+"_data", shape))
	m.Output(name+"_ready", s.Ready)
	return s
}

// StreamOutput consumes a stream by giving it ports of the top module.
func StreamOutput[T any](m *Module, name string, s Stream[T]) {
	m.Output(name+"_valid", s.Valid)
	Output(m, name+"_data", s.Data)
	s.Ready.setAlways(m.Input(name+"_ready", Bit))
}

// setAlways is Set outside every If.
func (s Signal) setAlways(value Signal) {
	if m := s.Module(); m != nil {
		m.always(func() { s.Set(value) })
	} else {
		s.Set(value)
	}
}
