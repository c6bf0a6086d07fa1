package refine

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/nearest"
	"github.com/tourmaline-hdl/tourmaline/blocks/metropolis"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

const scaleRank = 2 // the neighbour whose distance sets a city's temperature

// survey finds every city's neighbours, and pulses when it has. Each gauge holds one city while all the others stream
// past, and keeps the nearest in each octant. Then the gauges' findings are ranked, one after another.
func (e *engine) survey(start, surveying hdl.Signal) hdl.Signal {
	m, p := e.m, e.m.Pipeline("survey")
	fsm := m.FSM("survey")
	idle, loading, streaming := fsm.State("idle"), fsm.State("loading"), fsm.State("streaming")
	draining, ranking := fsm.State("draining"), fsm.State("ranking")

	index := e.last.Type()
	first, city := m.Reg("first_held", index), m.Reg("surveyed_city", index)
	gauge, turn := m.RegInit("gauge", parts.Index(gaugeCount), 0), m.RegInit("turn", parts.Count(nearest.Octants), 0)
	isLastGauge, isLastCity := gauge.Is(gaugeCount-1), hdl.Name(m, "is_last_city", city.Eq(e.last))
	nextGauge := func() { gauge.Set(parts.Following(gauge, gauge.Like(gaugeCount-1))) }

	point := e.store.citiesC.read(p, surveying, city)
	fromFirst := p.Stage("from_first", city.SubWide(first))
	heldBy := p.Stage("held_by", hdl.Mux(fromFirst.AsUnsigned().Below(gaugeCount), fromFirst.Low(gauge.Width()), gauge.Like(gaugeCount)))
	var found [gaugeCount]hdl.Flow[nearest.Candidate]
	sighted := 0
	for i := range found {
		m.If(surveying, func() { hdl.Set(e.gauges.to[i], point) })
		m.If(hdl.At(p, portLatency, p.Valid(loading.Active())).And(hdl.At(p, portLatency, gauge).Is(i)), func() { hdl.Set(e.gauges.from[i], point) })

		bearing := hdl.Enter(p, portLatency+e.gauges.latency, e.gauges.bearings[i])
		distance := metropolis.Log(p, fmt.Sprint("log_", i), bearing.Distance)
		sighted = p.Latency(distance)
		isOther := hdl.At(p, sighted, p.Valid(streaming.Active())).And(hdl.At(p, sighted, heldBy).IsNot(i))
		found[i] = nearest.ByOctant(m, fmt.Sprint("octants_", i), nearest.OctantsIn{
			Clear:  loading.Active(),
			Seen:   parts.When(isOther, hdl.At(p, sighted, nearest.Candidate{City: city, Distance: distance})),
			Octant: hdl.Mux(ranking.Active(), turn.Low(3), hdl.At(p, sighted, bearing.Octant)),
		})
	}

	// Each gauge has a turn for each octant, and one more in which its city's row is written.
	q := m.Pipeline("ranking")
	isRowsTurn := turn.Is(nearest.Octants)
	offered := hdl.Stage(q, "offered", hdl.Select(gauge, hdl.Enter(q, 1, found[:])...))
	writes := hdl.At(q, 2, q.Valid(ranking.Active().And(isRowsTurn)))
	owner := hdl.At(q, 2, city)
	row := rank(m, "ranker", rankerIn{Clear: writes.Or(hdl.At(q, 2, ranking.Active()).Not()), Owner: owner, Offered: offered})
	hdl.Set(e.store.surveyed, parts.When(writes, parts.Store[neighbourhood]{Address: owner, Word: row}))

	finishes := parts.Pulse(m, "survey_finishes")
	idle.Do(func() {
		first.SetTo(0)
		city.SetTo(0)
		gauge.SetTo(0)
		m.If(start, loading.Go)
	})
	loading.Do(func() {
		nextGauge()
		city.Set(parts.Gate(isLastGauge.Not(), city.Plus(1)))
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
		turn.Set(parts.Following(turn, turn.Like(nearest.Octants)))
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

type rankerIn struct {
	Clear   hdl.Signal
	Owner   hdl.Signal                  // stands in for the city of an empty octant
	Offered hdl.Flow[nearest.Candidate] // an octant in each cycle without Clear; not valid if it is empty
}

// rank sorts the candidates by insertion, and keeps the nearest.
func rank(parent *hdl.Module, name string, in rankerIn) neighbourhood {
	return parts.Block(parent, name, "ranker", in, func(m *hdl.Module, in rankerIn) (row neighbourhood) {
		empty := hdl.Ones(in.Offered.Data.Distance.Type()).Minus(1) // no logarithm is as great
		offer := hdl.Name(m, "offer", hdl.Mux(in.Offered.Valid, in.Offered.Data, nearest.Candidate{City: in.Owner, Distance: empty}))

		for r, ranked := range nearest.Sort(m, len(row.Nearest), in.Clear, offer) {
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
