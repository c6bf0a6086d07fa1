package hdl

import "fmt"

// InputLike declares a top-level input for each signal of a shape.
func InputLike[T any](m *Module, name string, shape T) T {
	return like(m, shape, func(suffix string, t Type) Signal { return m.Input(name+suffix, t) })
}

// Output declares a top-level output for each signal of a bundle.
func Output[T any](m *Module, name string, value T) {
	if _, c := open(value); len(c.slots) == 0 && len(c.others) > 0 {
		m.warnf(PartialBundle, "%s is a Go %T without signals, so it makes no port", name, value)
	}
	for _, f := range Fields(value) {
		m.Output(name+f.Suffix, f.Signal)
	}
}

// WireLike declares a wire for each signal of a shape.
func WireLike[T any](m *Module, name string, shape T) T {
	return like(m, shape, func(suffix string, t Type) Signal { return m.Wire(name+suffix, t) })
}

// RegLike declares a register without reset for each signal of a shape.
func RegLike[T any](m *Module, name string, shape T) T {
	return like(m, shape, func(suffix string, t Type) Signal { return m.Reg(name+suffix, t) })
}

// Name returns value under a name that shows in the Verilog and in waveforms. The result cannot be Set.
func Name[T any](m *Module, name string, value T) T {
	return Map(value, func(f Field) Signal { return m.label(name+f.Suffix, f.Signal) })
}

// Next returns value one cycle later, through registers without reset.
// Like Flag, Delay and Hold, it runs in every cycle, even if it is called inside an If.
func Next[T any](m *Module, name string, value T) T {
	m.ignoresIfs("register", name)
	return Map(value, func(f Field) Signal { return m.delayed(name+f.Suffix, f.Signal, false) })
}

// Delay returns value the given number of cycles later, through registers without reset.
func Delay[T any](m *Module, name string, value T, cycles int) T {
	if cycles < 0 {
		m.Errorf("cannot delay %s by %d cycles", name, cycles)
	}
	for i := 1; i < cycles; i++ {
		value = Next(m, fmt.Sprintf("%s_d%d", name, i), value)
	}
	if cycles > 0 {
		value = Next(m, name, value)
	}
	return value
}

// Hold returns registers without reset that take value at the end of each cycle in which enable is set.
func Hold[T any](m *Module, name string, enable Signal, value T) T {
	m.ignoresIfs("register", name)
	held := RegLike(m, name, value)
	m.always(func() {
		m.If(enable, func() { Set(held, value) })
	})
	return held
}
