// Package selftest makes the jobs that show whether a device computes what the golden solver does.
package selftest

import (
	"fmt"
	"math/rand/v2"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/degenerate"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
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
	points := func(n int) []golden.Point { return scatter(random, c, n) }
	job := func(effort golden.Effort, cities []golden.Point) golden.Job {
		j := golden.Job{Cities: cities, Settings: c.Golden().Settings(effort, len(cities))}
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
	if c.Golden().TakesPaths() {
		refined := job(golden.Good, points(min(40, c.Window-2, c.Capacity/2)))
		refined.Anchors, refined.Path = path.Anchors, &golden.Path{Fixed: make([]bool, len(refined.Cities)+1)}
		refined.Path.Fixed[0], refined.Path.Fixed[len(refined.Cities)/2] = true, true
		cases = append(cases, Case{"path job with fixed edges", refined})
	}
	effort := golden.Fast
	if c.Refiners > 0 {
		effort = golden.Good
	}
	large := job(effort, points(largest))
	return append(cases, Case{fmt.Sprintf("%d cities, effort %s", len(large.Cities), effort), large})
}

// Batch returns a request with a small job for every refiner and one more, as far as the core holds them. It returns nil
// for a core that takes no batches.
func Batch(c protocol.Config) (jobs []golden.Job) {
	if !c.TakesBatches() {
		return nil
	}
	random, room := rand.New(rand.NewPCG(2, 2)), packet.Room{Core: c}
	for i := range c.Refiners + 1 {
		job := golden.Job{Cities: scatter(random, c, 8+i), Settings: c.Golden().Settings(golden.Good, 8+i)}
		if job.Seed = random.Uint32(); room.Take(job) {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

func scatter(random *rand.Rand, c protocol.Config, n int) []golden.Point {
	all, last := make([]golden.Point, min(n, c.Capacity)), uint16(1<<c.CoordBits-1)
	for i := range all {
		all[i] = golden.Point{X: uint16(random.Uint32()) & last, Y: uint16(random.Uint32()) & last}
	}
	return all
}
