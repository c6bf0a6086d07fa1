package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// step is work that one state machine asks of another, and waits for.
type step struct {
	starts hdl.Signal // a pulse from the one who asks
	isDone hdl.Signal // a pulse from the one who works
}

func newStep(m *hdl.Module, name string) step {
	return step{parts.Strobe(m, name+"_starts"), parts.Strobe(m, name+"_is_done")}
}

// from returns the action that starts the step, and waits for it in the given state.
func (s step) from(waiting *hdl.State) func() {
	return func() {
		s.starts.Set(hdl.True)
		waiting.Go()
	}
}

// finish returns the action that ends the step, and rests in the given state.
func (s step) finish(idle *hdl.State) func() {
	return func() {
		s.isDone.Set(hdl.True)
		idle.Go()
	}
}
