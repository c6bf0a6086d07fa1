// Package selftest makes the jobs that show whether a device computes what the golden solver does.
package selftest

import (
	"fmt"
	"math/rand/v2"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/degenerate"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Case is a job with a name.
type Case struct {
	Name string
	Job  golden.Job
}

// mostDegenerate keeps the degenerate cases quick on a virtual board.
const mostDegenerate = 40

// Cases returns jobs that use each feature of the core. The largest has so many cities, or fills the pool if that is less.
func Cases(c protocol.Config, largest int) []Case {
	random := rand.New(rand.NewPCG(1, 1))
	last := uint16(1<<c.CoordBits - 1)
	points := func(n int) []golden.Point {
		all := make([]golden.Point, min(n, c.Capacity))
		for i := range all {
			all[i] = golden.Point{X: uint16(random.Uint32()) & last, Y: uint16(random.Uint32()) & last}
		}
		return all
	}
	job := func(effort golden.Effort, cities []golden.Point) golden.Job {
		j := golden.Job{Cities: cities, Settings: effort.SettingsFor(c.Refiner, len(cities))}
		j.Seed = random.Uint32()
		return j
	}

	path := job(golden.Fast, points(40))
	path.Anchors = &golden.Anchors{After: golden.Point{X: last, Y: last}}
	pinned := job(golden.Fast, points(40))
	pinned.PinEnds, pinned.Centroids = true, (*[golden.Ways]golden.Point)(points(golden.Ways))
	var cases []Case
	for _, set := range degenerate.Sets(c.CoordBits, min(c.Capacity, mostDegenerate)) {
		cases = append(cases, Case{set.Name, job(golden.Fast, set.Cities)})
	}
	cases = append(cases,
		Case{"anchored path", path},
		Case{"pinned ends, given centroids", pinned},
		Case{"effort paper", job(golden.Paper, points(12))},
	)
	effort := golden.Fast
	if c.Refiners > 0 {
		effort = golden.Good
	}
	large := job(effort, points(largest))
	return append(cases, Case{fmt.Sprintf("%d cities, effort %s", len(large.Cities), effort), large})
}
