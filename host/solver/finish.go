package solver

import (
	"context"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/finish"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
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

func (s *solver) finish(ctx context.Context, in *instance.Instance, tour instance.Tour) (instance.Tour, error) {
	options := finish.Options{Kicks: kicks(s.Effort, len(tour)), Seed: s.Seed, Workers: s.Workers}
	if s.Progress != nil {
		options.Progress = func(done, total int64) { s.Progress("finishing on the host", done, total) }
	}
	started := time.Now()
	finished, err := finish.Improve(ctx, in, tour, options)
	if err == nil {
		s.solution.Finish = &Finish{Before: in.Length(tour), After: in.Length(finished), Elapsed: time.Since(started)}
	}
	return finished, err
}

// kicks gives a small instance many kicks a city, since they cost it little time and one poor edge costs it much.
func kicks(effort golden.Effort, cities int) int {
	switch effort {
	case golden.Good:
		return max(min(10*cities, 5_000), cities/10)
	case golden.Best:
		return max(min(100*cities, 50_000), cities)
	}
	return min(10*cities, 200)
}
