package hdl

// Buffer cuts every combinational path through a stream: Valid, Data and Ready all come from registers.
// It adds one cycle of latency, holds up to two items, and passes one every cycle.
func Buffer[T any](m *Module, name string, s Stream[T]) Stream[T] {
	c := m.Child(name, "skid_buffer")
	in := StreamIn(c, "s", s)
	ready := c.RegInit("spare_empty", Bit, 1)
	in.Ready.Set(ready)
	spare := Hold(c, "spare", ready, in.Data)

	out := StreamOf(c, "m", c.RegInit("valid", Bit, 0), RegLike(c, "data", in.Data))
	c.If(out.Ready.Or(out.Valid.Not()), func() {
		out.Valid.Set(in.Valid.Or(ready.Not()))
		Set(out.Data, Mux(ready, in.Data, spare))
		ready.Set(True)
	}).ElseIf(in.Valid, func() {
		ready.Set(False)
	})
	return StreamOut(c, "m", out)
}

// deepestLUTFIFO is the depth of one LUT used as RAM.
const deepestLUTFIFO = 64

// FIFO queues up to depth items, in LUT RAM up to a depth of 64 and in block RAM beyond. Valid, Data and Ready all come
// from registers. An item can leave two cycles after it entered, and a depth of 3 or more passes one every cycle.
func FIFO[T any](m *Module, name string, s Stream[T], depth int) Stream[T] {
	out, _ := FIFOWithLevel(m, name, s, depth)
	return out
}

// FIFOWithLevel is FIFO, and also returns a register of type U(BitsFor(depth)) that counts the items inside.
func FIFOWithLevel[T any](m *Module, name string, s Stream[T], depth int) (Stream[T], Signal) {
	c := m.Child(name, "fifo")
	in := StreamIn(c, "s", s)
	style := LUTRAM
	if depth > deepestLUTFIFO {
		style = BlockRAM
	}
	items := c.Memory("items", U(WidthOf(in.Data)), depth, style)
	head, tail := c.RegInit("head", items.AddressType(), 0), c.RegInit("tail", items.AddressType(), 0)
	level := c.RegInit("count", U(BitsFor(depth)), 0)
	room, valid := c.RegInit("room", Bit, 1), c.RegInit("valid", Bit, 0)
	in.Ready.Set(room)

	// The oldest item waits in the read register, so the memory is never full and equal pointers mean that it is empty.
	load := c.Wire("load", Bit)
	out := StreamOf(c, "m", valid, Unpack(in.Data, items.ReadWhen("oldest", load, head)))
	push, pop := Name(c, "push", in.Fire()), Name(c, "pop", out.Fire())
	load.Set(head.Ne(tail).And(out.Ready.Or(valid.Not())))
	items.Write(push, tail, Pack(in.Data))

	c.If(push, func() { tail.Set(tail.Plus(1)) })
	c.If(load, func() { head.Set(head.Plus(1)) })
	valid.Set(load.Or(valid.AndNot(out.Ready)))
	c.If(push.AndNot(pop), func() {
		level.Set(level.Plus(1))
		room.Set(level.Below(depth - 1))
	}).ElseIf(pop.AndNot(push), func() {
		level.Set(level.Minus(1))
		room.Set(True)
	})

	stored := tail.Sub(head).Extend(level.Width() + 1)
	c.Assert(level.Below(depth+1).And(room.Eq(level.Below(depth))), "the FIFO has room just when it is not full")
	c.Assert(stored.Add(valid.Extend(stored.Width())).Eq(level.Extend(stored.Width())), "the FIFO's level counts its items")
	return StreamOut(c, "m", out), Out(c, "level", level)
}
