package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/event"
)

// New starts the event-driven Go simulator, which needs no other tool. Without a VCD, it allocates nothing as it runs.
func New(design *hdl.Design, opts ...Option) (Simulator, error) {
	top := design.Netlist()
	clock, err := findClock(top)
	if err != nil {
		return nil, err
	}
	e := &native{top: top}
	e.machine, e.signals = event.Compile(top)
	var ports []hdl.Port
	for i, p := range design.Ports() {
		if n := top.Ports[i].Node; n != clock {
			ports, e.ports = append(ports, p), append(e.ports, e.signals[n])
		}
	}
	if path := gather(opts).vcd; path != "" {
		if e.vcd, err = newVCD(path, e, clock); err != nil {
			return nil, err
		}
	}
	return newSimulator(e, ports), nil
}

type native struct {
	top     *netlist.Module
	machine *event.Machine
	signals map[*netlist.Node]event.Signal
	ports   []event.Signal
	vcd     *vcd

	before, after []uint64 // the watched outputs
}

func (e *native) set(port int, value []uint64) {
	for i, word := range value {
		e.machine.Set(e.ports[port], i, word)
	}
}

func (e *native) get(port int, value []uint64) error {
	for i := range value {
		value[i] = e.machine.Get(e.ports[port], i)
	}
	return nil
}

func (e *native) run(limit uint64, watched []int) (uint64, error) {
	e.before = e.sample(e.before[:0], watched)
	for steps := range limit {
		if e.vcd == nil {
			e.machine.Step()
		} else if err := e.vcd.step(); err != nil {
			return steps, err
		}
		if e.after = e.sample(e.after[:0], watched); !slices.Equal(e.before, e.after) {
			return steps + 1, nil
		}
	}
	return limit, nil
}

func (e *native) sample(words []uint64, ports []int) []uint64 {
	for _, port := range ports {
		for i := range e.ports[port].Words() {
			words = append(words, e.machine.Get(e.ports[port], i))
		}
	}
	return words
}

func (e *native) probe(path string) (hdl.Type, error) {
	steps := strings.Split(path, ".")
	for instances, m := range e.top.All() {
		if !slices.Equal(instances, steps[:len(steps)-1]) {
			continue
		}
		for _, n := range m.Named() {
			if n.Name != steps[len(steps)-1] {
				continue
			}
			e.ports = append(e.ports, e.signals[n])
			if n.Signed {
				return hdl.S(n.Width), nil
			}
			return hdl.U(n.Width), nil
		}
	}
	return hdl.Type{}, fmt.Errorf("%s has no port or signal %q (one that nothing reads is swept away, unless Module.Keep saves it)", e.top.Name, path)
}

func (e *native) close() error {
	if e.vcd == nil {
		return nil
	}
	return e.vcd.close()
}
