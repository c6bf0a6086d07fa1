package refine

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/logic"
	"github.com/tourmaline-hdl/tourmaline/blocks/metropolis"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

const (
	octants   = 8
	scaleRank = 2 // the neighbour whose distance sets a city's temperature
)

// candidate is a city and the logarithm of its distance.
type candidate struct{ City, Distance hdl.Signal }

// survey finds every city's neighbours, and pulses when it has. Each gauge holds one city while all the others stream
// past, and keeps the nearest in each octant. Then the gauges' findings are ranked, one after another.
func (e *engine) survey(start, surveying hdl.Signal) hdl.Signal {
	m, p := e.m, e.m.Pipeline("survey")
	fsm := m.FSM("survey")
	idle, loading, streaming := fsm.State("idle"), fsm.State("loading"), fsm.State("streaming")
	draining, ranking := fsm.State("draining"), fsm.State("ranking")

	index := e.last.Type()
	first, city := m.Reg("first_held", index), m.Reg("surveyed_city", index)
	gauge, turn := m.RegInit("gauge", logic.Index(gaugeCount), 0), m.RegInit("turn", logic.Count(octants), 0)
	isLastGauge, isLastCity := gauge.Is(gaugeCount-1), hdl.Name(m, "is_last_city", city.Eq(e.last))
	nextGauge := func() { gauge.Set(logic.Following(gauge, gauge.Like(gaugeCount-1))) }

	point := e.store.citiesC.read(p, surveying, city)
	fromFirst := p.Stage("from_first", city.SubWide(first))
	heldBy := p.Stage("held_by", hdl.Mux(fromFirst.AsUnsigned().Below(gaugeCount), fromFirst.Low(gauge.Width()), gauge.Like(gaugeCount)))
	var found [gaugeCount]hdl.Flow[candidate]
	sighted := 0
	for i := range found {
		m.If(surveying, func() { hdl.Set(e.gauges.to[i], point) })
		m.If(hdl.At(p, portLatency, p.Valid(loading.Active())).And(hdl.At(p, portLatency, gauge).Is(i)), func() { hdl.Set(e.gauges.from[i], point) })

		bearing := hdl.Enter(p, portLatency+e.gauges.latency, e.gauges.bearings[i])
		distance := metropolis.Log(p, fmt.Sprint("log_", i), bearing.Distance)
		sighted = p.Latency(distance)
		isOther := hdl.At(p, sighted, p.Valid(streaming.Active())).And(hdl.At(p, sighted, heldBy).IsNot(i))
		found[i] = nearestByOctant(m, fmt.Sprint("octants_", i), octantsIn{
			Clear:  loading.Active(),
			Seen:   logic.When(isOther, hdl.At(p, sighted, candidate{city, distance})),
			Octant: hdl.Mux(ranking.Active(), turn.Low(3), hdl.At(p, sighted, bearing.Octant)),
		})
	}

	// Each gauge has a turn for each octant, and one more in which its city's row is written.
	q := m.Pipeline("ranking")
	isRowsTurn := turn.Is(octants)
	offered := hdl.Stage(q, "offered", hdl.Select(gauge, hdl.Enter(q, 1, found[:])...))
	writes := hdl.At(q, 2, q.Valid(ranking.Active().And(isRowsTurn)))
	owner := hdl.At(q, 2, city)
	row := rank(m, "ranker", rankerIn{Clear: writes.Or(hdl.At(q, 2, ranking.Active()).Not()), Owner: owner, Offered: offered})
	hdl.Set(e.store.surveyed, logic.When(writes, logic.Store[neighbourhood]{Address: owner, Word: row}))

	finishes := logic.Pulse(m, "survey_finishes")
	idle.Do(func() {
		first.SetTo(0)
		city.SetTo(0)
		gauge.SetTo(0)
		m.If(start, loading.Go)
	})
	loading.Do(func() {
		nextGauge()
		city.Set(logic.Gate(isLastGauge.Not(), city.Plus(1)))
		m.If(isLastGauge, streaming.Go)
	})
	streaming.Do(func() {
		city.Set(city.Plus(1))
		m.If(isLastCity, draining.Go)
	})
	draining.Do(func() {
		city.Set(first)
		m.If(hdl.At(p, sighted+2, p.Valid(streaming.Active().And(isLastCity))), ranking.Go)
	})
	ranking.Do(func() {
		turn.Set(logic.Following(turn, turn.Like(octants)))
		m.If(isRowsTurn, func() {
			nextGauge()
			city.Set(city.Plus(1))
			first.Set(city.Plus(1))
			finishes.Set(isLastCity)
			m.If(isLastCity, idle.Go).ElseIf(isLastGauge, loading.Go)
		})
	})
	return m.Flag("survey_done", finishes)
}

type octantsIn struct {
	Clear  hdl.Signal
	Seen   hdl.Flow[candidate]
	Octant hdl.Signal // of what is seen, or to look up while nothing is
}

// nearestByOctant keeps the first of the nearest cities seen in each octant. It returns that of Octant, a cycle later.
func nearestByOctant(parent *hdl.Module, name string, in octantsIn) hdl.Flow[candidate] {
	return logic.Block(parent, name, "nearest_by_octant", in, func(m *hdl.Module, in octantsIn) hdl.Flow[candidate] {
		seen, octant := logic.Register(m, "seen", in.Seen), hdl.Next(m, "octant", in.Octant)
		filled := m.Reg("filled", hdl.U(octants))
		held := hdl.RegLike(m, "held", in.Seen)
		wins := hdl.Name(m, "wins", seen.Valid.And(held.Valid.Not().Or(seen.Data.Distance.Lt(held.Data.Distance))))

		nearest := logic.NewRAM(m, "nearest", seen.Data, octants, hdl.LUTRAM)
		nearest.Write(logic.When(wins, logic.Store[candidate]{Address: octant, Word: seen.Data}))
		m.If(in.Clear, func() { filled.SetTo(0) }).ElseIf(seen.Valid, func() { filled.Set(filled.Or(filled.Like(1).ShlBy(octant))) })

		// The city that is being judged has not reached the memory yet.
		isSameOctant := seen.Valid.And(octant.Eq(in.Octant))
		stored := nearest.Peek("stored", in.Octant)
		held.Valid.Set(isSameOctant.Or(hdl.Select(in.Octant, filled.Bits()...)))
		hdl.Set(held.Data, candidate{stored.City, hdl.Mux(isSameOctant.And(wins), seen.Data.Distance, stored.Distance)})
		return held
	})
}

type rankerIn struct {
	Clear   hdl.Signal
	Owner   hdl.Signal          // stands in for the city of an empty octant
	Offered hdl.Flow[candidate] // an octant in each cycle without Clear; not valid if it is empty
}

// rank sorts the candidates by insertion, and keeps the nearest.
func rank(parent *hdl.Module, name string, in rankerIn) neighbourhood {
	return logic.Block(parent, name, "ranker", in, func(m *hdl.Module, in rankerIn) (row neighbourhood) {
		// No logarithm is as great as these two.
		vacant := hdl.Ones(in.Offered.Data.Distance.Type())
		empty := vacant.Minus(1)
		offer := hdl.Name(m, "offer", hdl.Mux(in.Offered.Valid, in.Offered.Data, candidate{in.Owner, empty}))

		// displaced is what comes to a rank that the offer beats: the offer itself, or the candidate from the rank above.
		displaced := offer
		for r := range row.Nearest {
			ranked := hdl.RegLike(m, fmt.Sprint("rank_", r), offer)
			isBeaten := hdl.Name(m, fmt.Sprint("beats_", r), offer.Distance.Lt(ranked.Distance))
			m.If(isBeaten, func() { hdl.Set(ranked, displaced) })
			m.If(in.Clear, func() { ranked.Distance.Set(vacant) })
			displaced = hdl.Mux(isBeaten, ranked, offer)

			row.Nearest[r] = ranked.City
			if r == 0 {
				row.Scale = ranked.Distance
			} else if r <= scaleRank {
				row.Scale = hdl.Mux(ranked.Distance.Eq(empty), row.Scale, ranked.Distance)
			}
		}
		return row
	})
}
