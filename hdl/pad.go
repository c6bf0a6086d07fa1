package hdl

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Pad is a port of the top module that both the design and the outside may drive: an inout. The design drives it in one
// place, which is [Pad.Drive], [Pad.OpenDrain] or [BlackBox.InOut]. Children take part through ordinary signals.
//
// A bit that nothing drives reads as 0, or as 1 with [Pad.PullUp]. A simulation stops if a bit is driven both high and
// low at a rising edge of its first clock.
type Pad struct {
	top           *Module
	level         Signal
	enable, value *node     // of Drive
	driven        *position // where
	pullUp        bool
}

// PadPort describes a Pad of a finished design.
type PadPort struct {
	Name   string
	Type   Type
	PullUp bool
}

// InOut declares a pad of the top module.
func (m *Module) InOut(name string, t Type) *Pad {
	p := &Pad{top: m}
	if m.parent != nil {
		p.level = poison(m, "the pad %s must be declared in the top module, which can pass its signals In and Out", name)
		return p
	}
	p.level = m.Input(name, t).with(func(n *node) { n.pad, m.pads = p, append(m.pads, p) })
	return p
}

// Read returns the level on the pad, whoever drives it.
func (p *Pad) Read() Signal { return p.level }

// PullUp says that a resistor holds the pad high while nothing drives it.
func (p *Pad) PullUp() *Pad {
	p.pullUp = true
	return p
}

// Drive puts value on the pad while enable is set and the open Ifs apply, and lets go of it otherwise.
// The enable is one Bit, or has a bit for each of the pad's.
func (p *Pad) Drive(enable, value Signal) {
	m, t := p.top, p.level.Type()
	switch _, bad := meet(m, p.level, enable, value); {
	case bad.Exists() || !m.obeysIfs(p.level.n.name+" is driven"):
	case value.Type() != t:
		m.Errorf("cannot drive the pad %s, of type %v, with a value of type %v", p.level.n.name, t, value.Type())
	case enable.Type() != Bit && enable.Type() != U(t.width):
		m.Errorf("the enable of the pad %s must be a Bit or a U(%d), not %v", p.level.n.name, t.width, enable.Type())
	case p.claim(m):
		enable = spread(enable, t.width).And(spread(m.enabled(), t.width))
		p.enable, p.value = m.label(p.level.n.name+"_enable", enable).n, m.label(p.level.n.name+"_out", value).n
	}
}

// OpenDrain pulls each bit of the pad low while that bit of low is set, and leaves it to a pull-up otherwise.
func (p *Pad) OpenDrain(low Signal) { p.PullUp().Drive(low, p.level.Like(0)) }

// spread repeats a Bit to a width, and returns anything wider as it is.
func spread(s Signal, width int) Signal {
	if s.Width() > 1 {
		return s
	}
	return s.Repeat(width)
}

func (p *Pad) claim(m *Module) bool {
	if p.driven != nil {
		m.Errorf("the pad %s is driven twice: here, and before at %v", p.level.n.name, p.driven)
		return false
	}
	p.driven = here()
	return true
}

// InOut connects a pad to an inout port. The modules between the top and the box get the ports that this needs.
// A Model reads the pad as the pin PORT, and drives it with the pins PORT.drive, a bit for each, and PORT.value.
func (b *BlackBox) InOut(port string, p *Pad) *BlackBox {
	switch {
	case p.level.isPoisoned():
	case !b.module.under(p.top):
		b.module.Errorf("the pad %s belongs to another design", p.level.n.name)
	case p.claim(b.module):
		b.connect(port, p.levelIn(b.module), false)
		b.pins[len(b.pins)-1].isInOut = true
	}
	return b
}

func (p *Pad) levelIn(m *Module) Signal {
	if m == p.top {
		return p.level
	}
	return In(m, p.level.n.name, p.levelIn(m.parent)).with(func(n *node) { n.pad = p })
}

// padOf returns the one netlist form of a pad, which all the modules on its way share.
func (c *checker) padOf(p *Pad) *netlist.Pad {
	if p != nil && c.pads[p] == nil {
		c.pads[p] = &netlist.Pad{PullUp: p.pullUp}
	}
	return c.pads[p]
}

func (l *lowering) lowerPad(from *Pad) {
	pad, width := l.padOf(from), from.level.Width()
	pad.Level = l.declared(from.level.n)
	pad.File, pad.Line = from.level.n.at.resolve()
	free := func(op netlist.Op) netlist.Driver {
		return netlist.Driver{Enable: &netlist.Node{Op: op, Width: width}, Value: &netlist.Node{Op: op, Width: width}}
	}
	switch pad.Outside = free(netlist.Input); {
	case from.enable != nil:
		pad.Inside = netlist.Driver{Enable: l.declared(from.enable), Value: l.declared(from.value)}
	case from.driven != nil:
		pad.Inside = free(netlist.Output)
	default:
		pad.Inside = netlist.Driver{Enable: l.Const(width, new(big.Int)), Value: l.Const(width, new(big.Int))}
	}
	pad.Resolve(&l.Builder)
	l.to.Pads = append(l.to.Pads, pad)
}

// Pads returns the inout ports of the top module, which are not among [Design.Ports].
func (d *Design) Pads() []PadPort {
	var pads []PadPort
	for _, p := range d.top.Pads {
		pads = append(pads, PadPort{p.Level.Name, Type{p.Level.Width, p.Level.Signed}, p.PullUp})
	}
	return pads
}
