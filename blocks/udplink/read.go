package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// reader reads the slots that are due: a request's strictly in order, and a response's in any.
type reader struct {
	idle, offering   hdl.Signal
	done             hdl.Signal // a pulse
	slot             hdl.Signal // as a set
	label            segment
	forCore, forHost octet.Stream
}

// newReader offers each segment for the host until it is taken, and only then reads it.
func (s slots) newReader(labels parts.RAM[segment], write octet.Write, taken hdl.Signal) reader {
	m, receiving := s.m, s.receiving.Active()
	fsm := m.FSM("reader")
	seeking, looking, offering, reading := fsm.State("seeking"), fsm.State("looking"), fsm.State("offering"), fsm.State("reading")
	slot, index := m.RegInit("read_slot", slotSet, 1), m.RegInit("read_index", slotType, 0)
	label := hdl.Hold(m, "label", looking.Active(), labels.Peek("stored_label", index))

	start := hdl.Name(m, "read_start", offering.Active().And(receiving.Or(taken)))
	span := octet.Span{From: hdl.Cat(index, hdl.Const(parts.Index(segmentBytes), 0)), Count: label.Bytes}
	bytes := hdl.Buffer(m, "read_bytes", octet.Store(m, "store", write, parts.When(m.Flag("read_started", start), span)))
	isForCore := hdl.Hold(m, "is_for_core", offering.Active(), receiving)
	forCore := hdl.StreamOf(m, "for_core", bytes.Valid.And(isForCore), bytes.Data)
	forHost := hdl.StreamOf(m, "for_host", bytes.Valid.AndNot(isForCore), bytes.Data)
	bytes.Ready.Set(hdl.Mux(isForCore, forCore.Ready, forHost.Ready))
	done := m.Flag("read_done", octet.Ends(bytes))

	isDue := hdl.Name(m, "is_due", s.due.And(slot).Any())
	skips := hdl.AllOf(seeking.Active(), isDue.Not(), m.Flag("any_due", s.due.Any().And(s.answering.Active())), m.Flag("sought", seeking.Active()))
	m.If(done.Or(skips), func() {
		slot.Set(following(slot))
		index.Set(index.Plus(1))
	})
	seeking.Do(func() {
		m.If(s.restarting.Active(), func() {
			slot.SetTo(1)
			index.SetTo(0)
		}).ElseIf(isDue, looking.Go)
	})
	looking.Do(offering.Go)
	offering.Do(func() { m.If(start, reading.Go).ElseIf(s.restarting.Active(), seeking.Go) })
	m.If(done, seeking.Go)
	return reader{seeking.Active(), offering.Active(), done, slot, label, forCore, forHost}
}

// feed turns the request's bytes into words for the core. While restart is set it sends one Restart, and waits for
// the answer.
func feed(m *hdl.Module, bytes octet.Stream, isFinal, restart, restarted hdl.Signal) hdl.Stream[Word] {
	word := hdl.RegLike(m, "fed", WordShape)
	words := hdl.StreamOf(m, "fed", m.RegInit("fed_valid", hdl.Bit, 0), word)
	place := m.RegInit("fed_place", hdl.U(4), 1)
	bytes.Ready.Set(words.Ready.Or(words.Valid.Not()))

	asks := m.Wire("asks_restart", hdl.Bit)
	asks.Set(hdl.AllOf(restart, bytes.Ready, parts.Sticky(m, "asked_restart", asks, restarted).Not()))
	m.If(bytes.Ready, func() {
		words.Valid.Set(asks.Or(bytes.Valid.And(place.MSB())))
		word.Restart.Set(asks)
	})
	m.If(bytes.Fire(), func() {
		hdl.Set(word.Beat, core.Beat{Data: hdl.Cat(bytes.Data.Data, word.Data.High(24)), Last: bytes.Data.Last.And(isFinal)})
		place.Set(following(place))
	})
	return words
}
