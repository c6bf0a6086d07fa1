package link

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// enframe turns each packet of words into the bytes of a frame. abandon drops the frame in progress.
func enframe(parent *hdl.Module, words hdl.Stream[core.Beat], abandon hdl.Signal) hdl.Stream[hdl.Signal] {
	m := parent.Child("framer", "tourmaline_framer")
	m.ResetBy(parent.Reset().Or(abandon))
	words = hdl.StreamIn(m, "words", words)

	word, octet := hdl.RegLike(m, "word", words.Data), m.Reg("octet", hdl.U(8))
	position := m.Reg("position", hdl.U(5)) // of the next bit in its word
	inBody := m.Reg("in_body", hdl.Bit)
	crc := newChecksum(m)

	fsm := m.FSM("state")
	idle, fetch, shift, inspect := fsm.State("idle"), fsm.State("fetch"), fsm.State("shift"), fsm.State("inspect")
	sendStart, sendEscape := fsm.State("send_start"), fsm.State("send_escape")
	sendData, sendEnd := fsm.State("send_data"), fsm.State("send_end")

	clashes := hdl.Next(m, "clashes", isMarker(octet))
	sending := []hdl.Signal{sendStart.Active(), sendEscape.Active(), sendEnd.Active(), sendData.Active()}
	bytes := hdl.StreamOf(m, "bytes", hdl.AnyOf(sending...), hdl.OneHot(sending,
		[]hdl.Signal{octet.Like(frame.Start), octet.Like(frame.Escape), octet.Like(frame.End), escape(octet, clashes)}))
	words.Ready.Set(fetch.Active())

	idle.Do(func() {
		crc.restart()
		position.SetTo(0)
		inBody.SetTo(1)
		m.If(words.Valid, sendStart.Go)
	})
	fetch.Do(func() {
		hdl.Set(word, words.Data)
		m.If(words.Valid, shift.Go)
	})
	shift.Do(func() {
		octet.Set(hdl.Cat(hdl.Mux(inBody, word.Data.Bit(0), crc.nextBit()), octet.High(7)))
		word.Data.Set(word.Data.Shr(1))
		position.Set(position.Plus(1))
		crc.step(inBody, word.Data.Bit(0))
		m.If(position.Low(3).All(), inspect.Go)
	})
	inspect.Do(func() { m.If(isMarker(octet), sendEscape.Go).Else(sendData.Go) })
	m.If(bytes.Ready, func() {
		sendStart.Do(fetch.Go)
		sendEscape.Do(sendData.Go)
		sendData.Do(func() {
			m.If(position.High(2).Any(), shift.Go).ElseIf(inBody.Not(), idle.Go).ElseIf(word.Last, sendEnd.Go).Else(fetch.Go)
		})
		sendEnd.Do(func() {
			inBody.SetTo(0)
			shift.Go()
		})
	})
	return hdl.StreamOut(m, "bytes", bytes)
}
