package computer

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
)

// access is a load or a store. It holds still until it is done.
type access struct {
	Wanted, Stores  hdl.Signal
	Variant         hdl.Signal // bits 1:0 say byte, half or word; bit 2 that a load has no sign
	Address, Stored hdl.Signal
}

// accessed is how an access goes. One that fails is never done.
type accessed struct{ Done, Failed, Loaded hdl.Signal }

// accessBus carries out loads and stores on a bus, whose words it cuts into halves and bytes.
func accessBus(parent *hdl.Module, outer access) (bus.Wishbone, accessed) {
	m := parent.Child("access", "load_store_unit")
	in := hdl.In(m, "in", outer)
	w := bus.New(m, "wb", bus.WishboneShape(32, 32))
	size, offset := in.Variant.Low(2), in.Address.Low(2)
	isMisaligned := hdl.Select(size, hdl.False, offset.Bit(0), offset.Any())

	var state struct{ Ready, Waiting, Done, Failed *hdl.State }
	hdl.States(m, "state", &state)
	asks := hdl.Name(m, "asks", state.Ready.Active().And(in.Wanted).AndNot(isMisaligned))
	state.Ready.Do(func() {
		m.If(in.Wanted.And(isMisaligned), state.Failed.Go).ElseIf(bus.Taken(w), state.Waiting.Go)
	})
	state.Done.Do(state.Ready.Go)
	m.If(w.Slave.Ack, state.Done.Go).ElseIf(w.Slave.Err, state.Failed.Go) // the last Go that applies wins

	// A store puts its bytes in every lane, and selects those that count.
	hdl.Set(w.Master, bus.WishboneMaster{Cyc: asks.Or(state.Waiting.Active()), Stb: asks, Request: bus.Request{
		We:   in.Stores,
		Adr:  in.Address,
		Sel:  hdl.Lookup(size, hdl.U(4), []uint64{0b0001, 0b0011, 0b1111}).ShlBy(offset),
		DatW: hdl.Select(size, in.Stored.Low(8).Repeat(4), in.Stored.Low(16).Repeat(2), in.Stored),
	}})

	half := hdl.Select(offset.Bit(1), w.Slave.DatR.Low(16), w.Slave.DatR.High(16))
	octet := hdl.Select(offset.Bit(0), half.Low(8), half.High(8))
	widen := func(part hdl.Signal) hdl.Signal {
		return hdl.Cat(part.MSB().AndNot(in.Variant.Bit(2)).Repeat(32-part.Width()), part)
	}
	loaded := hdl.Next(m, "loaded", hdl.Select(size, widen(octet), widen(half), w.Slave.DatR))
	return bus.Out(m, "wb", w), hdl.Out(m, "out", accessed{state.Done.Active(), state.Failed.Active(), loaded})
}
