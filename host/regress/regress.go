// Package regress runs cases on the simulated core, and checks that every simulator gives the golden solver's
// tours, and that all take the same cycles.
package regress

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
)

// Case is some work for a core.
type Case struct {
	Name  string
	Stall float64 // the chance, in each cycle, that the host holds up each stream
	// Run gives its jobs to d, which compares each tour with golden.
	Run func(ctx context.Context, d device.Device) error
}

// Outcome is how a case went.
type Outcome struct {
	Case string
	device.Tally
	Elapsed time.Duration
	Err     error // nil for a pass
}

// Runner runs cases back to back, without a reset, in several simulators at once.
type Runner struct {
	Config     core.Config
	Simulators []simulated.Simulator
	Options    simulated.Options

	devices []*simulated.Device
}

// Run runs one case. Its error is for a simulator that did not start, or for ctx; a failed case is in the Outcome.
func (r *Runner) Run(ctx context.Context, c Case) (Outcome, error) {
	for _, simulator := range r.Simulators[len(r.devices):] {
		d, err := simulated.Start(ctx, simulator, r.Config, r.Options)
		if err != nil {
			return Outcome{}, fmt.Errorf("%s: %w", simulator, err)
		}
		r.devices = append(r.devices, d)
	}

	started := time.Now()
	timers, failures := make([]timer, len(r.devices)), make([]error, len(r.devices))
	var running sync.WaitGroup
	for i, d := range r.devices {
		d.Stall, timers[i].Device = c.Stall, d
		running.Go(func() {
			if err := c.Run(ctx, device.Checked{Device: &timers[i]}); err != nil {
				failures[i] = fmt.Errorf("%s: %w", r.Simulators[i], err)
			}
		})
	}
	running.Wait()

	outcome := Outcome{Case: c.Name, Tally: timers[0].Tally, Elapsed: time.Since(started), Err: errors.Join(failures...)}
	if outcome.Err == nil {
		timings := make(map[simulated.Simulator]device.Tally)
		for i, t := range timers {
			timings[r.Simulators[i]] = t.Tally
		}
		outcome.Err = sameTiming(timings)
	}
	if outcome.Err != nil {
		r.Close() // a core may be left in mid-job, so the next case starts new ones
	}
	return outcome, ctx.Err()
}

// Close stops the simulators.
func (r *Runner) Close() error {
	var errs []error
	for _, d := range r.devices {
		errs = append(errs, d.Close())
	}
	r.devices = nil
	return errors.Join(errs...)
}

func sameTiming(timings map[simulated.Simulator]device.Tally) error {
	names := slices.Sorted(maps.Keys(timings))
	for _, name := range names[1:] {
		if diff := cmp.Diff(timings[names[0]], timings[name]); diff != "" {
			return fmt.Errorf("the simulators disagree on cycles (-%s +%s):\n%s", names[0], name, diff)
		}
	}
	return nil
}

// timer adds up the cycles of a device's jobs.
type timer struct {
	device.Device
	device.Tally
}

func (t *timer) Solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	result, err := t.Device.Solve(ctx, job, progress)
	t.Add(result)
	return result, err
}
