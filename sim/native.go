package sim

import (
	"fmt"
	"io"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/event"
)

// New starts the event-driven Go simulator, which needs no other tool. It allocates only for a VCD and for prints.
func New(design *hdl.Design, opts ...Option) (Simulator, error) {
	o := gather(opts)
	sources, err := interfaceOf(design)
	if err != nil {
		return nil, err
	}
	p, err := newPlan(sources, o.clocks)
	if err != nil {
		return nil, err
	}
	e := newNative(design.Netlist(), p)
	if o.output != io.Discard {
		e.console.out, e.prints = o.output, printsOf(e.top)
	}
	err = eachBlackBox(e.top, func(instance *netlist.Instance) error {
		b, err := newBox(e, instance)
		e.boxes = append(e.boxes, b)
		return err
	})
	if err == nil {
		err = e.powerOn()
	}
	if err == nil && o.vcd != "" {
		e.vcd, err = newVCD(o, e, p.clocks)
	}
	if err != nil {
		return nil, err
	}
	e.plain = e.vcd == nil && len(e.boxes)+len(e.top.Pads) == 0 && len(e.edges) == 1 && hasPlainClock(e.top, p)
	return newSimulator(e, p), nil
}

type native struct {
	top     *netlist.Module
	machine *event.Machine
	signals map[*netlist.Node]event.Signal
	ports   []event.Signal
	boxes   []*box
	vcd     *vcd
	prints  []placedPrint
	console console

	now         Time
	plain       bool // all happens at the rising edge of one input, so its level need not be simulated
	oscillators []oscillator
	clockInputs []event.Signal // by oscillator
	edges       []edgeDetector // as the machine numbers them
	firing      []int
	disturbed   bool // there may be an edge that has not been acted on

	before, after []uint64 // the watched outputs
}

func newNative(top *netlist.Module, p plan) *native {
	e := &native{top: top, clockInputs: make([]event.Signal, len(p.clocks))}
	e.machine, e.signals = event.Compile(top)
	for _, port := range top.Ports {
		if i := indexOfClock(p.clocks, port.Name); i >= 0 {
			e.clockInputs[i] = e.signals[port.Node]
		} else if port.Pad == nil {
			e.ports = append(e.ports, e.signals[port.Node])
		}
	}
	for _, pad := range top.Pads {
		e.ports = append(e.ports, e.signals[pad.Level], e.signals[pad.Outside.Enable], e.signals[pad.Outside.Value])
	}
	for _, c := range p.clocks {
		e.oscillators = append(e.oscillators, oscillator{Clock: c, next: c.edgeAfter(0, true)})
	}
	for _, edge := range top.Triggers() {
		e.edges = append(e.edges, edgeDetector{signal: e.signals[edge.Source], to: level(!edge.Falling)})
	}
	return e
}

func hasPlainClock(top *netlist.Module, p plan) bool {
	edge := top.Edges()[0]
	return len(p.clocks) == 1 && edge.Source.Op == netlist.Input && !edge.Falling
}

func (e *native) set(port int, value []uint64) {
	e.machine.Set(e.ports[port], value)
	e.disturbed = true
}

func (e *native) get(port int, value []uint64) error {
	err := e.sync()
	e.machine.Append(value[:0], e.ports[port])
	return err
}

func (e *native) sync() error {
	if e.plain {
		return nil
	}
	defer e.console.flush()
	return e.settle()
}

func (e *native) run(s stops, watched []int) (uint64, error) {
	if e.prints != nil {
		defer e.console.flush()
	}
	if err := e.sync(); err != nil {
		return 0, err
	}
	e.before = e.sample(e.before[:0], watched)
	for steps := range s.count {
		if err := e.advance(s.at(steps)); err != nil {
			return steps, err
		}
		if e.after = e.sample(e.after[:0], watched); !slices.Equal(e.before, e.after) {
			return steps + 1, nil
		}
	}
	return s.count, nil
}

// advance is runTo, with a short cut for a whole cycle of a plain clock.
func (e *native) advance(end Time) error {
	clock := &e.oscillators[0]
	if !e.plain || clock.high || end != clock.next+(clock.Period+1)/2 {
		return e.runTo(end)
	}
	if e.prints != nil {
		e.print(clock.next, 0)
	}
	if e.machine.Fails(0) {
		return e.failedCheck(0, clock.next)
	}
	e.machine.Step()
	e.now, clock.next = end, clock.next+clock.Period
	return nil
}

func (e *native) sample(words []uint64, ports []int) []uint64 {
	for _, port := range ports {
		words = e.machine.Append(words, e.ports[port])
	}
	return words
}

func (e *native) failedCheck(edge int, at Time) error {
	failing := e.top.Edges()[edge]
	for path, m := range e.top.All() {
		for _, c := range m.ChecksAt(failing) {
			if e.machine.Get(e.signals[c.Holds], 0) == 0 {
				return &CheckError{c.File, c.Line, pathOf(e.top, path), c.Kind, c.Message, at}
			}
		}
	}
	panic("sim: the checks of an edge fail together, and none fails alone")
}

func (e *native) probe(path string) (hdl.Type, error) {
	if parts := wordPath.FindStringSubmatch(path); parts != nil {
		return e.probeWord(parts[1], parts[2])
	}
	if m, name := e.inside(path); m != nil {
		for _, n := range m.Named() {
			if n.Name == name {
				e.ports = append(e.ports, e.signals[n])
				return typeOf(n), nil
			}
		}
	}
	return hdl.Type{}, fmt.Errorf("%s has no port or signal %q (one that nothing reads is swept away, unless Module.Keep saves it)", e.top.Name, path)
}

func (e *native) close() error {
	if e.vcd == nil {
		return nil
	}
	return e.vcd.close(e.now)
}
