package virtual

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Wiring is an Ethernet port and the speed that its PHY has agreed on.
type Wiring struct {
	Interface boards.Interface
	Megabits  int
	Drift     sim.Time // is added to the period of the PHY's RX clock, which is the far station's
}

// ErrSpeed is wrapped by the error for a speed that a port does not have.
var ErrSpeed = errors.New("the port cannot run")

func (w Wiring) validate() error {
	if w.Megabits != 10 && w.Megabits != 100 && w.Megabits != w.Interface.Megabits() {
		return fmt.Errorf("%w at %d Mbit/s: choose 10, 100 or, with RGMII, 1000", ErrSpeed, w.Megabits)
	}
	return nil
}

func (w Wiring) isGigabit() bool { return w.Megabits == 1000 }

// clocks returns the clock that the board sends by, and the PHY's RX clock.
func (w Wiring) clocks() (tx, rx sim.Clock) {
	const gigabitPeriod = 8 * sim.Nanosecond
	period := max(4*sim.Microsecond/sim.Time(w.Megabits), gigabitPeriod)
	rx = sim.Clock{Port: top.RXClockPort, Period: period + w.Drift}
	if w.Interface == boards.RGMII {
		return sim.Clock{Port: top.NetworkClockPort, Period: gigabitPeriod}, rx
	}
	return sim.Clock{Port: top.TXClockPort, Period: period}, rx
}

// Burst is what crossed the pins while the carrier was on: a preamble, a frame and its checksum.
type Burst struct {
	Bytes []byte
	End   sim.Time
}

// PHY is the far end of a simulated board's Ethernet pins. It listens to the clocks only while a frame is on the pins,
// which leaves the simulator its full speed at other times.
type PHY struct {
	Wiring
	s                          sim.Simulator
	rxControl, rxData          sim.Port
	txClock, txControl, txData sim.Port
	sending                    sim.Port
	err                        error

	queue   [][]byte
	nibbles int      // of queue[0] and its gap, that have been put on the pins
	driving []func() // stop the listeners

	watching  []func()
	idleEdges int
	clockWas  uint64
	inCycle   bool   // the rising edge of the TX clock has been seen, and the falling one not
	enabled   uint64 // at that rising edge
	heard     []byte // nibbles
	bursts    []Burst
}

// NewPHY attaches to a simulated board top, which must run on the wiring's clocks.
func NewPHY(s sim.Simulator, w Wiring) (*PHY, error) {
	p := &PHY{Wiring: w, s: s}
	port := func(name string) sim.Port {
		found, err := s.Port(name)
		p.err = cmp.Or(p.err, err)
		return found
	}
	p.rxControl, p.rxData, p.sending = port(top.RXControlPort), port(top.RXDataPort), port(top.SendingPort)
	p.txControl, p.txData = port(top.TXControlPort), port(top.TXDataPort)
	if w.Interface == boards.RGMII {
		p.txClock = port(top.TXClockPort)
	}
	return p, p.err
}

// Send queues the bytes of a burst. They go as close behind the last as the standard allows.
func (p *PHY) Send(wire []byte) {
	if p.queue = append(p.queue, wire); p.driving != nil {
		return
	}
	// What is set at one edge is taken at the next, and a low nibble must be taken at a rising one.
	p.driving = []func(){p.listen(sim.OnFall, top.RXClockPort, p.drive)}
	if p.isGigabit() {
		p.driving = append(p.driving, p.listen(sim.OnRise, top.RXClockPort, func() {
			if p.nibbles%2 == 1 {
				p.drive()
			}
		}))
	}
}

// Queued returns the number of bursts that have not wholly gone in.
func (p *PHY) Queued() int { return len(p.queue) }

// IsQuiet reports whether nothing is on the pins, in either direction.
func (p *PHY) IsQuiet() bool { return p.driving == nil && p.watching == nil }

func (p *PHY) listen(on func(sim.Simulator, string, func()) (func(), error), clock string, f func()) (stop func()) {
	stop, err := on(p.s, clock, f)
	if p.err = cmp.Or(p.err, err); err != nil {
		return func() {}
	}
	return stop
}

func stopAll(stops *[]func()) {
	for _, stop := range *stops {
		stop()
	}
	*stops = nil
}

// drive puts the next nibble on the RX pins.
func (p *PHY) drive() {
	wire, carrier, nibble := p.queue[0], uint64(0), byte(0)
	if p.nibbles < 2*len(wire) {
		carrier, nibble = 1, wire[p.nibbles/2]>>(4*(p.nibbles%2))&0xf
	}
	p.s.Set(p.rxControl, carrier)
	p.s.Set(p.rxData, uint64(nibble))
	if p.nibbles++; p.nibbles == 2*(len(wire)+lan.GapBytes) {
		if p.queue, p.nibbles = p.queue[1:], 0; len(p.queue) == 0 {
			stopAll(&p.driving)
		}
	}
}

// Run simulates at most so many cycles of the board's TX clock. It stops soon after a burst has left, and returns it.
func (p *PHY) Run(cycles uint64) (bursts []Burst, err error) {
	const glance = 4 // cycles between two looks for a finished burst
	for end := p.s.Cycle() + cycles; p.s.Cycle() < end && p.bursts == nil && p.err == nil; {
		if p.watching == nil && p.s.Get(p.sending) == 1 {
			p.watch()
		}
		if p.watching == nil {
			_, p.err = p.s.RunUntil(end-p.s.Cycle(), sim.High(p.sending))
		} else if _, err := p.s.RunUntil(min(glance, end-p.s.Cycle())); err != nil {
			p.err = err
		}
	}
	bursts, p.bursts = p.bursts, nil
	return bursts, p.err
}

func (p *PHY) watch() {
	tx, _ := p.clocks()
	p.idleEdges, p.inCycle, p.clockWas = 0, false, 1
	if p.Interface == boards.MII {
		p.watching = []func(){p.listen(sim.OnRise, tx.Port, func() { p.take(p.s.Get(p.txControl)) })}
		return
	}
	p.watching = []func(){p.listen(sim.OnRise, tx.Port, p.followClock), p.listen(sim.OnFall, tx.Port, p.followClock)}
}

// followClock looks at RGMII's pins late in each half cycle, as a PHY does by a clock that has been delayed.
func (p *PHY) followClock() {
	clock := p.s.Get(p.txClock)
	switch control := p.s.Get(p.txControl); {
	case clock > p.clockWas:
		p.inCycle, p.enabled = true, control
		p.take(control)
	case clock == p.clockWas || !p.inCycle:
	case control != p.enabled:
		p.err = cmp.Or(p.err, fmt.Errorf("the board signals a transmit error at %v", sim.Now(p.s)))
	case p.isGigabit():
		p.take(control)
	}
	p.clockWas = clock
}

// take is given each nibble's enable.
func (p *PHY) take(enable uint64) {
	if enable == 1 {
		p.heard, p.idleEdges = append(p.heard, byte(p.s.Get(p.txData))), 0
		return
	}
	if p.heard != nil {
		burst := Burst{Bytes: make([]byte, (len(p.heard)+1)/2), End: sim.Now(p.s)}
		for i, nibble := range p.heard {
			burst.Bytes[i/2] |= nibble << (4 * (i % 2))
		}
		p.heard, p.bursts = nil, append(p.bursts, burst)
	}
	if p.idleEdges++; p.idleEdges > 2*lan.GapBytes && p.s.Get(p.sending) == 0 && p.err == nil {
		stopAll(&p.watching)
	} else if p.s.Get(p.sending) == 1 {
		p.idleEdges = 0
	}
}
