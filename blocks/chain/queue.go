package chain

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

type queueIn struct {
	Clear hdl.Signal
	// Push brings up to four different cities in a row, and then rests for five cycles.
	Push    hdl.Flow[hdl.Signal] `hdl:"city"`
	IsFirst hdl.Signal           // no city has been pushed twice since Clear, so the memory's old links mean nothing
	Skips   hdl.Signal           // with a first push: the city does not join, and only loses its old link
	Pop     hdl.Signal           // drops the head; only while settled and not empty
	Walks   hdl.Signal           // the cities are offered from the head on; nothing is pushed meanwhile
	Take    hdl.Signal           // the offer; the city stays in the queue until it is popped
}

type queueOut struct {
	Offer     hdl.Flow[hdl.Signal]
	IsEmpty   hdl.Signal
	IsSettled hdl.Signal // all pushes and pops have had their effect
}

// link is what the queue knows of a city. Every city that waits has a successor, except the tail.
type link = hdl.Flow[hdl.Signal]

// newQueue adds the queue of cities to search from. It is a linked list, so that one memory both keeps the order
// and tells whether a city waits already. It holds a city only once, so it is never full.
func newQueue(parent *hdl.Module, in queueIn) queueOut {
	return parts.Block(parent, "queue", "chain_queue", in, buildQueue)
}

func buildQueue(m *hdl.Module, in queueIn) queueOut {
	city := in.Push.Data.Type()
	head, tail, isEmpty := m.Reg("head", city), m.Reg("tail", city), m.Reg("is_empty", hdl.Bit)
	offer := hdl.RegLike(m, "offer", in.Push)
	links := newBanked[link](m, "links", in.Push, city)

	m.Section("One port looks up a city that is pushed or taken")
	p := m.Pipeline("lookup")
	asked := p.Stage("city", hdl.Mux(in.Walks, offer.Data, in.Push.Data))
	isTail := p.Stage("is_tail", asked.Eq(p.Static(tail)).AndNot(p.Static(isEmpty)))
	found := links.read(p, asked)
	answered := hdl.NameStage(p, "answered", found)
	pushed := hdl.At(p, answered, asked)
	waits := found.Valid.Or(isTail).AndNot(in.IsFirst)
	appends := hdl.Name(m, "appends", hdl.At(p, answered, p.Valid(in.Push.Valid).AndNot(waits.Or(in.Skips))))
	forgets := hdl.Name(m, "forgets", hdl.At(p, answered, p.Valid(in.Push.Valid).And(in.Skips)))

	m.Section("The other links a new city to the tail, or unlinks the head or a city that is skipped")
	q := m.Pipeline("edit")
	edited := q.Stage("city", hdl.Mux(in.Pop, head, hdl.Mux(hdl.Enter(q, 0, forgets), hdl.Enter(q, 0, pushed), tail)))
	pops := m.Flag("pops", in.Pop)
	edits := m.Flag("edits", hdl.AnyOf(in.Pop, forgets, appends.AndNot(isEmpty)))
	newLink := parts.When(m.Flag("links", appends), hdl.Next(m, "successor", pushed))
	unlinked := links.readOrWrite(q, edited, storing(edits, edited, newLink))

	m.Section("Head and tail")
	m.If(appends, func() {
		m.If(isEmpty, func() { head.Set(pushed) })
		tail.Set(pushed)
		isEmpty.Set(hdl.False)
	})
	m.If(hdl.With(q, unlinked, q.Valid(in.Pop)), func() { head.Set(unlinked.Data) })
	m.If(in.Clear.Or(pops.And(head.Eq(tail))), func() { isEmpty.Set(hdl.True) })

	m.Section("The walk")
	m.If(in.Walks.Not(), func() {
		hdl.Set(offer, parts.When(isEmpty.Not(), head))
	}).ElseIf(in.Take, func() {
		offer.Valid.Set(hdl.False)
	}).ElseIf(hdl.At(p, answered, p.Valid(in.Take)), func() {
		hdl.Set(offer, hdl.At(p, answered, parts.When(isTail.Not(), found.Data)))
	})

	isBusy := lasting(m, "is_busy", in.Push.Valid.Or(in.Pop), answered)
	m.Assert(in.Pop.Not().Or(isBusy.Or(isEmpty).Not()), "the queue is popped only while it is settled and not empty")
	return queueOut{Offer: offer, IsEmpty: isEmpty, IsSettled: isBusy.Not()}
}

// lasting returns a register that is set for so many cycles after each pulse.
func lasting(m *hdl.Module, name string, pulse hdl.Signal, cycles int) hdl.Signal {
	left := parts.NewCountdown(m, name+"_for", parts.Count(cycles))
	m.If(pulse, func() { left.Load(hdl.Const(parts.Count(cycles), cycles)) }).ElseIf(left.Running(), left.Step)
	return hdl.Name(m, name, left.Running())
}
