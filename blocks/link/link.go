// Package link is the device's end of the serial protocol: it stands between a UART and the core's two streams.
//
// It keeps no buffer. A request flows into the core as it arrives, and the answer is held back until the request's
// checksum has passed. Every new frame resets the core, so nothing that a host does can leave the device stuck.
package link

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// Link is what the link drives.
type Link struct {
	TX        hdl.Signal
	Requests  hdl.Stream[core.Beat] // to the core
	CoreReset hdl.Signal
	Status    Status
}

// Status is what there is to show on LEDs.
type Status struct {
	Busy    hdl.Signal // a job is arriving, being solved or leaving
	Solving hdl.Signal // the core has a whole job and has not begun to answer
	Damaged hdl.Signal // the latest frame failed its checksum
}

// New builds the link of a device that has the given description.
func New(parent *hdl.Module, d frame.Description, clocksPerBit int, reset, rx hdl.Signal, responses hdl.Stream[core.Beat]) Link {
	m := parent.Child("link", "tourmaline_link")
	m.ResetBy(reset)
	received := uart.Receive(m, hdl.In(m, "rx", rx), clocksPerBit)
	words, events := deframe(m, received)

	s := newSession(m, events)
	requests := s.listen(words)
	replies := s.speak(d, received.Valid, hdl.StreamIn(m, "responses", responses))
	tx := uart.Transmit(m, enframe(m, replies, events.Opened), clocksPerBit)

	status := Status{Busy: s.running, Solving: s.solving.Active(), Damaged: events.Damaged}
	return Link{
		TX:        hdl.Out(m, "tx", tx),
		Requests:  hdl.StreamOut(m, "requests", requests),
		CoreReset: hdl.Out(m, "core_reset", hdl.Next(m, "core_stopped", s.running.Not())),
		Status:    hdl.Out(m, "status", status),
	}
}
