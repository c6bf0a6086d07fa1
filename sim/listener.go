package sim

import (
	"errors"
	"fmt"
	"slices"
)

// OnRise has f called at each rising edge of a clock, until stop is called. Like a register, f sees the ports as they
// are before the edge, and what it sets takes effect after the edge. It must not step.
//
// An outside simulator is slow while anything listens, so stop a listener that only waits, and use RunUntil.
func OnRise(s Simulator, clock string, f func()) (stop func(), err error) {
	return listen(s, clock, true, f)
}

// OnFall is OnRise for the falling edge.
func OnFall(s Simulator, clock string, f func()) (stop func(), err error) {
	return listen(s, clock, false, f)
}

// Now returns the simulated time, which for a listener is that of its edge. It is zero for a Simulator from elsewhere.
func Now(s Simulator) Time {
	if own := unwrap(s); own != nil {
		return own.now
	}
	return 0
}

// unwrap finds the simulator behind s, which a user's type may embed.
func unwrap(s Simulator) *simulator {
	if own, ok := s.(*simulator); ok {
		return own
	}
	if ports := s.Ports(); len(ports) > 0 {
		return ports[0].owner
	}
	return nil
}

type listener struct {
	clock   Clock
	rising  bool
	call    func()
	stopped bool
}

func listen(wrapped Simulator, clock string, rising bool, f func()) (stop func(), err error) {
	s := unwrap(wrapped)
	if s == nil || indexOfClock(s.clocks, clock) < 0 {
		return nil, fmt.Errorf("the simulator has no clock %q", clock)
	}
	return s.listen(indexOfClock(s.clocks, clock), rising, f), nil
}

func (s *simulator) listen(clock int, rising bool, f func()) (stop func()) {
	l := &listener{clock: s.clocks[clock], rising: rising, call: f}
	s.listeners = append(s.listeners, l)
	return func() { l.stopped = true }
}

var errStepInListener = errors.New("a function given to OnRise or OnFall must not step the simulator")

func (s *simulator) isListenedTo() bool {
	s.listeners = slices.DeleteFunc(s.listeners, func(l *listener) bool { return l.stopped })
	return len(s.listeners) > 0
}

// listenedCycle runs one cycle, with a stop at each edge that has a listener.
func (s *simulator) listenedCycle() {
	for end := s.clocks[0].edgeAfter(s.now, false); s.now < end && s.err == nil; {
		last, next := s.now, end
		for _, l := range s.listeners {
			next = min(next, l.clock.edgeAfter(last, l.rising))
		}
		s.runTo(next - Picosecond)
		s.now, s.listening = next, true
		for _, l := range s.listeners {
			if !l.stopped && s.err == nil && l.clock.edgeAfter(last, l.rising) == next {
				l.call()
			}
		}
		s.listening = false
		s.runTo(next)
		for _, port := range s.deferred {
			s.engine.set(port, s.values[port])
		}
		s.deferred = s.deferred[:0]
	}
}

func (s *simulator) runTo(t Time) {
	if s.err == nil {
		_, s.err = s.engine.run(stops{first: t, count: 1}, nil)
	}
}

// runListened runs cycles for as long as anything listens, and reports whether a watched output changed.
func (s *simulator) runListened(maxCycles uint64) (steps uint64, changed bool) {
	sample := func() (words []uint64) {
		for _, port := range s.watched {
			words = append(words, s.read(s.ports[port])...)
		}
		return words
	}
	for before := sample(); steps < maxCycles && !changed && s.isListenedTo(); steps++ {
		if s.listenedCycle(); s.err != nil {
			break
		}
		s.cycle++
		changed = !slices.Equal(before, sample())
	}
	return steps, changed
}
