package virtual

import (
	"math"

	"github.com/tourmaline-hdl/tourmaline/sim"
)

const frameBits = 10 // start, eight of data, stop

// Line is the far end of a simulated design's UART pins: it does what a board's USB bridge does.
type Line struct {
	s            sim.Simulator
	rx, tx       sim.Port
	clocksPerBit float64

	queue     []byte
	bitsSent  int     // of queue[0]
	nextEdge  float64 // the cycle of the next bit into the design
	bitsHeard int     // of the byte coming out; -1 between bytes
	heard     byte
	nextLook  float64 // the cycle of the next sample
}

// NewLine attaches to the design's input rx and its output tx. A bit need not last a whole number of cycles.
func NewLine(s sim.Simulator, rx, tx string, clocksPerBit float64) (l *Line, err error) {
	l = &Line{s: s, clocksPerBit: clocksPerBit, bitsHeard: -1}
	if l.rx, err = s.Port(rx); err != nil {
		return nil, err
	}
	if l.tx, err = s.Port(tx); err != nil {
		return nil, err
	}
	s.Set(l.rx, 1)
	return l, nil
}

// Send queues bytes for the design. They go back to back.
func (l *Line) Send(data []byte) {
	if len(l.queue) == 0 {
		l.nextEdge = max(l.nextEdge, float64(l.s.Cycle()))
	}
	l.queue = append(l.queue, data...)
}

// Queued returns the number of bytes that wait to be sent.
func (l *Line) Queued() int { return len(l.queue) }

// Run simulates so many cycles, and returns the bytes that the design sent.
func (l *Line) Run(cycles uint64) ([]byte, error) {
	var out []byte
	for end := l.s.Cycle() + cycles; l.s.Cycle() < end; {
		now := float64(l.s.Cycle())
		next := float64(end)
		if len(l.queue) > 0 && now >= l.nextEdge {
			l.sendBit()
		}
		if len(l.queue) > 0 {
			next = min(next, l.nextEdge)
		}

		if l.bitsHeard < 0 && l.s.Get(l.tx) == 0 {
			l.bitsHeard, l.nextLook = 0, now+1.5*l.clocksPerBit-0.5
		} else if l.bitsHeard >= 0 && now >= l.nextLook {
			out = l.hearBit(out)
		}
		var until []sim.Condition
		if l.bitsHeard >= 0 {
			next = min(next, l.nextLook)
		} else {
			until = append(until, sim.Changes(l.tx))
		}
		if _, err := l.s.RunUntil(uint64(max(1, math.Ceil(next-now))), until...); err != nil {
			return out, err
		}
	}
	return out, nil
}

func (l *Line) sendBit() {
	framed := 1<<(frameBits-1) | uint64(l.queue[0])<<1
	l.s.Set(l.rx, framed>>l.bitsSent&1)
	l.nextEdge += l.clocksPerBit
	if l.bitsSent++; l.bitsSent == frameBits {
		l.queue, l.bitsSent = l.queue[1:], 0
	}
}

func (l *Line) hearBit(out []byte) []byte {
	level := byte(l.s.Get(l.tx))
	if l.bitsHeard < 8 {
		l.heard = l.heard>>1 | level<<7
		l.bitsHeard++
		l.nextLook += l.clocksPerBit
		return out
	}
	l.bitsHeard = -1
	if level == 0 {
		return out // no stop bit
	}
	return append(out, l.heard)
}
