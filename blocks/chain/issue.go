package chain

import (
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// issue turns levels into probes: one for each neighbour of each chain. It returns them, and when it takes the offer.
func issue(m *hdl.Module, offer hdl.Flow[level]) (probes hdl.Flow[probe], takes hdl.Signal) {
	m.Section("Turn a level into probes")
	isBusy, now := m.RegInit("is_issuing", hdl.Bit, 0), hdl.RegLike(m, "issued", offer.Data)
	rank, isLast := m.Reg("rank", parts.Index(golden.Neighbours)), m.Reg("is_last_probe", hdl.Bit)
	isFree := hdl.Name(m, "is_free", isBusy.Not().Or(isLast))
	takes = hdl.Name(m, "takes_level", offer.Valid.And(isFree))

	// A level's slots are struck off from the lowest up.
	slot, seen, others := hdl.Const(slotType, 0), hdl.False, now.Filled.Bits()
	for i, isFilled := range now.Filled.Bits() {
		slot = hdl.Mux(seen, slot, slot.Like(i))
		others[i] = isFilled.And(seen)
		seen = seen.Or(isFilled)
	}
	isLastRank := rank.Is(golden.Neighbours - 1)
	rank.Set(parts.Gate(isFree.Or(isLastRank).Not(), rank.Plus(1)))
	isLast.Set(rank.Is(golden.Neighbours - 2).AndNot(hdl.AnyOf(others...)))
	m.If(isFree, func() {
		isBusy.Set(offer.Valid)
		hdl.Set(now, offer.Data)
		isLast.Set(offer.Data.Length.All())
	}).ElseIf(isLastRank, func() {
		now.Filled.Set(hdl.Pack(others))
	})
	next := probe{
		Search: now.Search, Length: now.Length, Epoch: now.Epoch,
		Slot: slot, Rank: rank, IsRoot: now.Length.All(), IsLast: isLast,
	}
	return parts.Register(m, "probe", parts.When(isBusy, next)), takes
}
