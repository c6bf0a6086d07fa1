package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/recursion"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// job is what a request said.
type job struct {
	recursion.Settings
	begins         hdl.Signal // a pulse with its first word
	status         hdl.Signal
	rounds, passes hdl.Signal
	refines        hdl.Signal
	anchors        grid.Anchors
	centroid       hdl.Flow[grid.Tagged]
	cities         hdl.Signal
}

// load reads a request into c.job and the pool, and takes no other until it is answered.
// It returns a pulse when the status is known, and whether a request is under way.
func (c *core) load(requests hdl.Stream[Beat], answered hdl.Signal) (loaded, receiving hdl.Signal) {
	m := c.m
	requests.Ready.Set(c.mayWrite.AndNot(parts.Sticky(m, "has_request", requests.Fire().And(requests.Data.Last), answered)))
	beat := parts.Register(m, "beat", parts.When(requests.Fire(), requests.Data))
	data := beat.Data.Data
	point := grid.Point{X: data.Low(c.CoordBits), Y: data.Slice(16, c.CoordBits)}

	fsm := m.FSM("field")
	header, seed, effort := fsm.State("header"), fsm.State("seed"), fsm.State("effort")
	before, after, centroids := fsm.State("before"), fsm.State("after"), fsm.State("centroids")
	cities, discarding := fsm.State("cities"), fsm.State("discarding")
	brings := func(field *hdl.State) hdl.Signal { return beat.Valid.And(field.Active()) }
	flag := func(name string, bit int) hdl.Signal { return hdl.Hold(m, name, brings(header), data.Bit(bit)) }

	centroid := m.Reg("given_centroid", parts.Index(golden.Ways))
	j := job{
		Settings: recursion.Settings{
			Seed:     hdl.Hold(m, "seed", brings(seed), data),
			Paper:    flag("paper", packet.PaperBit),
			PinEnds:  flag("pin_ends", packet.PinEndsBit),
			Closed:   hdl.Hold(m, "closed", brings(header), data.Bit(packet.AnchorsBit).Not()),
			UseGiven: flag("use_given", packet.CentroidsBit),
		},
		begins:   brings(header),
		status:   m.Reg("status", parts.Count(int(packet.WrongVersion))),
		rounds:   hdl.Hold(m, "rounds", brings(effort), data.Low(16)),
		passes:   hdl.Hold(m, "passes", brings(effort), data.Slice(16, 8)),
		refines:  hdl.False,
		anchors:  grid.Anchors{Before: hdl.Hold(m, "anchor_before", brings(before), point), After: hdl.Hold(m, "anchor_after", brings(after), point)},
		centroid: parts.When(brings(centroids), grid.Tagged{Index: centroid, Point: point}),
		cities:   m.Reg("cities", parts.Count(c.Capacity)),
	}
	asksToRefine := data.Low(16).Any().And(data.Slice(16, 8).Any())
	if c.Refiners > 0 {
		j.refines = hdl.Hold(m, "refines", brings(effort), asksToRefine)
	}
	refuse := func(status packet.Status) func() {
		return func() {
			j.status.SetTo(int(status))
			discarding.Go()
		}
	}
	afterAnchors := func() { m.If(j.UseGiven, centroids.Go).Else(cities.Go) }
	isFull := m.Reg("pool_is_full", hdl.Bit)

	m.If(beat.Valid, func() {
		header.Do(func() {
			j.status.SetTo(int(packet.Truncated))
			j.cities.SetTo(0)
			isFull.Set(hdl.False)
			centroid.SetTo(0)
			m.If(data.Low(8).Is(packet.Version), seed.Go).Else(refuse(packet.WrongVersion))
		})
		seed.Do(effort.Go)
		effort.Do(func() {
			m.If(j.Closed, afterAnchors).Else(before.Go)
			if c.Refiners == 0 {
				m.If(asksToRefine, refuse(packet.NoRefinement))
			}
		})
		before.Do(after.Go)
		after.Do(afterAnchors)
		centroids.Do(func() {
			centroid.Set(centroid.Plus(1))
			m.If(centroid.Is(golden.Ways-1), cities.Go)
		})
		cities.Do(func() {
			m.If(isFull, refuse(packet.OverCapacity)).Else(func() {
				c.pool.write(j.cities.Resize(c.pool.Read.Data.Width()), point)
				j.cities.Set(j.cities.Plus(1))
				isFull.Set(j.cities.Is(c.Capacity - 1))
				j.status.SetTo(int(packet.Solved))
			})
		})
		m.If(beat.Data.Last, header.Go)
	})
	c.job = j
	return m.Flag("loaded", beat.Valid.And(beat.Data.Last)), header.Active().Not()
}
