package chain

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// beam holds one property of every kept chain: for each search, of the level being probed and of the one being filled.
// Each property has a beam of its own, so that a probe can fetch it in the stage that needs it, and need not carry it.
type beam[T any] struct {
	name  string
	lanes [sides]parts.RAM[T]
}

func newBeam[T any](m *hdl.Module, name string, shape T) beam[T] {
	b := beam[T]{name: name}
	for side := range b.lanes {
		b.lanes[side] = parts.NewRAM(m, name+"_lane", shape, searches*2*chainrule.Slots, hdl.LUTRAM)
	}
	return b
}

// fetch looks up the property of the probe's chain.
func (b beam[T]) fetch(p *hdl.Pipeline, of probe) T {
	address := hdl.Cat(of.Search, of.Length.Bit(0), of.Slot.Bit(0))
	inAhead := b.lanes[ahead].PeekIn(p, b.name+"_ahead", address)
	inBehind := b.lanes[behind].PeekIn(p, b.name+"_behind", address)
	return hdl.Stage(p, b.name, hdl.Mux(of.Slot.MSB(), inBehind, inAhead))
}

// fetchBy is fetch, as late as lets the property arrive at the given stage.
func (b beam[T]) fetchBy(p *hdl.Pipeline, stage int, of probe) T {
	return hdl.ReadyBy(p, stage, of, b.fetch)
}

// keep stores the property of a chain one step longer than the probe's, in the slot of a lane that it has won.
func (b beam[T]) keep(p *hdl.Pipeline, side int, won hdl.Flow[hdl.Signal], by probe, value T) {
	address := hdl.Cat(by.Search, by.Length.Bit(0).Not(), won.Data)
	b.lanes[side].Write(hdl.With(p, won, storing(won.Valid, address, value)))
}

// storing returns a write to a memory.
func storing[T any](valid, address hdl.Signal, word T) hdl.Flow[parts.Store[T]] {
	return parts.When(valid, parts.Store[T]{Address: address, Word: word})
}

type laneIn struct {
	Gain  hdl.Flow[hdl.Signal]
	Clear hdl.Signal // after this cycle's offer, which is its level's last
}

type laneOut struct {
	Won    hdl.Flow[hdl.Signal] // the slot that the offer takes
	Filled hdl.Signal           // a bit for each slot, with that offer
}

// rankInLane keeps the two greatest gains that a level offers. A chain that beats the worse takes its slot.
func rankInLane(outer *hdl.Pipeline, name string, in laneIn) laneOut {
	return parts.Piped(outer, name, "chain_lane", in, func(p *hdl.Pipeline, in laneIn) laneOut {
		m, gain := p.Module(), in.Gain.Data
		better, worse := m.Reg("better", gain.Type()), m.Reg("worse", gain.Type())
		worseSlot := m.Reg("worse_slot", hdl.Bit)
		wins := hdl.Name(m, "wins", in.Gain.Valid.And(gain.Gt(worse)))
		leads := hdl.Name(m, "leads", in.Gain.Valid.And(gain.Gt(better)))
		m.If(wins, func() { worse.Set(hdl.Mux(leads, better, gain)) })
		m.If(leads, func() {
			better.Set(gain)
			worseSlot.Set(worseSlot.Not())
		})
		m.If(in.Clear, func() {
			better.SetTo(0)
			worse.SetTo(0)
			worseSlot.SetTo(0)
		})

		// The slots fill in order, so their bits count the wins up to two.
		filled := m.Reg("filled", hdl.U(chainrule.Slots))
		before := hdl.Name(m, "filled_before", parts.Gate(hdl.Next(m, "is_first", in.Clear).Not(), filled))
		filled.Set(hdl.Mux(wins, hdl.Cat(before.Bit(0), hdl.True), before))
		won := hdl.Stage(p, "won", parts.When(wins, worseSlot))
		return laneOut{Won: won, Filled: hdl.EnterWith(p, won, filled)}
	})
}
