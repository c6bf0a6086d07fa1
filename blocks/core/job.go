package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/recursion"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// job is the job in hand.
type job struct {
	header
	record

	// These follow the header and the record within jobCycles.
	refinesLevels hdl.Signal
	passes        hdl.Signal // over its cities
}

const jobCycles = 3

// record is what the core has made of a job so far.
type record struct {
	Status   hdl.Signal
	Start    hdl.Signal // in the pool
	Cities   hdl.Signal
	HasSpare hdl.Signal // it has room for a second copy of its cities; see newFlattener
	Windows  hdl.Signal // how many it has handed out, which seeds the next
}

func (r record) isSolved() hdl.Signal { return r.Status.Is(int(packet.Solved)) }

// windowSeedShift places the count of windows in a window's seed.
const windowSeedShift = 8

func (c *core) newJob() job {
	m, count := c.m, hdl.Shape(parts.Count(c.Capacity))
	j := job{header: c.newHeader(), record: hdl.RegLike(m, "job", record{
		Status: hdl.Shape(parts.Count(int(packet.PathTooLong))), Start: count, Cities: count, HasSpare: hdl.Shape(hdl.Bit),
		Windows: hdl.Shape(hdl.U(lfsr.Word.Width() - windowSeedShift)),
	})}
	j.refinesLevels = hdl.False
	if c.Refiners == 0 {
		return j
	}
	j.passes = hdl.Next(m, "job_passes", hdl.Mux(j.isPath, j.askedPasses.Like(1), parts.Gate(j.refines, j.askedPasses)))
	isSkipped := hdl.False
	if c.kind.SkipsSmallLevels {
		isSkipped = hdl.Next(m, "job_is_small", c.fitsOneWindow(j.Cities))
	}
	j.refinesLevels = hdl.Next(m, "job_refines_levels", j.refines.AndNot(j.isPath.Or(isSkipped)))
	return j
}

// fitsOneWindow is refinement.FitsOneWindow.
func (c *core) fitsOneWindow(cities hdl.Signal) hdl.Signal { return cities.Below(c.Window - 1) }

// origin returns where the job in hand starts in the pool. The table and the recursion count from there.
func (c *core) origin() hdl.Signal {
	if !c.TakesBatches() {
		return c.pool.address(c.job.Start.Like(0))
	}
	return c.pool.address(c.job.Start)
}

// header is what a job's words say, up to its cities. They are read as they arrive, and again from the directory.
type header struct {
	words    hdl.Flow[hdl.Signal] // a line that takes them, without the length
	restarts hdl.Signal           // a pulse after which the next word is a job's first
	isPoint  hdl.Signal           // the next word is one
	isEnding hdl.Signal           // the next word is the last

	recursion.Settings
	asksForPath, isPath hdl.Signal
	isLastEdgeFixed     hdl.Signal
	rounds, askedPasses hdl.Signal
	refines             hdl.Signal
	anchors             grid.Anchors
	centroid            hdl.Flow[grid.Tagged]
}

func (c *core) newHeader() header {
	m := c.m
	var field struct{ Flags, Seed, Effort, Before, After, Centroids *hdl.State }
	hdl.States(m, "field", &field)
	words := parts.Line(m, "header", hdl.Shape(word))
	data, point := words.Data, c.pointOf(words.Data)
	brings := func(f *hdl.State) hdl.Signal { return words.Valid.And(f.Active()) }
	flag := func(name string, value hdl.Signal) hdl.Signal { return hdl.Hold(m, name, brings(field.Flags), value) }

	// Only version 2 has path jobs. The loader lets no other version but 1 through, so one bit tells them apart.
	asksForPath := data.Bit(packet.PathBit).And(data.Bit(hdl.BitsFor(packet.BatchVersion) - 1))
	centroid := m.Reg("given_centroid", parts.Index(golden.Ways))
	h := header{
		words: words, restarts: parts.Pulse(m, "header_restarts"),
		Settings: recursion.Settings{
			Seed:     hdl.Hold(m, "seed", brings(field.Seed), data),
			Paper:    flag("paper", data.Bit(packet.PaperBit)),
			PinEnds:  flag("pin_ends", data.Bit(packet.PinEndsBit)),
			Closed:   flag("closed", data.Bit(packet.AnchorsBit).Or(asksForPath).Not()),
			UseGiven: flag("use_given", data.Bit(packet.CentroidsBit)),
		},
		asksForPath: flag("asks_for_path", asksForPath), isPath: hdl.False,
		isLastEdgeFixed: flag("last_edge_is_fixed", data.Bit(packet.LastFixedBit).And(asksForPath)),
		rounds:          hdl.Hold(m, "rounds", brings(field.Effort), data.Low(16)),
		askedPasses:     hdl.Hold(m, "passes", brings(field.Effort), data.Slice(16, 8)),
		refines:         c.holdRefines(brings(field.Effort), data),
		anchors: grid.Anchors{
			Before: hdl.Hold(m, "anchor_before", brings(field.Before), point),
			After:  hdl.Hold(m, "anchor_after", brings(field.After), point),
		},
		centroid: parts.When(brings(field.Centroids), grid.Tagged{Index: centroid, Point: point}),
	}
	if c.Golden().TakesPaths() {
		h.isPath = h.asksForPath
	}
	h.isPoint = hdl.AnyOf(field.Before.Active(), field.After.Active(), field.Centroids.Active())
	h.isEnding = m.Reg("header_is_ending", hdl.Bit)

	m.If(h.restarts, func() {
		h.isEnding.Set(hdl.False)
		centroid.SetTo(0)
		field.Flags.Go()
	}).ElseIf(words.Valid, func() {
		field.Flags.Do(field.Seed.Go)
		field.Seed.Do(func() {
			h.isEnding.Set(h.Closed.AndNot(h.UseGiven))
			field.Effort.Go()
		})
		field.Effort.Do(func() { m.If(h.Closed, field.Centroids.Go).Else(field.Before.Go) })
		field.Before.Do(func() {
			h.isEnding.Set(h.UseGiven.Not())
			field.After.Go()
		})
		field.After.Do(field.Centroids.Go)
		field.Centroids.Do(func() {
			h.isEnding.Set(centroid.Is(golden.Ways - 2))
			centroid.Set(centroid.Plus(1))
		})
	})
	return h
}

// holdRefines returns whether the last word of effort asked for both rounds and passes.
func (c *core) holdRefines(arrives, effort hdl.Signal) hdl.Signal {
	m, rounds, passes := c.m, effort.Low(16), effort.Slice(16, 8)
	if c.Refiners == 0 || c.Engines > 0 {
		return hdl.Hold(m, "refines", arrives, rounds.Any().And(passes.Any()))
	}
	// With refiners but no engines, yosys makes that test the slowest path, so each byte is judged alone.
	// This form would serve every core, but the larger ones would then need routing again.
	isSet := hdl.Hold(m, "effort_is_set", arrives, [...]hdl.Signal{rounds.Low(8).Any(), rounds.High(8).Any(), passes.Any()})
	return isSet[0].Or(isSet[1]).And(isSet[2])
}

// pointOf reads a word of a request as a point.
func (c *core) pointOf(data hdl.Signal) grid.Point {
	return grid.Point{X: data.Low(c.CoordBits), Y: data.Slice(16, c.CoordBits)}
}

// wordOf is the inverse of pointOf.
func wordOf(p grid.Point) hdl.Signal { return hdl.Cat(p.Y.Extend(16), p.X.Extend(16)) }

// newMarksTurn follows the body of a path job word by word, and returns whether the next word holds marks.
func (c *core) newMarksTurn(name string, restarts, steps hdl.Signal) hdl.Signal {
	m := c.m
	place, isTurn := m.Reg(name+"_since_marks", parts.Count(packet.MarkedCities)), m.Reg(name+"_is_at_marks", hdl.Bit)
	m.If(restarts, func() {
		place.SetTo(0)
		isTurn.Set(c.job.isPath)
	}).ElseIf(steps, func() {
		place.Set(parts.Following(place, place.Like(packet.MarkedCities)))
		isTurn.Set(c.job.isPath.And(place.Is(packet.MarkedCities)))
	})
	return isTurn
}
