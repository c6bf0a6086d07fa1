package main

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Sample is one complex sample from a radio receiver.
type Sample struct {
	I, Q hdl.Signal `hdl:"s8"`
}

// power returns I² + Q², two cycles after the sample.
func power(m *hdl.Module, in hdl.Flow[Sample]) hdl.Flow[hdl.Signal] {
	p := m.Pipeline("")
	ii := p.Stage("i_squared", in.Data.I.Mul(in.Data.I))
	qq := p.Stage("q_squared", in.Data.Q.Mul(in.Data.Q))
	sum := p.Stage("power", ii.Add(qq).AsUnsigned())
	return hdl.Flow[hdl.Signal]{Valid: hdl.With(p, sum, p.Valid(in.Valid)), Data: sum}
}

// integrate adds up each run of `length` values. Values that come while a total waits to be taken are dropped.
func integrate(parent *hdl.Module, values hdl.Flow[hdl.Signal], length int) hdl.Stream[hdl.Signal] {
	m := parent.Child("integrator", "integrator")
	if length < 1 {
		m.Errorf("cannot add up runs of %d values", length)
	}
	in := hdl.In(m, "in", values)
	count := m.Reg("count", hdl.U(hdl.BitsFor(length-1)))
	total := m.Reg("total", hdl.U(in.Data.Width()+count.Width()))

	var state struct{ Clearing, Adding, Reporting *hdl.State }
	hdl.States(m, "state", &state)
	out := hdl.StreamOf(m, "out", state.Reporting.Active(), total)
	state.Clearing.Do(func() {
		count.SetTo(0)
		total.SetTo(0)
		state.Adding.Go()
	})
	state.Adding.Do(func() {
		m.If(in.Valid, func() {
			count.Set(count.Plus(1))
			total.Set(total.Add(in.Data.Extend(total.Width())))
			m.If(count.Is(length-1), state.Reporting.Go)
		})
	})
	state.Reporting.Do(func() { m.If(out.Ready, state.Clearing.Go) })
	return hdl.StreamOut(m, "out", out)
}

// meter reports the energy of each run of `length` samples.
func meter(length int) *hdl.Module {
	m := hdl.NewModule("meter")
	in := hdl.InputLike(m, "in", hdl.Shaped(hdl.Flow[Sample]{}))
	totals := integrate(m, power(m, in), length)
	hdl.StreamOutput(m, "energy", hdl.FIFO(m, "results", totals, 16))
	return m
}
