package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// filling is the writing of segments into slots.
type filling struct {
	Write  octet.Write
	Filled hdl.Flow[segment] // after the last word
	Slot   hdl.Signal        // as a set; goes with Filled
}

func writeTo(number, index, word hdl.Signal) parts.Store[hdl.Signal] {
	return parts.Store[hdl.Signal]{Address: hdl.Cat(slotOf(number), index), Word: word}
}

// admit writes a segment of the request before it is known to be sound, which does no harm to a slot that is free.
// It also returns whether the segment is the one that the core waits for.
func (s slots) admit(in message, order orders) (f filling, isAwaited hdl.Signal) {
	m := s.m
	// The base and the slot are looked at in one cycle, or a copy of the segment that has just left would pass as new.
	ahead := hdl.Next(m, "ahead", in.Segment.Sub(s.base))
	isFree := hdl.Next(m, "is_free", s.receiving.Active().AndNot(hdl.Select(slotOf(in.Segment), s.full.Bits()...)))
	when := func(name string, cond hdl.Signal) hdl.Signal {
		return hdl.Hold(m, name, in.HeaderEnds, hdl.Next(m, name+"_now", hdl.AllOf(cond, isFree, order.IsOwners)))
	}
	admitted := when("admitted", ahead.Below(datagram.Slots)).And(s.receiving.Active())
	return filling{
		Write:  parts.When(in.Payload.Valid.And(admitted), writeTo(in.Segment, in.Payload.Data.Address, in.Payload.Data.Word)),
		Filled: parts.When(order.Segment.And(admitted), segment{in.Segment, in.PayloadBytes, in.Is.Final}),
		Slot:   hdl.Next(m, "arriving_slot", only(slotOf(in.Segment))),
	}, when("is_awaited", ahead.Is(0))
}

// slice cuts the core's response into segments as slots come free. During a restart it drops what is left of one.
func (s slots) slice(fromCore hdl.Stream[Word]) filling {
	m := s.m.Child("slicer", "tourmaline_udp_slicer")
	m.ResetBy(s.answering.Active().Not())
	words, full := hdl.StreamIn(m, "words", fromCore), hdl.In(m, "full", s.full)

	fsm := m.FSM("state")
	waiting, copying, closing := fsm.State("waiting"), fsm.State("copying"), fsm.State("closing")
	number, slot := m.RegInit("number", numberType, 0), m.RegInit("slot", slotSet, 1)
	count := m.Reg("count", parts.Count(datagram.SegmentWords))
	index := count.Low(count.Width() - 1)
	words.Ready.Set(copying.Active().Or(hdl.In(m, "dropping", s.restarting.Active())))
	takes := hdl.Name(m, "takes", copying.Active().And(words.Valid))

	waiting.Do(func() {
		count.SetTo(0)
		m.If(full.And(slot).Is(0), copying.Go)
	})
	m.If(takes, func() {
		count.Set(count.Plus(1))
		m.If(words.Data.Last.Or(index.All()), closing.Go)
	})
	closing.Do(func() {
		number.Set(number.Plus(1))
		slot.Set(following(slot))
		waiting.Go()
	})
	label := segment{number, count.Extend(ethernet.LengthType.Width()).Shl(2), hdl.Next(m, "was_last", words.Data.Last)}
	return hdl.Out(m, "out", filling{parts.When(takes, writeTo(number, index, words.Data.Data)), parts.When(closing.Active(), label), slot})
}

// following turns the set of one slot into that of the next.
func following(slot hdl.Signal) hdl.Signal { return hdl.Cat(slot.Low(slot.Width()-1), slot.MSB()) }
