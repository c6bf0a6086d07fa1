package sim

import (
	"errors"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/sim/internal/event"
)

// This file is the Go simulator's way with any clocks. As in Verilog, logic settles, all that has seen an edge acts at
// once, and that repeats while it makes more edges.

// edgeDetector watches a bit for one kind of edge.
type edgeDetector struct {
	signal   event.Signal
	to, last uint64
}

func (d *edgeDetector) fired(m *event.Machine) bool {
	before := d.last
	d.last = m.Get(d.signal, 0)
	return d.last != before && d.last == d.to
}

// maxRounds is far more than any chain of derived clocks or of combinational models needs.
const maxRounds = 10_000

var errOscillates = errors.New("the design oscillates: a loop through clocks or black boxes does not settle")

// powerOn takes the levels at which the clocks start, which are no edges.
func (e *native) powerOn() error {
	err := e.settleBoxes()
	for i := range e.edges {
		e.edges[i].fired(e.machine)
	}
	for _, b := range e.boxes {
		for i := range b.triggers {
			b.triggers[i].fired(e.machine)
		}
	}
	return err
}

// runTo makes every edge of the clock inputs up to and including a time.
func (e *native) runTo(end Time) error {
	for {
		if err := e.settle(); err != nil {
			return err
		}
		next := end + 1
		for _, o := range e.oscillators {
			next = min(next, o.next)
		}
		if e.vcd != nil && min(next, end) > e.now {
			if err := e.vcd.dump(e.now); err != nil {
				return err
			}
		}
		if e.now = min(next, end); next > end {
			return nil
		}
		if first := e.oscillators[0]; first.next == next && !first.high {
			if err := e.checkPads(next); err != nil {
				return err
			}
		}
		for i := range e.oscillators {
			if o := &e.oscillators[i]; o.next == next {
				o.toggle()
				e.machine.Set(e.clockInputs[i], []uint64{level(o.high)})
			}
		}
		e.disturbed = true
	}
}

func (e *native) settle() error {
	for round := 0; e.disturbed; round++ {
		if err := e.settleBoxes(); err != nil {
			return err
		}
		if round == maxRounds {
			return errOscillates
		}
		if err := e.fire(); err != nil {
			return err
		}
	}
	return nil
}

func (e *native) settleBoxes() error {
	for range maxRounds {
		reacted := false
		for _, b := range e.boxes {
			if reacted = b.react(e.machine) || reacted; b.err != nil {
				return b.err
			}
		}
		if !reacted {
			return nil
		}
	}
	return errOscillates
}

// fire lets all act that has seen an edge since the last call.
func (e *native) fire() error {
	e.firing = e.firing[:0]
	for i := range e.edges {
		if e.edges[i].fired(e.machine) {
			e.firing = append(e.firing, i)
		}
	}
	e.print(e.now, e.firing...)
	if i := slices.IndexFunc(e.firing, e.machine.Fails); i >= 0 {
		return e.failedCheck(e.firing[i], e.now)
	}
	e.disturbed = len(e.firing) > 0
	for _, b := range e.boxes {
		for i := range b.triggers {
			if t := &b.triggers[i]; t.fired(e.machine) {
				t.call()
				b.stale, e.disturbed = true, true
			}
		}
	}
	if e.disturbed {
		e.machine.Fire(e.firing)
		for _, b := range e.boxes {
			b.drive()
		}
	}
	return nil
}
