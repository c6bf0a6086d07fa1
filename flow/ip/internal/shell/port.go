package shell

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
)

// QueueWords is the length of each of the data port's queues.
const QueueWords = 32

// dataPort lets software pass requests and responses through registers.
type dataPort struct {
	way                        // the core's end
	written, unread beats      // the registers' end
	room, waiting   hdl.Signal // in words
}

func newDataPort(parent *hdl.Module, restarts hdl.Signal) (p dataPort) {
	m := parent.Child("port", "data_port")
	m.ResetBy(restarts)
	p.written, p.responses = hdl.NewStream(parent, "written", beatShape), hdl.NewStream(parent, "to_port", beatShape)
	requests, unsent := hdl.FIFOWithLevel(m, "requests", hdl.StreamIn(m, "written", p.written), QueueWords)
	unread, level := hdl.FIFOWithLevel(m, "responses", hdl.StreamIn(m, "response", p.responses), QueueWords)
	p.requests, p.unread = hdl.StreamOut(m, "request", requests), hdl.StreamOut(m, "unread", unread)
	p.room = hdl.Out(m, "room", unsent.Like(QueueWords).Sub(unsent))
	p.waiting = hdl.Out(m, "waiting", parts.Gate(unread.Valid, level))
	return p
}

func (p dataPort) addRegisters(regs *regmap.Map) {
	push := func(name, doc string, isLast hdl.Signal) hdl.Flow[core.Beat] {
		pushed := regs.Register(name, doc).Push("word", word, p.written.Ready, "")
		return parts.When(pushed.Valid, core.Beat{Data: pushed.Data, Last: isLast})
	}
	written := parts.Either(
		push("request", "Takes each word of a request but the last. Without room, the write is a bus error.", hdl.False),
		push("request_last", "Takes the last word.", hdl.True),
	)
	hdl.Set(parts.When(p.written.Valid, p.written.Data), written)
	words := parts.Map(p.unread, func(b core.Beat) hdl.Signal { return b.Data })
	regs.Register("response", "Gives the next word of a response, or 0 if none is waiting.").Pop("word", words, "")
}
