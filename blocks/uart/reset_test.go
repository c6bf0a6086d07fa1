package uart_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestTheLineStaysHighWheneverAResetEnds(t *testing.T) {
	const clocksPerBit = 6
	m := hdl.NewModule("top")
	m.Output("tx", uart.Transmit(m, hdl.StreamInput(m, "in", hdl.Shape(hdl.U(8))), clocksPerBit))
	b := simtest.New(t, m)
	for range clocksPerBit {
		b.Step(2 * clocksPerBit)
		b.Expect("tx", 1)
		b.Reset()
	}
}
