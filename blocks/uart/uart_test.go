package uart_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// echo sends back what it receives. Its queue takes up the slack when the far end is the faster.
func echo(clocksPerBit int) (*hdl.Design, error) {
	m := hdl.NewModule("echo")
	received := uart.Receive(m, m.Input("rx", hdl.Bit), clocksPerBit)
	queued := hdl.FIFO(m, "queue", hdl.StreamOf(m, "received", received.Valid, received.Data), 64)
	m.Output("tx", uart.Transmit(m, queued, clocksPerBit))
	return hdl.Elaborate(m)
}

func start(t *testing.T, clocksPerBit int, farRate float64) (sim.Simulator, *virtual.Line) {
	t.Helper()
	design, err := echo(clocksPerBit)
	if err != nil {
		t.Fatal(err)
	}
	s, err := sim.New(design)
	if err != nil {
		t.Fatal(err)
	}
	line, err := virtual.NewLine(s, "rx", "tx", float64(clocksPerBit)/farRate)
	if err != nil {
		t.Fatal(err)
	}
	run(t, line, 10)
	return s, line
}

func run(t *testing.T, line *virtual.Line, cycles int) []byte {
	t.Helper()
	heard, err := line.Run(uint64(cycles))
	if err != nil {
		t.Fatal(err)
	}
	return heard
}

func echoesEveryByte(t *testing.T, clocksPerBit int, farRate float64) bool {
	_, line := start(t, clocksPerBit, farRate)
	var sent []byte
	for b := range 256 {
		sent = append(sent, byte(b*37))
	}
	line.Send(sent)
	return bytes.Equal(run(t, line, 12*clocksPerBit*len(sent)), sent)
}

func TestToleratesABaudRateTwoPercentOff(t *testing.T) {
	for _, clocksPerBit := range []int{uart.MinClocksPerBit, 7, 8, 12, 125, 200} {
		for _, farRate := range []float64{0.98, 1, 1.02} {
			t.Run(fmt.Sprint(clocksPerBit, " clocks at ", farRate), func(t *testing.T) {
				if !echoesEveryByte(t, clocksPerBit, farRate) {
					t.Error("the echo differs")
				}
			})
		}
	}
	if echoesEveryByte(t, 12, 1.1) {
		t.Error("a rate 10% off went unnoticed, so the test does not vary it")
	}
}

func TestIgnoresAGlitchAndABreak(t *testing.T) {
	for _, lowCycles := range []int{3, 500} {
		s, line := start(t, 12, 1)
		rx, _ := s.Port("rx") // NewLine found it
		s.Set(rx, 0)
		heard := run(t, line, lowCycles)
		s.Set(rx, 1)
		heard = append(heard, run(t, line, 24)...)
		line.Send([]byte("ok"))
		if heard = append(heard, run(t, line, 600)...); string(heard) != "ok" {
			t.Errorf("after %d low cycles, got %q", lowCycles, heard)
		}
	}
}

func TestRefusesTooFewClocks(t *testing.T) {
	if _, err := echo(uart.MinClocksPerBit - 1); err == nil || !strings.Contains(err.Error(), "clocks a bit") {
		t.Errorf("got %v", err)
	}
}
