// Package virtual serves a simulated board top through its pins: a [Board]'s UART on a pseudo-terminal, or a
// [Station]'s Ethernet port on a UDP socket or a TAP device.
package virtual

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// A simulated cycle is slow and a pseudo-terminal has no baud rate, so bits and heartbeats take few cycles.
const (
	clocksPerBit  = 8
	heartbeatLog2 = 11
)

// Board is a board top in a simulator. It differs from the one that is built in having no PLL and faster serial timing.
type Board struct {
	s       sim.Simulator
	line    *Line
	button  boards.Pin
	presses chan struct{}
}

// New builds the design's board top and powers it up in the simulator that start makes.
func New(d boards.Design, start func(*hdl.Design) (sim.Simulator, error)) (*Board, error) {
	design, err := top.Design(top.Config{
		Description:  frame.Description{Core: d.Core, ClockKHz: int(math.Round(d.Board.CoreMHz * 1e3)), HeartbeatLog2: heartbeatLog2},
		ClocksPerBit: clocksPerBit,
		Pins:         d.Board.Pins,
	})
	if err != nil {
		return nil, err
	}
	s, err := start(design)
	if err != nil {
		return nil, err
	}
	b := &Board{s: s, button: d.Board.Pins.Reset, presses: make(chan struct{}, 1)}
	if b.line, err = NewLine(s, top.RXPort, top.TXPort, clocksPerBit); err == nil {
		err = b.press()
	}
	if err == nil {
		// A host's first bytes must not find the design still in reset.
		_, err = b.line.Run(frameBits * clocksPerBit / 2)
	}
	if err != nil {
		_ = s.Close() // the first error is the one to report
		return nil, err
	}
	return b, nil
}

// PressReset presses the reset button, if the board has one. It may be called while the board is served.
func (b *Board) PressReset() { request(b.presses) }

func request(presses chan<- struct{}) {
	select {
	case presses <- struct{}{}:
	default:
	}
}

// press holds the button for two bytes' time.
func (b *Board) press() error {
	return holdButton(b.s, b.button, func() error {
		_, err := b.line.Run(2 * frameBits * clocksPerBit)
		return err
	})
}

// holdButton presses the reset button, if there is one, for as long as wait takes.
func holdButton(s sim.Simulator, button boards.Pin, wait func() error) error {
	if button.Site == "" {
		return nil
	}
	port, err := s.Port(top.ButtonPort)
	if err != nil {
		return err
	}
	var pressed uint64
	if !button.ActiveLow {
		pressed = 1
	}
	s.Set(port, pressed)
	defer s.Set(port, pressed^1)
	return wait()
}

// Serve runs the board with its UART joined to wire, until the context ends. An idle board takes no processor time.
func (b *Board) Serve(ctx context.Context, wire io.ReadWriter) error {
	const (
		slice = 1 << heartbeatLog2 / 4
		// A board with work to do beats, so one that has missed two heartbeats has none.
		idleSlices = 3 << heartbeatLog2 / slice
	)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	incoming, outgoing := pump(ctx, fail, wire, 64)

	ready := make(chan struct{})
	close(ready)
	for silence := 0; ; {
		var in <-chan []byte
		var proceed <-chan struct{}
		if b.line.Queued() < slice/clocksPerBit {
			in = incoming
		}
		if silence < idleSlices {
			proceed = ready
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case data := <-in:
			b.line.Send(data)
			silence = 0
		case <-b.presses:
			if err := b.press(); err != nil {
				return err
			}
			silence = 0
		case <-proceed:
			said, err := b.line.Run(slice)
			if err != nil {
				return err
			}
			if silence++; len(said) > 0 || b.line.Queued() > 0 {
				silence = 0
			}
			if len(said) > 0 {
				select {
				case outgoing <- said:
				case <-ctx.Done():
				}
			}
		}
	}
}

// pump moves bytes between wire and two channels, so that a blocked wire cannot keep Serve from ending.
func pump(ctx context.Context, fail context.CancelCauseFunc, wire io.ReadWriter, longest int) (<-chan []byte, chan<- []byte) {
	incoming, outgoing := make(chan []byte), make(chan []byte)
	go func() {
		for data := make([]byte, longest); ctx.Err() == nil; {
			n, err := wire.Read(data)
			if err != nil {
				fail(err)
			}
			select {
			case incoming <- slices.Clone(data[:n]):
			case <-ctx.Done():
			}
		}
	}()
	go func() {
		for {
			select {
			case data := <-outgoing:
				if _, err := wire.Write(data); err != nil {
					fail(err)
				}
			case <-ctx.Done():
				return
			}
		}
	}()
	return incoming, outgoing
}

// Close ends the simulation. Serve must have returned.
func (b *Board) Close() error { return b.s.Close() }
