// Package sim runs designs from package hdl, cycle by cycle, in a simulator written in Go, in Icarus Verilog or in
// Verilator. All three stand behind the interface [Simulator] and give the same values in every cycle.
//
// [Traffic] drives ready/valid streams, and [Waveform] draws signals as text. Package simtest wraps both for Go tests.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Simulator is a running design. It starts at power-on with every input zero. It is for one goroutine.
//
// The first failure is kept: from then on nothing runs, Get returns zero, and every error result is that failure.
// An assertion that fails is a [CheckError]. After a single Step, an outside simulator tells of it at the next read,
// Err or Close.
type Simulator interface {
	// Ports returns the ports of the top module, without the clocks.
	Ports() []Port
	// Port finds a port by name. The Go simulator also finds inner signals, by paths such as "queue.count".
	// An hdl.Pad is three ports: NAME is its level, and each set bit of NAME.drive puts that of NAME.value on it.
	Port(name string) (Port, error)

	// Set drives an input with the low bits of value, until it is set again.
	Set(p Port, value uint64)
	// SetBig is Set for any width. A negative value is taken in two's complement.
	SetBig(p Port, value *big.Int)
	// Get returns the low 64 bits of a port, as they are with the present inputs.
	Get(p Port) uint64
	// GetBig returns all the bits of a port, as an unsigned number.
	GetBig(p Port) *big.Int

	// Step makes one rising edge of the clock, and the falling edge after it. Of several [Clocks] it counts the first.
	Step() error
	// RunUntil steps until one of the conditions holds, at most maxCycles times, and returns how many steps it made.
	// An outside simulator does this without a message for each cycle.
	RunUntil(maxCycles uint64, until ...Condition) (uint64, error)
	// Cycle returns the number of steps so far.
	Cycle() uint64

	// Err returns the first failure, if any.
	Err() error
	// Close ends the simulation and completes the waveform file. It returns the first failure, if any.
	Close() error
}

// Port is a handle on a port of one Simulator.
type Port struct {
	hdl.Port
	owner *simulator
	index int
}

// Int returns the number that bits from Get stand for, given the port's signedness.
func (p Port) Int(bits uint64) int64 {
	if spare := 64 - p.Type.Width(); p.Type.Signed() && spare > 0 {
		return int64(bits<<spare) >> spare
	}
	return int64(bits)
}

// Condition ends a RunUntil.
type Condition struct {
	port Port
	high bool
}

// High holds when an output is not zero, which may be before the first step.
func High(p Port) Condition { return Condition{p, true} }

// Changes holds when an output differs from what it was at the start of the run.
func Changes(p Port) Condition { return Condition{port: p} }

// engine is what differs between simulators. Ports are indices, and values are words, the least significant first.
type engine interface {
	set(port int, value []uint64)
	get(port int, value []uint64) error
	// run goes from stop to stop, and ends at the first at which a watched output has changed.
	run(s stops, watched []int) (steps uint64, err error)
	// sync returns the failure of a step whose outcome has not been waited for.
	sync() error
	// probe makes an inner signal the next port.
	probe(path string) (hdl.Type, error)
	close() error
}

type simulator struct {
	engine  engine
	ports   []Port // the design's own, then probes
	own     int
	byName  map[string]int
	values  [][]uint64 // of each port, when it was last set or read
	watched []int
	cycle   uint64
	err     error
	closed  bool

	clocks     []Clock
	portClocks map[string]string
	resets     []resetInput
	now        Time
	listeners  []*listener
	listening  bool  // a listener is running
	deferred   []int // the ports that listeners have set at this edge
}

func newSimulator(e engine, p plan) *simulator {
	s := &simulator{engine: e, own: len(p.data), byName: map[string]int{}, clocks: p.clocks, portClocks: p.portClocks}
	s.resets = p.resets
	for _, port := range p.data {
		s.add(port)
	}
	return s
}

func (s *simulator) add(p hdl.Port) {
	s.byName[p.Name] = len(s.ports)
	s.ports = append(s.ports, Port{p, s, len(s.ports)})
	s.values = append(s.values, make([]uint64, wordsIn(p.Type)))
}

func (s *simulator) Ports() []Port { return slices.Clone(s.ports[:s.own]) }
func (s *simulator) Cycle() uint64 { return s.cycle }

func (s *simulator) Err() error {
	if s.err == nil && !s.closed {
		s.err = s.engine.sync()
	}
	return s.err
}

func (s *simulator) Port(name string) (Port, error) {
	if _, ok := s.byName[name]; !ok {
		t, err := s.engine.probe(name)
		if err != nil {
			return Port{}, err
		}
		s.add(hdl.Port{Name: name, Type: t, IsOutput: true})
	}
	return s.ports[s.byName[name]], nil
}

func (s *simulator) running() bool {
	if s.err == nil && s.closed {
		s.err = errors.New("the simulator is used after Close")
	}
	return s.err == nil
}

func (s *simulator) owns(p Port) bool {
	if s.running() && p.owner != s {
		s.err = fmt.Errorf("the port %q is not from this simulator", p.Name)
	}
	return s.err == nil
}

func (s *simulator) settable(p Port) bool {
	if s.owns(p) && p.IsOutput {
		s.err = fmt.Errorf("cannot set %s: it is not an input", p.Name)
	}
	return s.err == nil
}

func (s *simulator) Set(p Port, value uint64) {
	if s.settable(p) {
		storeWord(s.values[p.index], p.Type.Width(), value)
		s.drive(p.index)
	}
}

func (s *simulator) SetBig(p Port, value *big.Int) {
	if s.settable(p) {
		storeBig(s.values[p.index], p.Type.Width(), value)
		s.drive(p.index)
	}
}

func (s *simulator) drive(port int) {
	if s.listening {
		s.deferred = append(s.deferred, port)
	} else {
		s.engine.set(port, s.values[port])
	}
}

// read returns the words of a port, or none after a failure.
func (s *simulator) read(p Port) []uint64 {
	if s.owns(p) && p.IsOutput {
		s.err = s.engine.get(p.index, s.values[p.index])
	}
	if s.err != nil {
		return nil
	}
	return s.values[p.index]
}

func (s *simulator) Get(p Port) uint64 {
	if words := s.read(p); words != nil {
		return words[0]
	}
	return 0
}

func (s *simulator) GetBig(p Port) *big.Int { return fromWords(s.read(p)) }

func (s *simulator) Step() error {
	_, err := s.RunUntil(1)
	return err
}

func (s *simulator) RunUntil(maxCycles uint64, until ...Condition) (steps uint64, err error) {
	if s.listening {
		s.err = cmp.Or(s.err, errStepInListener)
		return 0, s.err
	}
	s.watched = s.watched[:0]
	for _, c := range until {
		if !s.owns(c.port) || c.high && slices.ContainsFunc(s.read(c.port), func(word uint64) bool { return word != 0 }) {
			return 0, s.err
		}
		if c.port.IsOutput { // an input cannot change during a run
			s.watched = append(s.watched, c.port.index)
		}
	}
	changed := false
	if s.running() && s.isListenedTo() {
		steps, changed = s.runListened(maxCycles)
	}
	if s.running() && !changed {
		steps += s.runFreely(maxCycles - steps)
	}
	return steps, s.err
}

func (s *simulator) runFreely(maxCycles uint64) (steps uint64) {
	cycles := s.clocks[0].cyclesAfter(s.now, maxCycles)
	if steps, s.err = s.engine.run(cycles, s.watched); steps > 0 {
		s.cycle, s.now = s.cycle+steps, cycles.at(steps-1)
	}
	return steps
}

func (s *simulator) Close() error {
	if !s.closed {
		s.closed = true
		if err := s.engine.close(); s.err == nil {
			s.err = err
		}
	}
	return s.err
}
