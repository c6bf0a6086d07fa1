package link

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// header is frame.Header in hardware.
type header struct{ Version, Kind, Tag hdl.Signal }

var headerShape = header{hdl.Shape(hdl.U(8)), hdl.Shape(hdl.U(8)), hdl.Shape(hdl.U(16))}

// session follows one request from its first byte to its reply.
type session struct {
	m      *hdl.Module
	events frameEvents

	idle, opening, receiving, solving *hdl.State
	owing                             *hdl.State // a reply that the core has no part in

	tag           hdl.Signal
	wantsIdentity hdl.Signal
	running       hdl.Signal // the request is a job, and the core is out of reset
}

func newSession(m *hdl.Module, events frameEvents) *session {
	fsm := m.FSM("session")
	return &session{
		m: m, events: events,
		idle: fsm.State("idle"), opening: fsm.State("opening"), receiving: fsm.State("receiving"),
		solving: fsm.State("solving"), owing: fsm.State("owing"),
		tag:           m.Reg("tag", headerShape.Tag.Type()),
		wantsIdentity: m.Reg("wants_identity", hdl.Bit),
		running:       m.RegInit("running", hdl.Bit, 0),
	}
}

// listen reads the header of each request, and returns the payloads of those that are jobs.
func (s *session) listen(words hdl.Stream[core.Beat]) hdl.Stream[core.Beat] {
	m := s.m
	requests := parts.Filter(m, "job", words, s.running)

	s.opening.Do(func() {
		h := hdl.Unpack(headerShape, words.Data.Data)
		asks := func(kind frame.Kind) hdl.Signal { return h.Version.Is(frame.Version).And(h.Kind.Is(int(kind))) }
		s.tag.Set(h.Tag)
		s.wantsIdentity.Set(asks(frame.Identify))
		m.If(words.Valid, func() {
			s.running.Set(asks(frame.Solve).AndNot(words.Data.Last))
			s.receiving.Go()
		})
	})
	m.If(s.events.Closed, func() {
		m.If(s.running.AndNot(s.events.Damaged), s.solving.Go).Else(func() {
			s.running.SetTo(0)
			s.owing.Go()
		})
	})
	return requests
}

// speak returns the words of the replies. heard marks each byte that arrives.
func (s *session) speak(d frame.Description, heard hdl.Signal, responses hdl.Stream[core.Beat]) hdl.Stream[core.Beat] {
	m := s.m
	fsm := m.FSM("reply")
	head, quiet, identity, result := fsm.State("head"), fsm.State("quiet"), fsm.State("identity"), fsm.State("result")
	kind := m.RegInit("kind", headerShape.Kind.Type(), int(frame.Restarted))
	isIdentity := hdl.Name(m, "is_identity", kind.Is(int(frame.Identity)))
	isResult := hdl.Name(m, "is_result", kind.Is(int(frame.Result)))
	index := m.Reg("identity_index", hdl.U(hdl.BitsFor(frame.DescriptionWords-1)))
	var description []uint64
	for _, word := range d.Words() {
		description = append(description, uint64(word))
	}

	headBeat := core.Beat{Data: hdl.Pack(header{kind.Like(frame.Version), kind, s.tag}), Last: isIdentity.Or(isResult).Not()}
	identityBeat := core.Beat{Data: hdl.Lookup(index, hdl.U(32), description), Last: index.Is(frame.DescriptionWords - 1)}
	replies := hdl.StreamOf(m, "replies",
		hdl.AnyOf(head.Active(), identity.Active(), result.Active().And(responses.Valid)),
		hdl.Mux(result.Active(), responses.Data, hdl.Mux(head.Active(), headBeat, identityBeat)))
	responses.Ready.Set(replies.Ready.And(result.Active()))

	beatDue := s.heartbeat(d.HeartbeatLog2, heard, head.Active())
	say := func(k frame.Kind) func() {
		return func() {
			kind.SetTo(int(k))
			head.Go()
		}
	}
	quiet.Do(func() {
		index.SetTo(0)
		m.If(s.owing.Active(), func() {
			m.If(s.events.Damaged, say(frame.Damaged)).ElseIf(s.wantsIdentity, say(frame.Identity)).Else(say(frame.Refused))
			s.idle.Go()
		}).ElseIf(s.solving.Active().And(responses.Valid), func() {
			say(frame.Result)()
			s.idle.Go()
		}).ElseIf(beatDue, func() {
			m.If(s.solving.Active(), say(frame.Solving)).ElseIf(s.receiving.Active(), say(frame.Receiving))
		})
	})
	m.If(replies.Ready, func() {
		head.Do(func() { m.If(isIdentity, identity.Go).ElseIf(isResult, result.Go).Else(quiet.Go) })
		identity.Do(func() {
			index.Set(index.Plus(1))
			m.If(identityBeat.Last, quiet.Go)
		})
		result.Do(func() {
			m.If(responses.Valid.And(responses.Data.Last), func() {
				s.running.SetTo(0)
				quiet.Go()
			})
		})
	})
	m.If(s.events.Opened, func() {
		s.running.SetTo(0)
		s.opening.Go()
		quiet.Go()
	})
	return replies
}

// heartbeat returns whether one is due. A request that has stopped arriving gets none, so its host times out.
func (s *session) heartbeat(periodLog2 int, heard, speaking hdl.Signal) hdl.Signal {
	m := s.m
	timer := m.Reg("heartbeat_timer", hdl.U(periodLog2+1))
	timer.Set(timer.Low(periodLog2).Extend(periodLog2 + 1).Plus(1))
	due, progressed := m.RegInit("heartbeat_due", hdl.Bit, 0), m.Reg("progressed", hdl.Bit)
	m.If(timer.MSB(), func() {
		due.Set(progressed.Or(s.solving.Active()))
		progressed.SetTo(0)
	})
	m.If(heard, func() { progressed.SetTo(1) })
	m.If(speaking, func() { due.SetTo(0) })
	return due
}
