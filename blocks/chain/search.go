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
	Index             hdl.Signal `hdl:"city"` // of the last step's t3
	IsFar, ClosesLoop hdl.Signal // as in step
	Loop              hdl.Signal `hdl:"city"` // the size of the loop that the step closes
	Side              hdl.Signal // of t1, on which the first edge was cut
	Lineage           lineage    `hdl:"slot"`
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
	Stretch  hdl.Timed[stretch]           // the answer to Read
	Fixed    hdl.Timed[[sides]hdl.Signal] // likewise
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
	isValid hdl.Signal

	cities    beam[hdl.Signal] // of the loose ends
	points    beam[grid.Point] // of the loose ends
	gains     beam[hdl.Signal] // the edges cut less the edges joined
	histories beam[history]
}

func newSearch(parent *hdl.Module, unit distance.Unit, in searchIn) searchOut {
	return parts.Block(parent, "search", "chain_search", in, func(m *hdl.Module, in searchIn) searchOut {
		s := search{m: m, p: m.Pipeline(""), unit: unit, probe: in.Probe.Data}
		s.isValid = s.p.Valid(in.Probe.Valid)
		point := in.Stretch.Value.Here.Point
		s.cities = newBeam(m, "t2", in.Last)
		s.points = newBeam(m, "t2_point", point)
		s.gains = newBeam(m, "gain", hdl.Shape(hdl.U(unit.Bits(point.X.Width())+hdl.BitsFor(chainrule.Depth))))
		s.histories = newBeam(m, "past", hdl.Shaped(history{}, tags, hdl.Types{"city": in.Last.Type()}))
		return s.build(in)
	})
}

// recalled is a chain's history, with its last step worked out.
type recalled struct {
	Past      history
	Last      step
	Announced hdl.Flow[lastStep]
	Side      hdl.Signal // of the history, for the trace
}

func (s search) build(in searchIn) (out searchOut) {
	m, p := s.m, s.p
	begins := s.isValid.And(s.IsRoot)
	m.Assert(parts.HoldsStill(m, "last", s.isValid, in.Last), "the window's size holds still")

	m.Section("Look up t3 and its place; a root takes t1 for t3")
	neighbours := newBanked(m, "neighbours", in.Surveyed.Data.Word, in.Last.Type())
	neighbours.write(in.Surveyed)
	t2 := s.cities.fetch(p, s.probe)
	near := neighbours.read(p, t2)
	t1 := perSearch(s, "t1", hdl.Latency(p, near), in.Begin)
	t3 := p.Stage("t3", hdl.Mux(s.IsRoot, t1, hdl.Select(s.Rank, near[:]...)))
	place := s.placeOf(t3, in.Placed)
	placed := hdl.NameStage(p, "placed", place)
	out.Read = place
	at := in.Stretch.After(p, place)

	m.Section("Announce the chain's last step, and trace t3 through all its steps")
	chain := hdl.ReadyBy(p, placed, parts.When(s.isValid, s.probe), s.recall)
	past, last := chain.Past, chain.Last
	out.Step = chain.Announced
	origin := fromRoot(s, "origin", begins, place)
	t := trace(p, out.Step, traceIn{
		Place: place, Origin: origin, Side: chain.Side, Search: s.Search, Length: s.Length, Lineage: past.Lineage,
	})
	hasLoop := p.Stage("has_loop", last.leavesLoop())

	m.Section("Join t2 to t3, or close the chain by joining it to t1")
	end := s.points.fetchBy(p, hdl.NameStage(p, "read", at), s.probe)
	toT3 := s.unit.Between(p, "to_t3", end, at.Here.Point)
	toT1 := s.unit.Between(p, "to_t1", end, fromRoot(s, "t1_point", begins, at.Here.Point))
	gain := s.gains.fetchBy(p, hdl.NameStage(p, "measured", toT3), s.probe)
	joined := p.Stage("joined", parts.Gate(s.IsRoot.Not(), gain.SubWide(toT3)))
	closed := p.Stage("closed", gain.SubWide(toT1))
	bestGain, improves := s.keepBest(parts.When(hasLoop.Not(), closed))
	best := move{Origin: origin, Side: past.Side, Length: s.Length, Lineage: past.Lineage}
	out.Best = hdl.With(p, improves, storing(improves, s.Search, best))

	m.Section("Go on only if that leaves more gain than the best move has, and t3 is a new partner for t2")
	hasEdge := [sides]hdl.Signal{
		ahead:  p.Stage("has_ahead", place.Ne(p.Static(in.Last))),
		behind: p.Stage("has_behind", place.Any()),
	}
	isJoined := hdl.False
	for side, t4 := range at.Beside {
		isJoined = isJoined.Or(hasEdge[side].And(t4.Index.Eq(t2)))
	}
	isOther := p.Stage("is_other", t3.Ne(t1).And(t3.Ne(t2), s.Length.IsNot(chainrule.Depth)))
	isNew := p.Stage("is_new", isOther.AndNot(isJoined))
	isPromising := p.Stage("is_promising", isNew.And(joined.Gt(bestGain)))

	isFixed := in.Fixed.After(p, place)
	var filled [sides]hdl.Signal
	for side, t4 := range at.Beside {
		name := [sides]string{ahead: "ahead", behind: "behind"}[side]
		m.Section(fmt.Sprintf("Cut the edge %s of t3, and keep the longer chain if it wins a slot", name))
		edge := s.unit.Between(p, name+"_edge", at.Here.Point, t4.Point)
		longer := p.Stage(name+"_gain", joined.Low(gain.Width()).Add(edge.Extend(gain.Width())))
		mayCut := p.Stage(name+"_may_be_cut", hasEdge[side].AndNot(isFixed[side]))
		mayStep := s.IsRoot.Or(isPromising.AndNot(t.IsCut[side]))
		isAllowed := p.Stage(name+"_is_allowed", mayCut.And(mayStep))
		offer := laneIn{Gain: parts.When(isAllowed, longer), Clear: s.IsLast.Or(s.isValid.Not())}
		lane := rankInLane(p, name+"_lane", offer)
		filled[side] = lane.Filled

		ownSide := past.Side.Like(side)
		own := history{
			Index:      t.Index,
			IsFar:      t.FarSide.Is(side).AndNot(s.IsRoot),
			ClosesLoop: hasLoop.AndNot(s.IsRoot),
			Loop:       last.Cut,
			Side:       hdl.Mux(s.IsRoot, ownSide, past.Side),
		}
		for i, slot := range past.Lineage {
			own.Lineage[i] = hdl.Mux(s.Length.Is(i), hdl.Cat(ownSide, lane.Won.Data), slot)
		}
		won := parts.When(s.isValid.And(lane.Won.Valid), lane.Won.Data)
		s.cities.keep(p, side, won, s.probe, t4.Index)
		s.points.keep(p, side, won, s.probe, t4.Point)
		s.gains.keep(p, side, won, s.probe, longer)
		s.histories.keep(p, side, won, s.probe, own)
	}

	m.Section("Report the new level")
	next := report{
		Level:   level{Search: s.Search, Length: s.Length.Plus(1), Filled: hdl.Pack(filled), Epoch: s.Epoch},
		HasGain: p.Stage("has_gain", bestGain.Any()),
	}
	out.Report = hdl.Align(p, parts.When(s.isValid.And(s.IsLast), next))
	return out
}

// recall fetches the history of a probe's chain. Its side comes last, a stage after the step is announced, so that the
// trace knows of the step when the probe arrives.
func (s search) recall(p *hdl.Pipeline, of hdl.Flow[probe]) (r recalled) {
	r.Past = s.histories.fetch(p, of.Data)
	cut := p.Stage("cut", r.Past.Index.Add(r.Past.IsFar.Extend(r.Past.Index.Width())))
	r.Last = step{Cut: cut, IsFar: r.Past.IsFar, ClosesLoop: r.Past.ClosesLoop}
	pivot := p.Stage("pivot", hdl.Mux(r.Last.IsFar, cut.Sub(r.Past.Loop), cut.Add(r.Past.Loop)))
	told := lastStep{Search: of.Data.Search, Length: of.Data.Length, Slot: of.Data.Slot, Step: r.Last, Pivot: pivot}
	r.Announced = hdl.Align(p, parts.When(of.Valid, told))
	r.Side = p.Stage("side", hdl.With(p, pivot, r.Past.Side))
	return r
}

// placeOf keeps the inverse of the path, and looks a city up there.
func (s search) placeOf(city hdl.Signal, placed [2]placing) hdl.Signal {
	var writes [2]hdl.Flow[parts.Store[hdl.Signal]]
	for i, w := range placed {
		writes[i] = parts.Register(s.m, "placed", storing(w.Valid, w.Data.Word.Index, w.Data.Address))
	}
	places := newBanked(s.m, "place", city, city.Type())
	places.write(writes[1])
	return places.readOrWrite(s.p, city, writes[0])
}

// keepBest judges each chain's closing gain at its first probe. It returns the best of the search so far, which counts
// for all that chain's probes, and whether the chain has improved on it.
func (s search) keepBest(closed hdl.Flow[hdl.Signal]) (bestGain, improves hdl.Signal) {
	m, p := s.m, s.p
	judged := hdl.NameStage(p, "judged", closed.Data)
	best := m.Reg("best_gain", closed.Data.Type())
	isFirst := p.Stage("is_first", s.isValid.And(s.Rank.Is(0)))
	bestGain = hdl.Timed[hdl.Signal]{Value: hdl.Name(m, "best_so_far", best), Latency: 1}.After(p, closed.Data)

	// The search's next chain comes five probes later, when this one's result is back in the memory.
	before := perSearch(s, "gain_to_beat", judged, hdl.Align(p, storing(isFirst, s.Search, bestGain)))
	wins := hdl.Name(m, "closes_better", hdl.At(p, judged, closed.Valid.And(closed.Data.Gt(before))))
	m.If(hdl.At(p, judged, isFirst), func() {
		best.Set(hdl.At(p, judged, parts.Gate(s.IsRoot.Not(), hdl.Mux(wins, closed.Data, before))))
	})
	return bestGain, p.Stage("improves", isFirst.And(wins))
}

// perSearch keeps a word for each search, and returns that of the probe's at the given stage.
func perSearch[T any](s search, name string, stage int, write hdl.Flow[parts.Store[T]]) T {
	ram := parts.NewRAM(s.m, name+"_by_search", write.Data.Word, searches, hdl.LUTRAM)
	ram.Write(write)
	return hdl.ReadyBy(s.p, stage, s.Search, func(p *hdl.Pipeline, search hdl.Signal) T {
		return hdl.Stage(p, name, ram.PeekIn(p, name+"_stored", search))
	})
}

// fromRoot returns what a value was for the root probe of the same search.
func fromRoot[T any](s search, name string, isRoot hdl.Signal, value T) T {
	return perSearch(s, name, hdl.Latency(s.p, value), hdl.With(s.p, value, storing(isRoot, s.Search, value)))
}
