package cdc

import "github.com/tourmaline-hdl/tourmaline/hdl"

// deepestInLUTs is the depth of one LUT used as RAM.
const deepestInLUTs = 64

// FIFO carries a stream from one domain to another. Its memory holds depth items, rounded up to a power of two and at
// least 2, and one more waits at the output. Valid, Data and Ready all come from registers. With a depth of 8 or more,
// it passes an item in every cycle of the slower clock.
//
// Either domain may be reset alone, at any time. That drops the items which the reading side knows of by the time it
// hears of the reset, and never repeats or invents one. Items that come while the reading side stays in reset wait for
// it. At power-on, and after a reset of the writing side, Ready is clear for about six cycles of each clock.
func FIFO[T any](m *hdl.Module, name string, from, to hdl.Domain, s hdl.Stream[T], depth int) hdl.Stream[T] {
	c := m.ChildIn(from, name, "async_fifo")
	in, to := hdl.StreamIn(c, "s", s), hdl.In(c, "m", to)
	style := hdl.LUTRAM
	if depth > deepestInLUTs {
		style = hdl.BlockRAM
	}
	items := c.Memory("items", hdl.U(hdl.WidthOf(in.Data)), depth, style)
	flush, flushing := bridgeReset(c, "flush", c.Domain(), to.Clock)
	tail := newPointer(c, "tail", items.AddressType())

	c.Section("Reading")
	ready := c.Wire("m_ready", hdl.Bit)
	r := newReader(c, to, flush, items.AddressType(), tail.gray, ready)
	oldest := hdl.Unpack(in.Data, items.ReadOn(to.Clock, "oldest", r.Load, r.Address))

	c.Section("Writing")
	room := c.Reg("room", hdl.Bit)
	in.Ready.Set(room)
	push := hdl.Name(c, "push", in.Fire())
	items.Write(push, tail.address(), hdl.Pack(in.Data))
	tail.advance(push)
	// A pointer that is a whole lap ahead differs in the top two bits of its Gray code.
	head := follow(c, "head", r.Head)
	full := hdl.Name(c, "tail_when_full", head.Xor(head.Like(3).Shl(head.Width()-2)))
	room.Set(hdl.Mux(push, tail.nextGray().Ne(full), tail.gray.Ne(full)).AndNot(flushing))

	return hdl.StreamOut(c, "m", hdl.Stream[T]{Valid: r.Valid, Ready: ready, Data: oldest})
}

// reader is what the reading side tells the memory and the writing side.
type reader struct{ Valid, Load, Address, Head hdl.Signal }

func newReader(parent *hdl.Module, d hdl.Domain, flush hdl.Signal, address hdl.Type, tail, ready hdl.Signal) reader {
	m := parent.ChildIn(hdl.Domain{Clock: d.Clock, Reset: d.Reset.Or(flush)}, "reader", "async_fifo_reader")
	tail, ready = follow(m, "tail", hdl.In(m, "tail_gray", tail)), hdl.In(m, "ready", ready)
	head, valid := newPointer(m, "head", address), m.RegInit("valid", hdl.Bit, 0)

	// A pointer that jumped would be misread by the other side, so after a reset the head walks past the stale items.
	// The writer goes on during the reader's own reset, so only what came before its first cycle is stale.
	condemns := hdl.In(m, "flush", flush).Or(m.Reset().AndNot(hdl.Next(m, "was_reset", m.Reset())))
	dropping := m.RegInit("dropping", hdl.Bit, 1)
	drop := hdl.Name(m, "drop", dropping.And(head.gray.Ne(hdl.Hold(m, "stale_end", condemns, tail))))
	dropping.Set(drop)

	load := hdl.Name(m, "load", head.gray.Ne(tail).And(ready.Or(valid.Not())).AndNot(dropping))
	valid.Set(load.Or(valid.AndNot(ready)))
	head.advance(load.Or(drop))
	return hdl.Out(m, "out", reader{valid, load, head.address(), head.gray})
}

// pointer counts two laps of a memory, in binary and in Gray code. It is never reset.
type pointer struct{ binary, gray hdl.Signal }

func newPointer(m *hdl.Module, name string, address hdl.Type) pointer {
	t := hdl.U(address.Width() + 1)
	return pointer{m.Reg(name, t), m.Reg(name+"_gray", t)}
}

func (p pointer) address() hdl.Signal { return p.binary.Low(p.binary.Width() - 1) }

func (p pointer) nextGray() hdl.Signal {
	next := p.binary.Plus(1)
	return next.Xor(next.Shr(1))
}

func (p pointer) advance(when hdl.Signal) {
	p.binary.Module().If(when, func() {
		p.binary.Set(p.binary.Plus(1))
		p.gray.Set(p.nextGray())
	})
}

// follow returns the other side's Gray code, which may cross whole because one bit changes at a time.
func follow(m *hdl.Module, name string, gray hdl.Signal) hdl.Signal {
	return synchronise(m, name+"_seen", m.Clock(), Steady(m, name+"_crossing", gray), 0)
}
