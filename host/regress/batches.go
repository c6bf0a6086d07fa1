package regress

import (
	"context"
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// request returns the case of some jobs in one request. Those that golden refuses must be refused, and the others solved.
func (s suite) request(name string, jobs ...golden.Job) Case {
	refined := 0
	for _, job := range jobs {
		if job.Refines() && s.config.Refiner == golden.Chain && !s.isBad(job) {
			refined += len(job.Cities)
		}
	}
	return Case{Name: s.name(name), Long: refined > someCities, Run: func(ctx context.Context, d device.Device) error {
		batch, err := device.SolveBatch(ctx, d, jobs, nil)
		if err != nil {
			return err
		}
		for i, answer := range batch.Answers {
			if err := s.judge(jobs[i], answer); err != nil && len(jobs) == 1 {
				return err
			} else if err != nil {
				return fmt.Errorf("job %d of %d: %w", i+1, len(jobs), err)
			}
		}
		return nil
	}}
}

func (s suite) isBad(job golden.Job) bool {
	return len(job.Cities) > s.config.Capacity || job.Validate(s.config.Golden()) != nil
}

func (s suite) judge(job golden.Job, answer device.Answer) error {
	if s.isBad(job) && answer.Err != nil && answer.Tour == nil {
		return nil
	} else if answer.Err != nil {
		return answer.Err
	}
	_, err := grid.Order(job.Cities, answer.Tour)
	return err
}

// fitting returns the first jobs, as many as one request holds.
func (s suite) fitting(jobs ...golden.Job) []golden.Job {
	room := packet.Room{Core: s.config}
	if full := slices.IndexFunc(jobs, func(job golden.Job) bool { return !room.Take(job) }); full >= 0 {
		return jobs[:max(full, 1)]
	}
	return jobs
}

// batches returns the cases of requests with several jobs, if the core takes those.
func (s suite) batches() []Case {
	if !s.config.TakesBatches() {
		return nil
	}
	points := uniform(someCities+s.config.Capacity, s.config)
	mixed := []golden.Job{s.build(points[:9]), {Cities: points[9:10]}, s.build(points[10:24]), {Cities: points[24:32]}, s.build(points[32:38])}
	mixed[2].Anchors, mixed[2].Seed = &golden.Anchors{Before: points[38], After: points[39]}, 5
	mixed[3].Centroids, mixed[3].PinEnds = (*[golden.Ways]golden.Point)(points), true
	stalled := s.request("batch with stalls", s.fitting(mixed[2:]...)...)
	stalled.Stall = 0.6

	large := s.build(points[:min(someCities, s.config.Capacity/3)])
	tiny := make([]golden.Job, packet.DirectoryWords)
	for i := range tiny {
		tiny[i].Cities = points[i%someCities:][:1+i%3/2]
	}
	crowded := s.request("full batch", s.fitting(tiny...)...)
	crowded.Long = true
	good := golden.Job{Cities: points[:3]}
	return []Case{
		s.request("batch", s.fitting(mixed...)...),
		stalled,
		s.request("batch of large jobs", s.fitting(large, mixed[1], large)...),
		s.request("batch with bad jobs", good, golden.Job{}, good, golden.Job{Cities: points[:s.config.Capacity+1]}, good),
		crowded,
	}
}

// paths returns the cases of path jobs, or of their refusal.
func (s suite) paths() []Case {
	points := uniform(max(s.config.Window, someCities), s.config)
	path := func(cities int, isFixed, isSettled func(int) bool) golden.Job {
		job := s.build(points[:cities])
		job.Anchors, job.Path = &golden.Anchors{Before: points[len(points)-1], After: points[len(points)-2]}, new(golden.Path)
		for i := range cities + 1 {
			job.Path.Fixed = append(job.Path.Fixed, isFixed(i))
		}
		for i := range cities {
			job.Path.Settled = append(job.Path.Settled, isSettled(i))
		}
		return job
	}
	every := func(n int) func(int) bool { return func(i int) bool { return i%n == 0 } }
	none := func(int) bool { return false }
	if !s.config.Golden().TakesPaths() {
		return []Case{s.request("no path jobs", path(5, none, none))}
	}

	some := min(s.config.Window-2, s.config.Capacity*3/4, 18)
	equal := path(9, every(3), none)
	equal.Cities = slices.Repeat(points[:3], 3)
	options := s.options
	options.Effort, options.Rounds, options.Passes, options.TilePasses = golden.Fast, nil, nil, 1
	tiles := Instance(s.name("tile pass"), instance.Uniform(someCities, 2), options)
	tiles.Long = true
	return []Case{
		s.request("path job", path(some, none, none)),
		s.request("fixed edges", path(some, every(3), every(2))),
		s.request("paths in a batch", s.fitting(equal, s.build(points[:7]), path(1, none, none), path(8, every(1), none))...),
		s.request("path beyond a window", path(s.config.Window-1, none, none), golden.Job{Cities: points[:3]}),
		tiles,
	}
}
