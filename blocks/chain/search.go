package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// nearby lists the cities that a search may join to one city.
type nearby [golden.Neighbours]hdl.Signal

// history is how a chain came about.
type history struct {
	Index             hdl.Signal // of the last step's t3
	IsFar, ClosesLoop hdl.Signal // as in step
	Loop              hdl.Signal // the size of the loop that the step closes
	Side              hdl.Signal // of t1, on which the first edge was cut
	Lineage           lineage
}

// move is a chain that shortens the path.
type move struct {
	Origin, Side hdl.Signal // t1's place, and the side of it on which the first edge is cut
	Length       hdl.Signal
	Lineage      lineage
}

type searchIn struct {
	Last     hdl.Signal                        // the window's last place; holds still
	Surveyed hdl.Flow[parts.Store[nearby]]     // by city
	Placed   [2]placing                        // as the path is told; no probe counts meanwhile
	Begin    hdl.Flow[parts.Store[hdl.Signal]] // t1, by search
	Probe    hdl.Flow[probe]
	Stretch  stretch // pathLatency cycles after Read
}

type searchOut struct {
	Read   hdl.Signal // a place of the path
	Step   hdl.Flow[lastStep]
	Best   hdl.Flow[parts.Store[move]] // by search, whenever it finds a better one
	Report hdl.Flow[report]
}

// search is the pipeline that takes a probe in every cycle. The probe's chain has the loose end t2, which it joins to
// the neighbour t3. It then tries cutting each of t3's edges, to the cities t4, and offers each longer chain to a lane.
type search struct {
	m    *hdl.Module
	p    *hdl.Pipeline
	unit distance.Unit
	probe

	cities    beam[hdl.Signal] // of the loose ends
	points    beam[grid.Point] // of the loose ends
	gains     beam[hdl.Signal] // the edges cut less the edges joined
	histories beam[history]
}

func newSearch(parent *hdl.Module, unit distance.Unit, in searchIn) searchOut {
	return parts.Block(parent, "search", "chain_search", in, func(m *hdl.Module, in searchIn) searchOut {
		s := search{m: m, p: m.Pipeline(""), unit: unit, probe: in.Probe.Data}
		index, point, bit := in.Last, in.Stretch.Here.Point, hdl.Shape(hdl.Bit)
		past := history{Index: index, IsFar: bit, ClosesLoop: bit, Loop: index, Side: bit}
		for i := range past.Lineage {
			past.Lineage[i] = hdl.Shape(slotType)
		}
		gain := hdl.U(unit.Bits(point.X.Width()) + hdl.BitsFor(chainrule.Depth))
		s.cities, s.points = newBeam(m, "t2", index), newBeam(m, "t2_point", point)
		s.gains, s.histories = newBeam(m, "gain", hdl.Shape(gain)), newBeam(m, "past", past)
		return s.build(in)
	})
}

func (s search) build(in searchIn) (out searchOut) {
	m, p := s.m, s.p
	isValid := p.Valid(in.Probe.Valid)
	begins := isValid.And(s.IsRoot)
	m.Assert(parts.HoldsStill(m, "last", isValid, in.Last), "the window's size holds still")

	m.Section("Look up t3 and its place; a root takes t1 for t3")
	neighbours := newBanked(m, "neighbours", in.Surveyed.Data.Word, in.Last.Type())
	neighbours.write(in.Surveyed)
	t2 := s.cities.fetch(p, 1, s.probe)
	near := neighbours.read(p, t2)
	t1 := perSearch(s, "t1", hdl.Latency(p, near), in.Begin)
	t3 := p.Stage("t3", hdl.Mux(s.IsRoot, t1, hdl.Select(s.Rank, near[:]...)))
	place := s.placeOf(t3, in.Placed)
	placed := p.Latency(place)
	out.Read = place
	at := hdl.Enter(p, placed+pathLatency, in.Stretch)

	m.Section("Announce the chain's last step, and trace t3 through all its steps")
	past := s.histories.fetch(p, placed-3, s.probe)
	last := step{p.Stage("cut", past.Index.Add(past.IsFar.Extend(place.Width()))), past.IsFar, past.ClosesLoop}
	pivot := p.Stage("pivot", hdl.Mux(last.IsFar, last.Cut.Sub(past.Loop), last.Cut.Add(past.Loop)))
	out.Step = hdl.At(p, placed-1, parts.When(isValid, lastStep{s.Search, s.Length, s.Slot, last, pivot}))
	origin := fromRoot(s, "origin", begins, place)
	t := trace(p, out.Step, traceIn{place, origin, past.Side, s.Search, s.Length, past.Lineage})
	hasLoop := p.Stage("has_loop", last.leavesLoop())

	m.Section("Join t2 to t3, or close the chain by joining it to t1")
	end := s.points.fetch(p, hdl.Latency(p, at), s.probe)
	toT3, toT1 := s.unit.Between(p, "to_t3", end, at.Here.Point), s.unit.Between(p, "to_t1", end, fromRoot(s, "t1_point", begins, at.Here.Point))
	gain := s.gains.fetch(p, p.Latency(toT3), s.probe)
	joined := p.Stage("joined", parts.Gate(s.IsRoot.Not(), gain.SubWide(toT3)))
	bestGain, improves := s.keepBest(isValid, parts.When(hasLoop.Not(), p.Stage("closed", gain.SubWide(toT1))))
	out.Best = hdl.At(p, p.Latency(improves), parts.When(improves, parts.Store[move]{Address: s.Search, Word: move{origin, past.Side, s.Length, past.Lineage}}))

	m.Section("Go on only if that leaves more gain than the best move has, and t3 is a new partner for t2")
	var isInWindow [sides]hdl.Signal
	isInWindow[ahead], isInWindow[behind] = p.Stage("has_ahead", place.Ne(p.Static(in.Last))), p.Stage("has_behind", place.Any())
	isJoined := hdl.False
	for side, t4 := range at.Beside {
		isJoined = isJoined.Or(isInWindow[side].And(t4.Index.Eq(t2)))
	}
	isNew := p.Stage("is_new", p.Stage("is_other", t3.Ne(t1).And(t3.Ne(t2), s.Length.IsNot(chainrule.Depth))).AndNot(isJoined))
	isPromising := p.Stage("is_promising", isNew.And(joined.Gt(bestGain)))

	var filled [sides]hdl.Signal
	for side, t4 := range at.Beside {
		name := [sides]string{ahead: "ahead", behind: "behind"}[side]
		m.Section(fmt.Sprintf("Cut the edge %s of t3, and keep the longer chain if it wins a slot", name))
		longer := p.Stage(name+"_gain", joined.Low(gain.Width()).Add(s.unit.Between(p, name+"_edge", at.Here.Point, t4.Point).Extend(gain.Width())))
		isAllowed := p.Stage(name+"_is_allowed", isInWindow[side].And(s.IsRoot.Or(isPromising.AndNot(t.IsCut[side]))))
		lane := rankInLane(p, name+"_lane", laneIn{parts.When(isAllowed, longer), s.IsLast.Or(isValid.Not())})
		filled[side] = lane.Filled

		own := history{t.Index, t.FarSide.Is(side).AndNot(s.IsRoot), hasLoop.AndNot(s.IsRoot), last.Cut, hdl.Mux(s.IsRoot, past.Side.Like(side), past.Side), past.Lineage}
		for i, slot := range past.Lineage {
			own.Lineage[i] = hdl.Mux(s.Length.Is(i), hdl.Cat(past.Side.Like(side), lane.Won.Data), slot)
		}
		won := parts.When(isValid.And(lane.Won.Valid), lane.Won.Data)
		s.cities.keep(p, side, won, s.probe, t4.Index)
		s.points.keep(p, side, won, s.probe, t4.Point)
		s.gains.keep(p, side, won, s.probe, longer)
		s.histories.keep(p, side, won, s.probe, own)
	}

	m.Section("Report the new level")
	next := level{s.Search, s.Length.Plus(1), hdl.Pack(filled), s.Epoch}
	out.Report = hdl.At(p, hdl.Latency(p, filled), parts.When(isValid.And(s.IsLast), report{next, p.Stage("has_gain", bestGain.Any())}))
	return out
}

// placeOf keeps the inverse of the path, and looks a city up there.
func (s search) placeOf(city hdl.Signal, placed [2]placing) hdl.Signal {
	var writes [2]hdl.Flow[parts.Store[hdl.Signal]]
	for i, w := range placed {
		writes[i] = parts.Register(s.m, "placed", parts.When(w.Valid, parts.Store[hdl.Signal]{Address: w.Data.Word.Index, Word: w.Data.Address}))
	}
	places := newBanked(s.m, "place", city, city.Type())
	places.write(writes[1])
	return places.readOrWrite(s.p, city, writes[0])
}

// keepBest judges each chain's closing gain at its first probe. It returns the best of the search so far, which counts
// for all that chain's probes, and whether the chain has improved on it.
func (s search) keepBest(isValid hdl.Signal, closed hdl.Flow[hdl.Signal]) (bestGain, improves hdl.Signal) {
	m, p, stage := s.m, s.p, s.p.Latency(closed.Data)
	best := m.Reg("best_gain", closed.Data.Type())
	isFirst := p.Stage("is_first", isValid.And(s.Rank.Is(0)))
	// The search's next chain comes five probes later, when this one's result is back in the memory.
	before := perSearch(s, "gain_to_beat", stage, hdl.At(p, stage+1, parts.When(isFirst, parts.Store[hdl.Signal]{Address: s.Search, Word: p.Static(best)})))
	wins := hdl.Name(m, "closes_better", hdl.At(p, stage, closed.Valid.And(closed.Data.Gt(before))))
	m.If(hdl.At(p, stage, isFirst), func() { best.Set(parts.Gate(hdl.At(p, stage, s.IsRoot).Not(), hdl.Mux(wins, closed.Data, before))) })
	return hdl.Enter(p, stage+1, hdl.Name(m, "best_so_far", best)), p.Stage("improves", isFirst.And(wins))
}

// perSearch keeps a word for each search, and returns that of the probe's as a value of the given stage.
func perSearch[T any](s search, name string, stage int, write hdl.Flow[parts.Store[T]]) T {
	ram := parts.NewRAM(s.m, name+"_by_search", write.Data.Word, searches, hdl.LUTRAM)
	ram.Write(write)
	return hdl.Stage(s.p, name, hdl.Enter(s.p, stage-1, ram.Peek(name+"_stored", hdl.At(s.p, stage-1, s.Search))))
}

// fromRoot returns what a value was for the root probe of the same search.
func fromRoot[T any](s search, name string, isRoot hdl.Signal, value T) T {
	stage := hdl.Latency(s.p, value)
	return perSearch(s, name, stage, hdl.At(s.p, stage, parts.When(isRoot, parts.Store[T]{Address: s.Search, Word: value})))
}
