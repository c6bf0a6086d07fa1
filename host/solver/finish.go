package solver

import (
	"context"
	"iter"
	"math"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/finish"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/repeats"
)

// Finish is what the host's finishing search did.
type Finish struct {
	Before, After float64 // the tour's length
	Elapsed       time.Duration
}

// Gain returns the share of the length that the search took off.
func (f Finish) Gain() float64 {
	if f.Before <= 0 {
		return 0
	}
	return 1 - f.After/f.Before
}

// firstTourOfPlaces is firstTour, but on the globe it routes each place once, however many cities lie there.
func (s *solver) firstTourOfPlaces(ctx context.Context, in *instance.Instance) (instance.Tour, error) {
	merged := placesOf(ctx, in)
	if merged == nil {
		return s.firstTour(ctx, in)
	}
	tour, err := s.firstTour(ctx, merged.Instance)
	return merged.Expand(tour), err
}

func placesOf(ctx context.Context, in *instance.Instance) *repeats.Merged {
	if !in.Metric.OnGlobe() {
		return nil
	}
	return repeats.Merge(ctx, in)
}

// finishPasses yields a tour after each further pass of the search. Passes are short, since one that is cut is lost.
func (s *solver) finishPasses(ctx context.Context, in *instance.Instance, tour instance.Tour) iter.Seq2[instance.Tour, error] {
	return finish.Passes(ctx, in, tour, finish.Options{Kicks: max(500, len(tour)/10), Seed: s.Seed + 1, Workers: s.Workers})
}

// finish returns the best tour so far, if there is one, also with the error of a ctx that has ended.
func (s *solver) finish(ctx context.Context, in *instance.Instance, tour instance.Tour) (instance.Tour, error) {
	options := finish.Options{Kicks: kicks(s.Effort, in), Seed: s.Seed, Workers: s.Workers}
	if merged := placesOf(ctx, in); merged != nil {
		options.Kicks = kicks(s.Effort, merged.Instance)
	}
	if s.Progress != nil {
		options.Progress = func(done, total int64) { s.Progress("finishing on the host", done, total) }
	}
	started := time.Now()
	finished, err := finish.Improve(ctx, in, tour, options)
	if finished != nil {
		s.solution.Finish = &Finish{Before: in.Length(tour), After: in.Length(finished), Elapsed: time.Since(started)}
		if !(s.solution.Finish.Before <= math.MaxFloat64) { // the first tour took a missing road, so it had no length
			s.solution.Finish.Before = s.solution.Finish.After
		}
	}
	return finished, err
}

// kicks gives a small instance many kicks a city, since they cost it little time and one poor edge costs it much.
// A matrix gets more, since its first tour is poorer.
func kicks(effort golden.Effort, in *instance.Instance) int {
	cities := len(in.Cities)
	good := max(min(10*cities, 5_000), cities/10)
	if in.Metric == instance.Explicit {
		good = max(good, min(50*cities, 2_000), min(5*cities, 10_000))
	}
	switch effort {
	case golden.Good:
		return good
	case golden.Best:
		return 10 * good
	}
	return min(10*cities, 200)
}
