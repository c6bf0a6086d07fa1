package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/nearest"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// gauges is the number of cities whose neighbours are found at once. It divides a block.
const gauges = 8

type surveyIn struct {
	Start   hdl.Signal
	Last    hdl.Signal           // the window's last city; holds still
	Seam    hdl.Flow[hdl.Signal] // see Limits; holds still
	Stretch hdl.Timed[stretch]   // the answer to Read; the cities are still in their first order
}

type surveyOut struct {
	Read    hdl.Signal
	Row     hdl.Flow[parts.Store[nearby]] // for each city in order, at least nine cycles apart
	Verdict hdl.Flow[verdict]             // soon after each row
	Done    hdl.Signal                    // with the last verdict
}

// verdict says whether a city starts in the queue.
type verdict struct{ City, IsSettled hdl.Signal }

// newSurvey adds the block that finds every city's neighbours. Each gauge holds one city while the cities of the near
// blocks stream past, and keeps the nearest in each octant. Then the gauges' findings are ranked, one after another.
func newSurvey(parent *hdl.Module, in surveyIn) surveyOut {
	return parts.Block(parent, "survey", "chain_survey", in, buildSurvey)
}

// survey is what the parts of the survey share.
type survey struct {
	m     *hdl.Module
	state struct{ Idle, Boxing, Finding, Loading, Streaming, Draining, Ranking *hdl.State }

	own          hdl.Signal // counts through the cities that are boxed, loaded into the gauges, or ranked
	gauge, group hdl.Signal // its low bits and its high
	turn         hdl.Signal // of the ranking: one for each octant, and one more in which the row is written

	isSettled [gauges]hdl.Signal // the mark of each gauge's city
}

func buildSurvey(m *hdl.Module, in surveyIn) (out surveyOut) {
	s := &survey{m: m, own: m.Reg("own", in.Last.Type()), turn: m.Reg("turn", parts.Count(nearest.Octants))}
	state, own := &s.state, s.own
	hdl.States(m, "state", state)
	m.Assert(parts.HoldsStill(m, "last", state.Idle.Active().Not(), in.Last), "the window's size holds still")
	s.gauge = own.Low(parts.Index(gauges).Width())
	s.group = own.High(own.Width() - s.gauge.Width())
	visit, offset := m.Reg("visit", parts.Index(chainrule.NearBlocks)), m.Reg("offset", hdl.U(blockBits))

	m.Section("Read the cities: all in order for their boxes, a group for the gauges, or those of the near blocks")
	p, find := m.Pipeline(""), parts.Strobe(m, "find")
	streamed := m.Wire("streamed", own.Type())
	out.Read = p.Stage("read", hdl.Mux(state.Streaming.Active(), hdl.Enter(p, 0, streamed), own))
	seen := in.Stretch.After(p, out.Read).Here
	boxed := hdl.Align(p, parts.When(p.Valid(state.Boxing.Active()), seen.tagged()))
	boxes := newBoxes(m, boxesIn{City: boxed, Find: find, Own: blockOf(own), Last: blockOf(in.Last)})
	streamed.Set(hdl.Cat(hdl.Select(visit, boxes.Near[:]...), offset))

	m.Section("The gauges")
	isCity := p.Stage("is_city", p.Valid(state.Streaming.Active()).And(out.Read.Le(p.Static(in.Last))))
	found := s.sight(p, parts.When(isCity, out.Read), seen)

	m.Section("Rank what each gauge has found")
	endsRow := state.Ranking.Active().And(s.turn.Is(nearest.Octants))
	isLastCity := hdl.Name(m, "is_last_city", own.Eq(in.Last))
	out.Row, out.Verdict, out.Done = s.rank(found, endsRow, isLastCity, in.Seam)

	m.Section("The order of work")
	findBlocks := func() {
		find.Set(hdl.True)
		state.Finding.Go()
	}
	isLastBlock := visit.Extend(own.Width()).Eq(blockOf(in.Last).Extend(own.Width()))
	isLastVisit := hdl.Next(m, "is_last_visit", visit.Is(chainrule.NearBlocks-1).Or(isLastBlock))
	endsStream := state.Streaming.Active().And(offset.All(), isLastVisit)
	state.Idle.Do(func() {
		own.SetTo(0)
		m.If(in.Start, state.Boxing.Go)
	})
	state.Boxing.Do(func() {
		own.Set(parts.Following(own, in.Last))
		m.If(isLastCity, state.Finding.Go)
	})
	m.If(p.Stage("is_boxed", boxed.Valid.And(isLastCity)), findBlocks)
	m.If(boxes.Done, state.Loading.Go)
	state.Loading.Do(func() {
		own.Set(hdl.Cat(s.group, s.gauge.Plus(1)))
		visit.SetTo(0)
		offset.SetTo(0)
		s.turn.SetTo(0)
		m.If(s.gauge.All(), state.Streaming.Go)
	})
	state.Streaming.Do(func() {
		offset.Set(offset.Plus(1))
		m.If(offset.All(), func() { visit.Set(visit.Plus(1)) })
		m.If(endsStream, state.Draining.Go)
	})
	m.If(p.Stage("is_drained", hdl.With(p, found, p.Valid(endsStream))), state.Ranking.Go)
	state.Ranking.Do(func() { s.turn.Set(parts.Following(s.turn, s.turn.Like(nearest.Octants))) })
	m.If(endsRow, func() {
		own.Set(own.Plus(1))
		m.If(isLastCity, state.Idle.Go).
			ElseIf(own.Low(blockBits).All(), findBlocks).
			ElseIf(s.gauge.All(), state.Loading.Go)
	})
	return out
}

// finding is the nearest city in one octant of a gauge.
type finding = hdl.Flow[nearest.Candidate]

// sight loads the gauges and shows them the cities that stream past. While ranking, each answers for the turn's octant.
func (s *survey) sight(p *hdl.Pipeline, streamed hdl.Flow[hdl.Signal], seen entry) (found [gauges]finding) {
	m, isLoading := s.m, s.state.Loading.Active()
	isInGroup := p.Stage("is_in_group", streamed.Data.High(s.group.Width()).Eq(p.Static(s.group)))
	for i := range found {
		name := fmt.Sprint("gauge_", i)
		loads := hdl.With(p, seen, p.Valid(isLoading).And(s.gauge.Is(i)))
		held := hdl.Static(p, hdl.Hold(m, name+"_point", loads, seen.Point))
		s.isSettled[i] = hdl.Hold(m, name+"_is_settled", loads, seen.Marks.IsSettled)
		bearing := distance.Unit{Metric: golden.Manhattan}.Bearing(p, name, held, seen.Point)
		isOther := streamed.Valid.AndNot(isInGroup.And(streamed.Data.Low(s.gauge.Width()).Is(i)))
		sighted := nearest.Candidate{City: streamed.Data, Distance: bearing.Distance}
		answer := nearest.ByOctant(m, name+"_octants", nearest.OctantsIn{
			Clear:  isLoading,
			Seen:   hdl.Align(p, parts.When(isOther, sighted)),
			Octant: hdl.Mux(s.state.Ranking.Active(), s.turn.Low(bearing.Octant.Width()), bearing.Octant),
		})
		found[i] = hdl.Timed[finding]{Value: answer, Latency: nearest.OctantLatency}.After(p, bearing.Distance)
	}
	return found
}

// rank sorts the findings of one gauge after another, and returns each city's row and verdict, and a pulse with the last.
func (s *survey) rank(
	found [gauges]finding, endsRow, isLastCity hdl.Signal, seam hdl.Flow[hdl.Signal],
) (row hdl.Flow[parts.Store[nearby]], judged hdl.Flow[verdict], done hdl.Signal) {
	m, q := s.m, s.m.Pipeline("ranking")
	answers := hdl.Timed[[]finding]{Value: hdl.Name(m, "found", found[:]), Latency: nearest.OctantLatency}
	got := hdl.Stage(q, "found", hdl.Select(s.gauge, answers.After(q, s.turn)...))
	// An empty octant offers the city itself, at a distance between that of any city and that of a vacant rank.
	offer := hdl.Stage(q, "offer", nearest.Candidate{
		City:     hdl.Mux(got.Valid, got.Data.City, s.own),
		Distance: hdl.Cat(got.Valid.Not(), parts.Gate(got.Valid, got.Data.Distance)),
	})
	var near nearby
	restarts := hdl.With(q, offer, endsRow.Or(s.state.Ranking.Active().Not()))
	for i, ranked := range nearest.Sort(m, len(near), restarts, offer) {
		near[i] = ranked.City
	}
	row = hdl.Align(q, storing(q.Valid(endsRow), s.own, hdl.EnterWith(q, offer, near)))

	m.Section("A city is settled by its mark, or if its neighbours all lie on its own side of the seam")
	seam = hdl.Static(q, seam)
	isBeyond := func(city hdl.Signal) hdl.Signal { return q.Stage("is_beyond_seam", city.Gt(seam.Data)) }
	isOwnBeyond, reachesAcross := isBeyond(s.own), hdl.False
	for _, city := range row.Data.Word {
		reachesAcross = reachesAcross.Or(isBeyond(city).Xor(isOwnBeyond))
	}
	isMarked := q.Stage("is_marked", hdl.Select(s.gauge, s.isSettled[:]...))
	isSettled := isMarked.Or(seam.Valid.AndNot(reachesAcross))
	judged = hdl.Stage(q, "verdict", parts.When(row.Valid, verdict{City: row.Data.Address, IsSettled: isSettled}))
	return row, judged, hdl.Align(q, judged.Valid.And(isLastCity))
}
