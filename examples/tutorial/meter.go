package main

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Sample is one complex sample from a radio receiver.
type Sample struct{ I, Q hdl.Signal }

// power returns I² + Q², two cycles after the sample.
func power(m *hdl.Module, in hdl.Flow[Sample]) hdl.Flow[hdl.Signal] {
	p := m.Pipeline("")
	ii := p.Stage("i_squared", in.Data.I.Mul(in.Data.I))
	qq := p.Stage("q_squared", in.Data.Q.Mul(in.Data.Q))
	sum := p.Stage("power", ii.Add(qq).AsUnsigned())
	return hdl.Flow[hdl.Signal]{Valid: hdl.At(p, p.Latency(sum), p.Valid(in.Valid)), Data: sum}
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

	fsm := m.FSM("state")
	clearing, adding, reporting := fsm.State("clearing"), fsm.State("adding"), fsm.State("reporting")
	out := hdl.StreamOf(m, "out", reporting.Active(), total)
	clearing.Do(func() {
		count.SetTo(0)
		total.SetTo(0)
		adding.Go()
	})
	adding.Do(func() {
		m.If(in.Valid, func() {
			count.Set(count.Plus(1))
			total.Set(total.Add(in.Data.Extend(total.Width())))
			m.If(count.Is(length-1), reporting.Go)
		})
	})
	reporting.Do(func() { m.If(out.Ready, clearing.Go) })
	return hdl.StreamOut(m, "out", out)
}

// meter reports the energy of each run of `length` samples.
func meter(length int) *hdl.Module {
	m := hdl.NewModule("meter")
	part := hdl.Shape(hdl.S(8))
	in := hdl.InputLike(m, "in", hdl.Flow[Sample]{Valid: hdl.Shape(hdl.Bit), Data: Sample{I: part, Q: part}})
	totals := integrate(m, power(m, in), length)
	hdl.StreamOutput(m, "energy", hdl.FIFO(m, "results", totals, 16))
	return m
}
