// Package distance measures between two points, a pair each cycle, in any of the route metrics.
package distance

import (
	"strings"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Unit is a kind of distance unit.
type Unit struct {
	Metric golden.Metric
	NoDSP  bool // square with adders
}

// Bits returns the width of a distance between points with coordinates of so many bits.
func (u Unit) Bits(coordBits int) int {
	if u.Metric == golden.SquaredEuclidean {
		return 2*coordBits + 1
	}
	return coordBits + 1
}

// Bearing is how far one point lies from another, and in which eighth of the plane.
type Bearing struct {
	Distance hdl.Signal
	Octant   hdl.Signal // from the top bit: the gap in y is the larger; it lies at lesser y; at lesser x
}

type pair struct{ From, To grid.Point }

// Between adds a unit to the pipeline, and returns the distance.
func (u Unit) Between(p *hdl.Pipeline, name string, from, to grid.Point) hdl.Signal {
	return parts.Piped(p, name, u.moduleName("distance"), pair{from, to}, func(p *hdl.Pipeline, in pair) hdl.Signal {
		return u.measure(p, newOffset(p, in))
	})
}

// Bearing is Between, with the direction too.
func (u Unit) Bearing(p *hdl.Pipeline, name string, from, to grid.Point) Bearing {
	return parts.Piped(p, name, u.moduleName("bearing"), pair{from, to}, func(p *hdl.Pipeline, in pair) Bearing {
		o := newOffset(p, in)
		return Bearing{u.measure(p, o), p.Stage("octant", hdl.Cat(o.steep, o.dy.MSB(), o.dx.MSB()))}
	})
}

func (u Unit) moduleName(kind string) string {
	return kind + "_" + strings.ReplaceAll(u.Metric.String(), "-", "_")
}

// offset holds the views of a difference that the metrics start from. Those that go unused are not built.
type offset struct {
	dx, dy      hdl.Signal // signed
	gapX, gapY  hdl.Signal // their magnitudes
	steep       hdl.Signal
	long, short hdl.Signal // the larger gap, and the smaller
}

func newOffset(p *hdl.Pipeline, in pair) (o offset) {
	o.dx, o.dy = p.Stage("dx", in.To.X.SubWide(in.From.X)), p.Stage("dy", in.To.Y.SubWide(in.From.Y))
	o.gapX, o.gapY = p.Stage("gap_x", magnitude(o.dx)), p.Stage("gap_y", magnitude(o.dy))
	o.steep = hdl.Name(p.Module(), "steep", o.gapX.Lt(o.gapY))
	o.long, o.short = p.Stage("long_gap", hdl.Mux(o.steep, o.gapY, o.gapX)), p.Stage("short_gap", hdl.Mux(o.steep, o.gapX, o.gapY))
	return o
}

func magnitude(d hdl.Signal) hdl.Signal {
	width := d.Width() - 1
	return d.Low(width).Xor(d.MSB().Repeat(width)).Add(d.MSB().Extend(width))
}

func (u Unit) measure(p *hdl.Pipeline, o offset) hdl.Signal {
	switch u.Metric {
	case golden.TwoSegment:
		return twoSegment(p, o)
	case golden.Octile:
		return octile(p, o)
	case golden.Manhattan:
		return p.Stage("distance", o.gapX.AddWide(o.gapY))
	case golden.SquaredEuclidean:
		return u.squared(p, o)
	}
	return squareRoot(p, u.squared(p, o))
}

// twoSegment returns long + max(short, 4 short - long) / 8.
func twoSegment(p *hdl.Pipeline, o offset) hdl.Signal {
	width := o.long.Width()
	excess := p.Stage("excess", timesPowerOfTwo(o.short, 2).SubWide(o.long).High(width).AsSigned())
	eighth := o.short.High(width - 3).Extend(width).AsSigned()
	surplus := p.Stage("surplus", hdl.Mux(excess.Gt(eighth), excess, eighth).Low(width-1))
	return p.Stage("distance", o.long.AddWide(surplus))
}

// octile returns long + short * 53/128.
func octile(p *hdl.Pipeline, o offset) hdl.Signal {
	times3 := p.Stage("short_times_3", o.short.AddWide(timesPowerOfTwo(o.short, 1)))
	times5 := p.Stage("short_times_5", o.short.AddWide(timesPowerOfTwo(o.short, 2)))
	surplus := p.Stage("surplus", timesPowerOfTwo(times3, 4).AddWide(times5).Slice(7, o.long.Width()-1))
	return p.Stage("distance", o.long.AddWide(surplus))
}

func (u Unit) squared(p *hdl.Pipeline, o offset) hdl.Signal {
	if u.NoDSP {
		return p.Stage("squared", squareByAdders(p, "x", o.gapX).AddWide(squareByAdders(p, "y", o.gapY)))
	}
	xx, yy := p.Stage("dx_squared", o.dx.Mul(o.dx)), p.Stage("dy_squared", o.dy.Mul(o.dy))
	return p.Stage("squared", xx.Add(yy).Low(2*o.gapX.Width()+1))
}

func timesPowerOfTwo(s hdl.Signal, n int) hdl.Signal { return s.Extend(s.Width() + n).Shl(n) }
