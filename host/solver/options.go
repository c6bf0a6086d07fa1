package solver

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Options are the run-time choices of a solve.
type Options struct {
	Effort    golden.Effort
	Seed      uint32
	PinEnds   bool
	Rounds    *uint16                      // in place of the effort's
	Passes    *uint8                       // in place of the effort's
	Centroids *[golden.Ways]instance.Point // first centroids of the top split, in the instance's coordinates
	NoFinish  bool                         // keep the devices' tour, also where they could not measure it truly
	Workers   int                          // goroutines of the finishing search, and of the root package's own software; 0 for all cores

	Progress device.Progress // hears of each stage; may be nil; calls do not overlap
	Log      hclog.Logger    // may be nil

	// TilePasses are made after the effort's own work. For the globe and matrices, the finishing search makes them.
	TilePasses int
	// TimeLimit, unless 0, has passes made until so long after the solve began, or until there are TilePasses if those
	// are set too. It does not stop the search for a first tour. Each run of each instance has the whole limit.
	TimeLimit time.Duration
	// StartTour, unless nil, is improved in place of a first tour. The result is never longer.
	StartTour instance.Tour
	// Runs, if more than 1, keeps the best of so many seeds, counting up from Seed.
	Runs int
	// Watch hears how the whole solve stands. It may be nil, and its calls do not overlap.
	Watch func(Status)
}

// Settings is SettingsFor the annealing refiner.
func (o Options) Settings(cities int) golden.Settings { return o.SettingsFor(golden.Anneal, cities) }

// SettingsFor is SettingsOn a core of revision 1 with the given refiner.
func (o Options) SettingsFor(refiner golden.Refiner, cities int) golden.Settings {
	return o.SettingsOn(golden.Config{Refiner: refiner}, cities)
}

// SettingsOn returns those of a job of so many cities, on a core of the given configuration.
// If only one of Rounds and Passes is set and the effort does not refine, the other is that of effort good.
func (o Options) SettingsOn(config golden.Config, cities int) golden.Settings {
	settings := config.Settings(o.Effort, cities)
	settings.Seed, settings.PinEnds = o.Seed, o.PinEnds
	if !settings.Refines() && (o.Rounds != nil || o.Passes != nil) {
		good := config.Settings(golden.Good, cities)
		settings.Rounds, settings.Passes = good.Rounds, good.Passes
	}
	settings.Rounds, settings.Passes = *cmp.Or(o.Rounds, &settings.Rounds), *cmp.Or(o.Passes, &settings.Passes)
	return settings
}

// Refusal is the error for an instance or options that cannot be solved as they are, as opposed to a failure on the way.
type Refusal struct{ Err error }

func (r Refusal) Error() string { return r.Err.Error() }
func (r Refusal) Unwrap() error { return r.Err }

// check returns a Refusal or nil. The pool may be nil.
func (o Options) check(in *instance.Instance, p *pool) error {
	if in == nil || len(in.Cities) == 0 || p == nil && !in.Unplaced {
		return Refusal{errors.New("a solve needs a city and a device")}
	}
	err := in.ValidateEnds()
	switch asksForPasses := o.TilePasses > 0 || o.TimeLimit > 0; {
	case err != nil:
	case o.TilePasses < 0 || o.TimeLimit < 0 || o.Runs < 0:
		err = errors.New("the tile passes, the time limit and the runs cannot be negative")
	case o.StartTour != nil && in.Check(o.StartTour) != nil:
		err = fmt.Errorf("the start tour will not do: %w", in.Check(o.StartTour))
	case o.finishes(in):
	case asksForPasses && in.Metric == instance.Explicit:
		err = errors.New("only the finishing search can go on improving the tour of a matrix, and it is turned off")
	case (asksForPasses || o.StartTour != nil && in.Metric != instance.Explicit) && p.whyNoPaths() != nil:
		err = fmt.Errorf("tile passes, a time limit and a start tour are out of reach: %w", p.whyNoPaths())
	}
	if err != nil {
		return Refusal{err}
	}
	return nil
}

// finishes reports whether the host's own search takes over from the devices.
func (o Options) finishes(in *instance.Instance) bool {
	return !in.Metric.InPlane() && (in.Unplaced || !o.NoFinish)
}
