package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/event"
)

// box runs the Go model of a black box. It is the model's hdl.Pins.
type box struct {
	pins     []*pin
	inputs   []event.Signal
	triggers []trigger
	onChange []func()
	stale    bool     // onChange must run, whatever the inputs are
	seen     []uint64 // the inputs when it last ran
	spare    []uint64
	name     string
	err      error
}

// trigger is a function that runs at an edge of a pin.
type trigger struct {
	edgeDetector
	call func()
}

func newBox(e *native, instance *netlist.Instance) (*box, error) {
	if instance.Model == nil {
		return nil, errors.New("it has no Model for the Go simulator")
	}
	b := &box{name: instance.BlackBox, stale: true}
	for _, c := range instance.Connections {
		if b.connect(e, c); c.IsInOut {
			b.connect(e, netlist.Connection{Port: c.Port + driveSuffix, Node: c.Node.Pad.Inside.Enable, IsOutput: true})
			b.connect(e, netlist.Connection{Port: c.Port + valueSuffix, Node: c.Node.Pad.Inside.Value, IsOutput: true})
		}
	}
	instance.Model(b)
	b.drive()
	return b, b.err
}

func (b *box) connect(e *native, c netlist.Connection) {
	signal := e.signals[c.Node]
	b.pins = append(b.pins, &pin{c, b, e.machine, signal, make([]uint64, signal.Words())})
	if !c.IsOutput {
		b.inputs = append(b.inputs, signal)
	}
}

func (b *box) failf(format string, args ...any) {
	b.err = cmp.Or(b.err, fmt.Errorf("the model of %s %s", b.name, fmt.Sprintf(format, args...)))
}

func (b *box) find(port string) *pin {
	if i := slices.IndexFunc(b.pins, func(p *pin) bool { return p.Port == port }); i >= 0 {
		return b.pins[i]
	}
	b.failf("uses the port %q, which is not connected", port)
	return &pin{netlist.Connection{Node: &netlist.Node{Width: 1}, IsOutput: true}, b, nil, event.Signal{}, []uint64{0}}
}

func (b *box) Pin(port string) hdl.Pin      { return b.find(port) }
func (b *box) OnRise(port string, f func()) { b.onEdge(port, 1, f) }
func (b *box) OnFall(port string, f func()) { b.onEdge(port, 0, f) }
func (b *box) OnChange(f func())            { b.onChange = append(b.onChange, f) }

func (b *box) onEdge(port string, to uint64, f func()) {
	if p := b.find(port); p.Node.Width != 1 {
		b.failf("waits for an edge of %s, which has %d bits", port, p.Node.Width)
	} else if b.err == nil {
		b.triggers = append(b.triggers, trigger{edgeDetector{signal: p.signal, to: to}, f})
	}
}

// react runs the combinational part if it is due, and reports whether it was.
func (b *box) react(m *event.Machine) bool {
	if len(b.onChange) == 0 {
		return false
	}
	b.seen, b.spare = m.Append(b.spare[:0], b.inputs...), b.seen
	if !b.stale && slices.Equal(b.seen, b.spare) {
		return false
	}
	b.stale = false
	for _, f := range b.onChange {
		f()
	}
	b.drive()
	return true
}

// drive lets the design see what the model has set.
func (b *box) drive() {
	for _, p := range b.pins {
		if p.IsOutput {
			p.machine.Set(p.signal, p.words)
		}
	}
}

type pin struct {
	netlist.Connection
	box     *box
	machine *event.Machine
	signal  event.Signal
	words   []uint64 // of an output, as last set
}

func (p *pin) read() []uint64 {
	if !p.IsOutput {
		p.words = p.machine.Append(p.words[:0], p.signal)
	}
	return p.words
}

func (p *pin) Get() uint64           { return p.read()[0] }
func (p *pin) GetBig() *big.Int      { return fromWords(p.read()) }
func (p *pin) Set(value uint64)      { storeWord(p.writable(), p.Node.Width, value) }
func (p *pin) SetBig(value *big.Int) { storeBig(p.writable(), p.Node.Width, value) }

func (p *pin) writable() []uint64 {
	if !p.IsOutput {
		p.box.failf("sets %s, which is an input", p.Port)
	}
	return p.words
}
