// Package selftest makes the jobs that show whether a device computes what the golden solver does.
package selftest

import (
	"fmt"
	"math/rand/v2"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Case is a job with a name.
type Case struct {
	Name string
	Job  golden.Job
}

// Cases returns jobs that use each feature of the core. The largest has so many cities, or fills the pool if that is less.
func Cases(c protocol.Config, largest int) []Case {
	random := rand.New(rand.NewPCG(1, 1))
	last := uint16(1<<c.CoordBits - 1)
	points := func(n int, coordinate func() uint16) []golden.Point {
		all := make([]golden.Point, min(n, c.Capacity))
		for i := range all {
			all[i] = golden.Point{X: coordinate(), Y: coordinate()}
		}
		return all
	}
	anywhere := func() uint16 { return uint16(random.Uint32()) & last }
	// Opposite edges of the grid give the multipliers their largest operands, of both signs.
	atEdges := func() uint16 { return anywhere()%16 ^ last*uint16(random.IntN(2)) }
	job := func(effort golden.Effort, cities []golden.Point) golden.Job {
		j := golden.Job{Cities: cities, Settings: effort.Settings(len(cities))}
		j.Seed = random.Uint32()
		return j
	}

	path := job(golden.Fast, points(40, anywhere))
	path.Anchors = &golden.Anchors{After: golden.Point{X: last, Y: last}}
	pinned := job(golden.Fast, points(40, anywhere))
	pinned.PinEnds, pinned.Centroids = true, (*[golden.Ways]golden.Point)(points(golden.Ways, anywhere))
	cases := []Case{
		{"one city", job(golden.Fast, points(1, anywhere))},
		{"one leaf", job(golden.Fast, points(golden.Ways, anywhere))},
		{"identical cities", job(golden.Fast, points(30, func() uint16 { return last }))},
		{"corners of the grid", job(golden.Fast, points(60, atEdges))},
		{"anchored path", path},
		{"pinned ends, given centroids", pinned},
		{"effort paper", job(golden.Paper, points(12, anywhere))},
	}
	effort := golden.Fast
	if c.Refiners > 0 {
		effort = golden.Good
	}
	large := job(effort, points(largest, anywhere))
	return append(cases, Case{fmt.Sprintf("%d cities, effort %s", len(large.Cities), effort), large})
}
