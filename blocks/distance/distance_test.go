package distance_test

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

type pair struct{ From, To golden.Point }

func TestEveryMetricEqualsGolden(t *testing.T) {
	for _, metric := range golden.Metrics() {
		for _, build := range []struct {
			coordBits int
			noDSP     bool
		}{{16, false}, {16, true}, {11, true}, {8, false}} {
			t.Run(fmt.Sprint(metric, build), func(t *testing.T) {
				m, unit := hdl.NewModule("rig"), distance.Unit{Metric: metric, NoDSP: build.noDSP}
				p, shape := m.Pipeline(""), grid.PointShape(build.coordBits)
				in := blocktest.InputFlow(m, "pair", struct{ From, To grid.Point }{shape, shape})
				bearing := unit.Bearing(p, "unit", in.Data.From, in.Data.To)
				hdl.Output(m, "bearing", hdl.Stage(p, "out", parts.When(p.Valid(in.Valid), bearing)))
				if got, want := bearing.Distance.Width(), unit.Bits(build.coordBits); got != want {
					t.Errorf("the distance has %d bits, and Bits says %d", got, want)
				}

				pairs := samplePairs(build.coordBits)
				for i, got := range simtest.Transfer[struct{ Distance, Octant int }](simtest.New(t, m), "pair", pairs, "bearing", len(pairs)) {
					if want := metric.Distance(pairs[i].From, pairs[i].To); got.Distance != int(want) || got.Octant != octant(pairs[i]) {
						t.Fatalf("%v: got %+v, want distance %d in octant %d", pairs[i], got, want, octant(pairs[i]))
					}
				}
			})
		}
	}
}

// samplePairs joins the corners of the grid, near cities and far ones, each to each.
func samplePairs(coordBits int) (pairs []pair) {
	most, random := uint16(1<<coordBits-1), blocktest.Random(coordBits)
	points := []golden.Point{{}, {X: most}, {Y: most}, {X: most, Y: most}}
	points = append(append(points, blocktest.Cities(random, 10, 3)...), blocktest.Cities(random, 30, coordBits)...)
	for _, from := range points {
		for _, to := range points {
			pairs = append(pairs, pair{from, to})
		}
	}
	return pairs
}

func octant(p pair) (o int) {
	dx, dy := int(p.To.X)-int(p.From.X), int(p.To.Y)-int(p.From.Y)
	for bit, holds := range []bool{dx < 0, dy < 0, dx*dx < dy*dy} {
		if holds {
			o |= 1 << bit
		}
	}
	return o
}
