package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Gate stands on the core's clock. It returns the core's requests and its reset, and the words for the link.
//
// A Restart travels with the words in both directions. So whatever queues lie between gate and link, all that came
// before it belongs to the old job, and all that comes after to the new.
func Gate(parent *hdl.Module, fromLink hdl.Stream[Word], responses hdl.Stream[core.Beat]) (requests hdl.Stream[core.Beat], coreReset hdl.Signal, toLink hdl.Stream[Word]) {
	m := parent.Child("gate", "tourmaline_udp_gate")
	words, responses := hdl.Buffer(m, "words", hdl.StreamIn(m, "from_link", fromLink)), hdl.StreamIn(m, "responses", responses)

	fsm := m.FSM("state")
	open, resetting, confirming := fsm.State("open"), fsm.State("resetting"), fsm.State("confirming")
	count := m.Reg("reset_count", hdl.U(6)) // the reset lasts for the first half, and dies away in the second

	requests = hdl.StreamOf(m, "requests", hdl.AllOf(open.Active(), words.Valid, words.Data.Restart.Not()), words.Data.Beat)
	answers := hdl.StreamOf(m, "answers", confirming.Active().Or(open.Active().And(responses.Valid)), Word{responses.Data, confirming.Active()})
	words.Ready.Set(open.Active().And(requests.Ready.Or(words.Data.Restart)))
	responses.Ready.Set(open.Active().And(answers.Ready))

	open.Do(func() {
		count.SetTo(0)
		m.If(words.Valid.And(words.Data.Restart), resetting.Go)
	})
	resetting.Do(func() {
		count.Set(count.Plus(1))
		m.If(count.MSB(), confirming.Go)
	})
	confirming.Do(func() { m.If(answers.Ready, open.Go) })

	coreReset = hdl.Next(m, "core_stopped", m.Reset().Or(resetting.Active().And(count.High(2).Is(0))))
	return hdl.StreamOut(m, "requests", requests), hdl.Out(m, "core_reset", coreReset), hdl.StreamOut(m, "to_link", hdl.Buffer(m, "answers", answers))
}
