package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

var (
	numberType = hdl.U(16)
	slotType   = parts.Index(datagram.Slots)
	slotSet    = hdl.U(datagram.Slots)
)

// segment is the label of a full slot.
type segment struct{ Number, Bytes, Final hdl.Signal }

var segmentShape = segment{hdl.Shape(numberType), hdl.Shape(ethernet.LengthType), hdl.Shape(hdl.Bit)}

func slotOf(number hdl.Signal) hdl.Signal { return number.Low(slotType.Width()) }

// only returns the set that holds just one slot.
func only(slot hdl.Signal) hdl.Signal { return hdl.Pack(parts.Decode(slot, datagram.Slots)) }

// ringState is what the ring has to report. All of it belongs to the same cycle.
type ringState struct {
	Restarting, Answering, Solving hdl.Signal
	Base, Slots                    hdl.Signal
	Changed                        hdl.Signal        // a pulse: the host should hear of it
	Result                         hdl.Flow[segment] // is to be sent; its bytes follow once it is taken
}

// ring holds the segments of a job.
type ring struct {
	state   ringState
	results octet.Stream
	toCore  hdl.Stream[Word]
}

// slots is the inside of the ring. A slot is full from the arrival of a segment, from the host or from the core,
// until nobody can need it again. A full slot is due while it waits to be read, for the core or for the host.
type slots struct {
	m                                *hdl.Module
	restarting, receiving, answering *hdl.State

	base      hdl.Signal // the oldest segment that the core, or the host, still lacks
	full, due hdl.Signal
	spent     hdl.Signal // full, but acknowledged: it is freed as soon as it is not due
}

func newRing(parent *hdl.Module, in message, order orders, resultTaken hdl.Signal, fromCore hdl.Stream[Word]) ring {
	m := parent.Child("ring", "tourmaline_udp_ring")
	in, order, fromCore = hdl.In(m, "message", in), hdl.In(m, "order", order), hdl.StreamIn(m, "from_core", fromCore)
	fsm := m.FSM("phase")
	s := slots{
		m: m, receiving: fsm.State("receiving"), answering: fsm.State("answering"), restarting: fsm.State("restarting"),
		base: m.RegInit("base", numberType, 0),
		full: m.RegInit("full", slotSet, 0), due: m.RegInit("due", slotSet, 0), spent: m.RegInit("spent", slotSet, 0),
	}
	receiving, answering, restarting := s.receiving.Active(), s.answering.Active(), s.restarting.Active()

	// Writing
	restarted := m.Flag("restarted", fromCore.Fire().And(fromCore.Data.Restart))
	request, isNext := s.admit(in, order)
	response := s.slice(fromCore)
	arrived := parts.Gate(request.Filled.Valid, request.Slot).Or(parts.Gate(response.Filled.Valid, response.Slot))
	filled := parts.Register(m, "filled", parts.Either(request.Filled, response.Filled))
	labels := parts.NewRAM(m, "labels", segmentShape, datagram.Slots, hdl.LUTRAM)
	labels.Write(parts.When(filled.Valid, parts.Store[segment]{Address: slotOf(filled.Data.Number), Word: filled.Data}))
	write := hdl.Mux(receiving, request.Write, response.Write)

	// Reading
	r := s.newReader(labels, write, hdl.In(m, "result_taken", resultTaken))
	toCore := feed(m, r.forCore, r.label.Final, restarting.And(r.idle), restarted)
	drained := hdl.Name(m, "drained", r.done.And(receiving))

	// The slots' states
	acknowledges, acknowledged := s.acknowledgement(in, order)
	wanted := parts.Gate(order.Fetch.And(answering), in.Slots.And(s.full).AndNot(s.spent))
	read, freed := parts.Gate(r.done, r.slot), s.spent.AndNot(s.due)
	s.full.Set(s.full.Or(arrived).AndNot(freed.Or(parts.Gate(receiving, read))))
	s.due.Set(s.due.Or(arrived, wanted).AndNot(read))
	s.spent.Set(s.spent.Or(parts.Gate(acknowledges, acknowledged.And(s.full))).AndNot(freed))
	m.If(drained, func() { s.base.Set(s.base.Plus(1)) })
	m.If(acknowledges, func() { s.base.Set(in.Base) })

	// The phases
	turns := hdl.Name(m, "turns", drained.And(r.label.Final))
	m.If(turns, s.answering.Go)
	s.restarting.Do(func() { m.If(restarted, s.receiving.Go) })
	m.If(order.Restart, s.restarting.Go)
	m.If(turns.Or(restarting), func() {
		for _, register := range []hdl.Signal{s.base, s.full, s.due, s.spent} {
			register.SetTo(0)
		}
	})

	return ring{
		state: hdl.Out(m, "state", ringState{
			Restarting: restarting, Answering: answering, Solving: parts.Sticky(m, "solving", turns, response.Filled.Valid.Or(restarting)),
			Base: s.base, Slots: hdl.Mux(answering, s.full.AndNot(s.due.Or(s.spent)), s.full),
			// The segment that the core waits for is reported once, when the core has it.
			Changed: drained.Or(order.Segment.AndNot(isNext)).AndNot(order.Restart),
			Result:  parts.When(r.offering.And(answering), r.label),
		}),
		results: hdl.StreamOut(m, "results", r.forHost),
		toCore:  hdl.StreamOut(m, "to_core", toCore),
	}
}

// acknowledgement returns a pulse when a Fetch moves the base on, and the slots that it passes.
func (s slots) acknowledgement(in message, order orders) (moves, passed hdl.Signal) {
	m := s.m
	step := hdl.Next(m, "step", in.Base.Sub(s.base))
	var passes []hdl.Signal
	for slot := range datagram.Slots {
		distance := hdl.Next(m, "distance", hdl.Const(slotType, slot).Sub(slotOf(s.base))).Extend(slotType.Width() + 1)
		passes = append(passes, distance.Lt(step.Low(distance.Width())))
	}
	isForward := hdl.Next(m, "is_forward", step.Below(datagram.Slots+1).And(s.answering.Active()))
	return hdl.Name(m, "acknowledges", order.Fetch.And(isForward)), hdl.Next(m, "passed", hdl.Pack(passes))
}
