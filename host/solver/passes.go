package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

const (
	mendingPasses = 3  // effort good's, for a tour that the devices did not find themselves
	bestPasses    = 10 // effort best's, after the work of good
)

// plan is the work of a solve.
type plan struct {
	effort golden.Effort // of the first tour

	// Passes, in the order in which they are made
	mending, best, asked int
}

func (p plan) passes() int { return p.mending + p.best + p.asked }

func (s *solver) plan(in *instance.Instance) plan {
	const endless = math.MaxInt32 / 2
	p := plan{effort: s.Effort, asked: min(s.TilePasses, endless)}
	if s.TimeLimit > 0 && s.TilePasses == 0 {
		p.asked = endless
	}
	if s.finishes(in) || in.Metric == instance.Explicit || !s.SettingsOn(s.pool.config, len(in.Cities)).Refines() {
		return p
	}
	if reason := s.pool.whyNoPaths(); reason != nil {
		if len(in.Fixed) > 0 {
			s.Log.Warn("the fixed edges are kept, but the tour is not shortened round them", "reason", reason)
		}
		return p
	}
	if s.StartTour != nil || len(in.Fixed) > 0 {
		p.mending = mendingPasses
	}
	// One window sees every strand of a small instance, so there the core's own best does as well in one request.
	tilesPay := p.mending > 0 || len(in.Cities) > tileCities/2
	if s.Effort == golden.Best && s.Rounds == nil && s.Passes == nil && tilesPay {
		p.effort, p.best = golden.Good, bestPasses
	}
	return p
}

// takeOver prepares a start tour for passes. Tiles see only what is near, so they would never mend a tour that is little
// better than the file's order. One that is much longer than that of effort fast gives way to a tour of the devices.
func (s *solver) takeOver(ctx context.Context, in *instance.Instance, tour instance.Tour) (instance.Tour, error) {
	const poor = 1.1
	if in.Metric == instance.Explicit {
		return slices.Clone(tour), nil
	}
	if ends := in.Ends; in.IsOpen() && (ends.Start == nil || ends.End == nil) && in.Batches == nil && len(in.Fixed) == 0 {
		tour = shorter(in, tour, cutOpen(tour, ends, unrounded(in)))
	}
	asked, closed := s.Options, *in
	if in.Batches == nil {
		closed.Ends = instance.Ends{} // the search for ends would cost much, and change little
	}
	s.Effort, s.Rounds, s.Passes, s.Progress = golden.Fast, nil, nil, nil
	quick, err := s.firstTourOfPlaces(ctx, &closed)
	if s.Options = asked; err != nil || in.Length(tour) <= poor*closed.Length(quick) {
		return tour, err
	}
	s.Log.Info("the start tour is far from short, so the solve begins afresh")
	fresh, err := s.firstTourOfPlaces(ctx, in)
	if err != nil {
		return tour, err
	}
	return shorter(in, tour, fresh), nil
}

func shorter(in *instance.Instance, tour, other instance.Tour) instance.Tour {
	if in.Length(other) < in.Length(tour) {
		return other
	}
	return tour
}

// makePasses returns the tour after the last whole pass, also with an error.
func (s *solver) makePasses(ctx context.Context, in *instance.Instance, tour instance.Tour, p plan) (instance.Tour, error) {
	defer func() {
		made, solution := s.solution.AllTilePasses-p.mending, &s.solution
		if solution.TilePasses = made - p.best; made < p.best {
			solution.Effort, solution.TilePasses = p.effort, max(made, 0)
		}
	}()
	if p.passes() == 0 {
		return tour, nil
	}
	if len(tour) < leastTile { // no pass could change it
		s.solution.AllTilePasses = p.mending + p.best
		return tour, nil
	}
	if err := context.Cause(ctx); err != nil {
		return tour, err
	}
	s.meter.reach(0, in.Length(tour))
	if s.finishes(in) {
		return s.passOnHost(ctx, in, tour, p.passes())
	}

	t, present := s.tilingOf(in, tour)
	length := in.Length(tour)
	for number := range p.passes() {
		stage := fmt.Sprint("tile pass ", number+1)
		gain, err := t.pass(ctx, number, number == p.passes()-1, func(done, tiles int) {
			if s.Progress != nil {
				s.Progress(stage, int64(done), int64(tiles))
			}
			s.meter.reach(float64(number)+float64(done)/float64(tiles+1), length)
		})
		if err != nil {
			return shorter(in, tour, present()), err
		}
		length -= gain
		s.solution.AllTilePasses++
		s.meter.reach(float64(number+1), length)
	}
	return shorter(in, tour, present()), nil
}

// passOnHost makes passes of the finishing search, for a metric that the devices cannot measure.
func (s *solver) passOnHost(ctx context.Context, in *instance.Instance, tour instance.Tour, passes int) (instance.Tour, error) {
	started, finish := time.Now(), s.solution.Finish
	defer func() { finish.After, finish.Elapsed = in.Length(tour), finish.Elapsed+time.Since(started) }()
	for next, err := range s.finishPasses(ctx, in, tour) {
		if err != nil {
			return tour, err
		}
		tour = next
		s.solution.AllTilePasses++
		if s.meter.reach(float64(s.solution.AllTilePasses), in.Length(tour)); s.solution.AllTilePasses == passes {
			break
		}
	}
	return tour, nil
}
