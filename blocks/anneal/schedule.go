package anneal

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

const (
	tunedBatch     = 16   // proposals between two looks at the current route; the paper's schedules have one
	paperTourChain = 3000 // proposals at each temperature of A2; the other schedules cool after each batch
	hottestOctaves = 6    // A2 starts at ten times the route's cost, and -ln(u) reaches 4.9
	coolingBits    = 7    // bits that the temperature keeps below those of a logarithm
)

// logTemperature holds every temperature of every schedule, with room for the Metropolis table.
var logTemperature = hdl.S(10)

// schedule counts the proposals of an anneal and cools it.
type schedule struct {
	m               *hdl.Module
	mode            Mode
	isPaperTour     hdl.Signal
	pinned, movable hdl.Signal // whether the first place is fixed, and how many after that are not
	canMove         hdl.Signal
	warmth          hdl.Signal
	endsBatch       hdl.Signal // the present proposal is the last of its batch
	isOver          hdl.Signal // the batch that has just been judged was the last
}

func newSchedule(m *hdl.Module, mode Mode, points hdl.Signal) *schedule {
	fixed := hdl.Cat(hdl.False, mode.PinEnds.AndNot(mode.Closed), mode.Closed)
	return &schedule{
		m:           m,
		mode:        mode,
		isPaperTour: hdl.Next(m, "is_paper_tour", mode.Paper.And(mode.Closed)),
		pinned:      hdl.Next(m, "pinned", mode.Closed.Or(mode.PinEnds)),
		movable:     hdl.Next(m, "movable", points.Sub(fixed)),
		canMove:     hdl.Next(m, "can_move", points.Ge(fixed.Plus(2))),
		warmth:      m.Reg("warmth", hdl.S(logTemperature.Width()+coolingBits)),
		endsBatch:   m.Wire("ends_batch", hdl.Bit),
		isOver:      m.Wire("is_over", hdl.Bit),
	}
}

func (s *schedule) temperature() hdl.Signal { return s.warmth.High(logTemperature.Width()).AsSigned() }

// choose returns the value for the schedule in force.
func (s *schedule) choose(tuned hdl.Signal, paperPath, paperTour int) hdl.Signal {
	return hdl.Mux(s.mode.Paper, hdl.Mux(s.isPaperTour, tuned.Like(paperTour), tuned.Like(paperPath)), tuned)
}

// run starts the schedule at the logarithm of the first route's cost. judged is a pulse after each batch,
// and improved one for each new best route, no later.
func (s *schedule) run(heat hdl.Flow[hdl.Signal], proposing, judged, improved hdl.Signal) {
	m := s.m
	proposals := m.RegInit("proposals", parts.Index(tunedBatch), 0)
	s.endsBatch.Set(s.mode.Paper.Or(proposals.All()))
	m.If(proposing.AndNot(s.mode.Paper), func() { proposals.Set(proposals.Plus(1)) })

	batches, chainsLeft := m.Reg("batches", parts.Index(paperTourChain)), m.Reg("chains_left", parts.Count(1000))
	endsChain := hdl.Next(m, "ends_chain", s.isPaperTour.Not().Or(batches.Is(paperTourChain-1)))
	hasImproved := m.Reg("has_improved", hdl.Bit)
	m.If(improved, func() { hasImproved.Set(hdl.True) })
	settled := s.isPaperTour.AndNot(hasImproved.Or(improved))
	s.isOver.Set(endsChain.And(hdl.Next(m, "is_last_chain", chainsLeft.Is(1)).Or(settled)))

	beginChain := func() {
		batches.SetTo(0)
		hasImproved.Set(hdl.False)
	}
	m.If(heat.Valid, func() {
		first := heat.Data.Extend(logTemperature.Width()).AsSigned().Add(s.choose(hdl.Const(logTemperature, -36), 0, 26))
		s.warmth.Set(first.Extend(s.warmth.Width()).Shl(coolingBits))
		chainsLeft.Set(s.choose(hdl.Lookup(s.movable, chainsLeft.Type(), []uint64{2: 1, 3: 1, 4: 3, 5: 6}), 1000, 132))
		beginChain()
	}).ElseIf(judged.And(endsChain), func() {
		s.warmth.Set(s.warmth.Sub(s.choose(s.warmth.Like(256), 15, 156)))
		chainsLeft.Set(chainsLeft.Minus(1))
		beginChain()
	}).ElseIf(judged, func() {
		batches.Set(batches.Plus(1))
	})
}
