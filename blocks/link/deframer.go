package link

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// frameEvents mark the ends of an incoming frame.
type frameEvents struct {
	Opened  hdl.Signal // for one cycle; any earlier frame is abandoned
	Closed  hdl.Signal // for one cycle, after the last word and the checksum
	Damaged hdl.Signal // goes with Closed
}

// deframe turns bytes into the words of frames. It has no buffer, so words leave before their checksum is known,
// and a word that is not taken within a byte's time damages the frame.
func deframe(parent *hdl.Module, bytes hdl.Flow[hdl.Signal]) (hdl.Stream[core.Beat], frameEvents) {
	m := parent.Child("deframer", "tourmaline_deframer")
	bytes = hdl.In(m, "bytes", bytes)
	isStart := m.Flag("is_start", bytes.Valid.And(bytes.Data.Is(frame.Start)))
	isEnd := m.Flag("is_end", bytes.Valid.And(bytes.Data.Is(frame.End)))
	isEscape := m.Flag("is_escape", bytes.Valid.And(bytes.Data.Is(frame.Escape)))
	isData := m.Flag("is_data", bytes.Valid.AndNot(isMarker(bytes.Data)))

	octet, word := m.Reg("octet", hdl.U(8)), m.Reg("word", hdl.U(32))
	position := m.Reg("position", hdl.U(5)) // of the next bit in its word
	escaped, damaged := m.Reg("escaped", hdl.Bit), m.Reg("damaged", hdl.Bit)
	pending, full := m.RegInit("octet_pending", hdl.Bit, 0), m.RegInit("word_full", hdl.Bit, 0)
	crc := newChecksum(m)
	fsm := m.FSM("state")
	idle, body, check := fsm.State("idle"), fsm.State("body"), fsm.State("check")

	// A full word waits for the next byte, which tells whether it is the last.
	words := hdl.StreamOf(m, "words", full.And(pending.Or(check.Active())), core.Beat{Data: word, Last: check.Active()})
	m.If(words.Fire().Or(damaged), func() { full.SetTo(0) })

	shift, bit := hdl.Name(m, "shift", pending.AndNot(full)), octet.Bit(0)
	wordDone := hdl.Name(m, "word_done", shift.And(position.All()))
	m.If(shift, func() {
		octet.Set(octet.Shr(1))
		word.Set(hdl.Cat(bit, word.High(31)))
		position.Set(position.Plus(1))
		crc.step(body.Active(), bit)
		m.If(position.Low(3).All(), func() { pending.SetTo(0) })
	})
	m.If(isEscape, func() { escaped.SetTo(1) })
	m.If(isData.AndNot(idle.Active()), func() {
		octet.Set(escape(bytes.Data, escaped))
		escaped.SetTo(0)
		pending.SetTo(1)
		m.If(pending, func() { damaged.SetTo(1) })
	})

	body.Do(func() {
		m.If(wordDone, func() { full.SetTo(1) })
		m.If(isEnd, func() {
			m.If(pending.Or(full.Not()), func() { damaged.SetTo(1) })
			position.SetTo(0)
			check.Go()
		})
	})
	check.Do(func() {
		m.If(shift.And(bit.Ne(crc.nextBit())), func() { damaged.SetTo(1) })
		m.If(wordDone, idle.Go)
	})
	m.If(isStart, func() {
		for _, register := range []hdl.Signal{position, escaped, damaged, pending, full} {
			register.SetTo(0)
		}
		crc.restart()
		body.Go()
	})

	closed := m.Flag("closed", hdl.AllOf(check.Active(), wordDone, isStart.Not()))
	return hdl.StreamOut(m, "words", words), hdl.Out(m, "frame", frameEvents{isStart, closed, damaged})
}

func isMarker(octet hdl.Signal) hdl.Signal {
	return hdl.AnyOf(octet.Is(frame.Start), octet.Is(frame.End), octet.Is(frame.Escape))
}

// escape turns a marker into the byte that stands for it, and back.
func escape(octet, when hdl.Signal) hdl.Signal {
	return octet.Xor(when.Repeat(8).And(octet.Like(frame.EscapeMask)))
}
