package shell

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// AbortedWord ends the packet on m_axis of a request that was aborted. As a first word, it is a status of its own.
const AbortedWord = 0xff

// progress is how far the request in hand has come.
type progress struct {
	isBusy, isSolving hdl.Signal
	// These are pulses.
	begins, answers, ends hdl.Signal
}

// route gives the solver to one request at a time, from its first word until hasLeft says that its response is out.
func route(m *hdl.Module, streams, port, solver way, aborts, hasLeft hdl.Signal) progress {
	m.Section("One request at a time has the core")
	var state struct{ Idle, Taking, Solving, Answering, Closing, Leaving *hdl.State }
	hdl.States(m, "state", &state)
	fromStream := m.Reg("is_from_stream", hdl.Bit)
	takes := hdl.Name(m, "takes", state.Taking.Active().AndNot(aborts))
	gives := hdl.Name(m, "gives", state.Answering.Active().AndNot(aborts))

	solver.requests.Valid.Set(takes.And(hdl.Mux(fromStream, streams.requests.Valid, port.requests.Valid)))
	hdl.Set(solver.requests.Data, hdl.Mux(fromStream, streams.requests.Data, port.requests.Data))
	streams.requests.Ready.Set(takes.And(fromStream, solver.requests.Ready).Or(aborts))
	port.requests.Ready.Set(takes.And(solver.requests.Ready).AndNot(fromStream))

	answer, closes := solver.responses, state.Closing.Active()
	closing := core.Beat{Data: hdl.Const(word, AbortedWord), Last: hdl.True}
	streams.responses.Valid.Set(gives.And(answer.Valid, fromStream).Or(closes))
	hdl.Set(streams.responses.Data, hdl.Mux(closes, closing, answer.Data))
	port.responses.Valid.Set(gives.And(answer.Valid).AndNot(fromStream))
	hdl.Set(port.responses.Data, answer.Data)
	answer.Ready.Set(gives.And(hdl.Mux(fromStream, streams.responses.Ready, port.responses.Ready)))

	p := progress{
		isBusy:    state.Idle.Active().Not(),
		isSolving: state.Solving.Active(),
		begins:    state.Idle.Active().And(streams.requests.Valid.Or(port.requests.Valid)).AndNot(aborts),
		answers:   state.Solving.Active().And(answer.Valid).AndNot(aborts),
		ends:      state.Leaving.Active().And(hasLeft),
	}
	m.If(p.begins, func() {
		fromStream.Set(port.requests.Valid.Not()) // a DMA engine that never pauses must not starve the data port
		state.Taking.Go()
	})
	m.If(solver.requests.Fire().And(solver.requests.Data.Last), state.Solving.Go)
	m.If(p.answers, state.Answering.Go)
	m.If(answer.Fire().And(answer.Data.Last).Or(closes.And(streams.responses.Ready)), state.Leaving.Go)
	m.If(p.ends, state.Idle.Go)

	// A DMA engine waits for the end of a packet, so it gets one. The data port is simply emptied.
	isOpen := hdl.AnyOf(state.Taking.Active(), state.Solving.Active(), state.Answering.Active())
	m.If(aborts, func() { m.If(fromStream.Not(), state.Idle.Go).ElseIf(isOpen, state.Closing.Go) })
	return p
}
