package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/nearest"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// gauges is the number of cities whose neighbours are found at once. It divides a block.
const gauges = 8

type surveyIn struct {
	Start hdl.Signal
	Last  hdl.Signal  // the window's last city; holds still
	City  grid.Tagged // pathLatency cycles after Read; the cities are still in their first order
}

type surveyOut struct {
	Read hdl.Signal
	Row  hdl.Flow[parts.Store[nearby]] // for each city in order, at least nine cycles apart
	Done hdl.Signal                    // with the last row
}

// newSurvey adds the block that finds every city's neighbours. Each gauge holds one city while the cities of the near
// blocks stream past, and keeps the nearest in each octant. Then the gauges' findings are ranked, one after another.
func newSurvey(parent *hdl.Module, in surveyIn) surveyOut {
	return parts.Block(parent, "survey", "chain_survey", in, func(m *hdl.Module, in surveyIn) (out surveyOut) {
		fsm := m.FSM("state")
		idle, boxing, finding := fsm.State("idle"), fsm.State("boxing"), fsm.State("finding")
		loading, streaming, draining, ranking := fsm.State("loading"), fsm.State("streaming"), fsm.State("draining"), fsm.State("ranking")
		m.Assert(parts.HoldsStill(m, "last", idle.Active().Not(), in.Last), "the window's size holds still")
		// own counts through the cities that are boxed, loaded into the gauges, or ranked.
		own := m.Reg("own", in.Last.Type())
		gaugeBits := parts.Index(gauges).Width()
		gauge, group := own.Low(gaugeBits), own.High(own.Width()-gaugeBits)
		visit, offset := m.Reg("visit", parts.Index(chainrule.NearBlocks)), m.Reg("offset", hdl.U(blockBits))
		turn := m.Reg("turn", parts.Count(nearest.Octants))

		m.Section("Read the cities: all in order for their boxes, a group for the gauges, or those of the near blocks")
		p, find := m.Pipeline(""), parts.Strobe(m, "find")
		seen := hdl.Enter(p, 1+pathLatency, in.City)
		arrived := hdl.Latency(p, seen)
		boxes := newBoxes(m, boxesIn{City: parts.When(hdl.At(p, arrived, p.Valid(boxing.Active())), in.City), Find: find, Own: blockOf(own), Last: blockOf(in.Last)})
		out.Read = p.Stage("read", hdl.Mux(streaming.Active(), hdl.Cat(hdl.Select(visit, boxes.Near[:]...), offset), own))
		isCity := p.Stage("is_city", p.Valid(streaming.Active()).And(out.Read.Le(p.Static(in.Last))))
		isInGroup := p.Stage("is_in_group", out.Read.High(group.Width()).Eq(p.Static(group)))

		m.Section("The gauges")
		var found [gauges]hdl.Flow[nearest.Candidate]
		for i := range found {
			name := fmt.Sprint("gauge_", i)
			held := hdl.Static(p, hdl.Hold(m, name+"_point", hdl.At(p, arrived, p.Valid(loading.Active()).And(gauge.Is(i))), in.City.Point))
			bearing := distance.Unit{Metric: golden.Manhattan}.Bearing(p, name, held, seen.Point)
			sighted := hdl.Latency(p, bearing)
			isOther := isCity.AndNot(isInGroup.And(out.Read.Low(gaugeBits).Is(i)))
			found[i] = hdl.Enter(p, sighted+1, nearest.ByOctant(m, name+"_octants", nearest.OctantsIn{
				Clear:  loading.Active(),
				Seen:   hdl.At(p, sighted, parts.When(isOther, nearest.Candidate{City: out.Read, Distance: bearing.Distance})),
				Octant: hdl.Mux(ranking.Active(), turn.Low(bearing.Octant.Width()), bearing.Octant),
			}))
		}

		m.Section("Each gauge has a turn for each octant, and one more in which its city's row is written")
		q := m.Pipeline("ranking")
		endsRow, isLastCity := ranking.Active().And(turn.Is(nearest.Octants)), hdl.Name(m, "is_last_city", own.Eq(in.Last))
		got := hdl.Stage(q, "found", hdl.Select(gauge, hdl.Enter(q, 1, hdl.Name(m, "found", found[:]))...))
		// An empty octant offers the city itself, at a distance between that of any city and that of a vacant rank.
		offer := hdl.Stage(q, "offer", nearest.Candidate{City: hdl.Mux(got.Valid, got.Data.City, own), Distance: hdl.Cat(got.Valid.Not(), parts.Gate(got.Valid, got.Data.Distance))})
		offered := hdl.Latency(q, offer)
		out.Row.Valid, out.Row.Data.Address, out.Done = hdl.At(q, offered, q.Valid(endsRow)), hdl.At(q, offered, own), hdl.At(q, offered, q.Valid(endsRow).And(isLastCity))
		for i, ranked := range nearest.Sort(m, golden.Neighbours, hdl.At(q, offered, endsRow.Or(ranking.Active().Not())), offer) {
			out.Row.Data.Word[i] = ranked.City
		}

		m.Section("The order of work")
		findBlocks := func() {
			find.Set(hdl.True)
			finding.Go()
		}
		isLastVisit := hdl.Next(m, "is_last_visit", visit.Is(chainrule.NearBlocks-1).Or(visit.Extend(own.Width()).Eq(blockOf(in.Last).Extend(own.Width()))))
		endsStream := streaming.Active().And(offset.All(), isLastVisit)
		idle.Do(func() {
			own.SetTo(0)
			m.If(in.Start, boxing.Go)
		})
		boxing.Do(func() {
			own.Set(parts.Following(own, in.Last))
			m.If(isLastCity, finding.Go)
		})
		m.If(hdl.At(p, arrived+1, p.Valid(boxing.Active()).And(isLastCity)), findBlocks)
		m.If(boxes.Done, loading.Go)
		loading.Do(func() {
			own.Set(hdl.Cat(group, gauge.Plus(1)))
			visit.SetTo(0)
			offset.SetTo(0)
			turn.SetTo(0)
			m.If(gauge.All(), streaming.Go)
		})
		streaming.Do(func() {
			offset.Set(offset.Plus(1))
			m.If(offset.All(), func() { visit.Set(visit.Plus(1)) })
			m.If(endsStream, draining.Go)
		})
		m.If(hdl.At(p, hdl.Latency(p, found[:])+1, p.Valid(endsStream)), ranking.Go)
		ranking.Do(func() { turn.Set(parts.Following(turn, turn.Like(nearest.Octants))) })
		m.If(endsRow, func() {
			own.Set(own.Plus(1))
			m.If(isLastCity, idle.Go).ElseIf(own.Low(blockBits).All(), findBlocks).ElseIf(gauge.All(), loading.Go)
		})
		return out
	})
}
