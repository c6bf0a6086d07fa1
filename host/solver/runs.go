package solver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// solveRuns is Solve for several seeds, which run side by side.
func solveRuns(ctx context.Context, in *instance.Instance, devices []device.Device, options Options) (best Solution, err error) {
	c, m := newCrowd(devices, options), &meter{watch: options.Watch, started: time.Now(), steps: float64(options.Runs)}
	c.onRun = func(kept *runs) {
		if options.Progress != nil {
			options.Progress("runs", int64(kept.count), int64(options.Runs))
		}
		m.reach(float64(kept.count), kept.spread.Shortest)
	}
	alone := func(yield func(*instance.Instance, error) bool) { yield(in, nil) }
	c.solve(ctx, alone, func(solution Solution, failure error) bool {
		best, err = solution, failure
		return false
	})
	best.Instance, best.Took = in, time.Since(m.started)
	return best, err
}

// Spread describes the lengths that several seeds gave.
type Spread struct {
	Runs                    int
	Shortest, Mean, Longest float64
	Deviation               float64 // the sample's standard deviation
}

// runs keeps the best of an instance's runs, with the work of them all.
type runs struct {
	best       Solution
	all        Solution // its tally and times
	spread     Spread
	squares    float64 // the sum of the squared differences from the mean
	count      int
	err        error
	isCutShort bool
}

func (k *runs) add(s Solution, err error, isInterrupted bool) {
	k.count++
	k.all.include(s)
	k.all.Instance, k.all.Effort, k.all.Seed = s.Instance, s.Effort, s.Seed
	k.isCutShort = k.isCutShort || s.CutShort
	if err != nil {
		if isInterrupted && k.best.Tour != nil && !errors.Is(err, device.ErrMismatch) {
			k.isCutShort = true
		} else {
			k.err = cmp.Or(k.err, err)
		}
		return
	}
	length, spread := s.Instance.Length(s.Tour), &k.spread
	if spread.Runs++; spread.Runs == 1 || length < spread.Shortest {
		k.best, spread.Shortest = s, length
	}
	if spread.Runs == 1 || length > spread.Longest {
		spread.Longest = length
	}
	before := spread.Mean
	spread.Mean += (length - before) / float64(spread.Runs)
	k.squares += (length - before) * (length - spread.Mean)
	spread.Deviation = math.Sqrt(k.squares / float64(max(spread.Runs-1, 1)))
}

// result returns the best run. interruption is why not all were made, or nil.
func (k *runs) result(interruption error) (Solution, error) {
	if k.err != nil || k.best.Tour == nil {
		return k.all, cmp.Or(k.err, interruption)
	}
	s := k.best
	s.Tally, s.Sent, s.Elapsed, s.OnLink, s.Took = k.all.Tally, k.all.Sent, k.all.Elapsed, k.all.OnLink, k.all.Took
	s.CutShort = k.isCutShort || interruption != nil
	if k.count > 1 {
		spread := k.spread
		s.Spread = &spread
	}
	return s, nil
}
