// Package regress runs cases on the simulated core, and checks that every simulator gives the golden solver's
// tours, and that all take the same cycles.
package regress

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Case is some work for a core.
type Case struct {
	Name  string
	Stall float64 // the chance, in each cycle, that the host holds up each stream
	Long  bool    // it takes hundreds of thousands of cycles
	// Version1 sends the jobs as the hosts of releases 3e04a90 and 59055b8 do.
	Version1 bool
	// Run gives its jobs to d, which compares each tour with golden.
	Run func(ctx context.Context, d device.Device) error
}

// Outcome is how a case went.
type Outcome struct {
	device.Tally
	Elapsed time.Duration
	Err     error // nil for a pass
	Spared  bool  // Icarus sat the case out
}

// Runner runs cases back to back, without a reset, in several simulators at once.
type Runner struct {
	Config      protocol.Config
	Simulators  []simulated.Simulator
	Options     simulated.Options
	SpareIcarus bool // keep Long cases from Icarus, which takes minutes over each, if another simulator runs them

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

	outcome, started := Outcome{}, time.Now()
	timers, failures := make(map[simulated.Simulator]*timer), make([]error, len(r.devices))
	var running sync.WaitGroup
	for i, simulator := range r.Simulators {
		if c.Long && r.SpareIcarus && simulator == simulated.Icarus && len(r.Simulators) > 1 {
			outcome.Spared = true
			continue
		}
		t := &timer{Device: r.devices[i]}
		timers[simulator], r.devices[i].Stall, r.devices[i].Version1 = t, c.Stall, c.Version1
		running.Go(func() {
			if err := c.Run(ctx, device.Checked{Device: t}); err != nil {
				failures[i] = fmt.Errorf("%s: %w", simulator, err)
			}
		})
	}
	running.Wait()

	outcome.Elapsed = time.Since(started)
	if outcome.Err = errors.Join(failures...); outcome.Err == nil {
		outcome.Tally, outcome.Err = agreedTally(timers)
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

func agreedTally(timers map[simulated.Simulator]*timer) (device.Tally, error) {
	names := slices.Sorted(maps.Keys(timers))
	first := timers[names[0]].Tally
	for _, name := range names[1:] {
		if diff := cmp.Diff(first, timers[name].Tally); diff != "" {
			return first, fmt.Errorf("the simulators disagree on cycles (-%s +%s):\n%s", names[0], name, diff)
		}
	}
	return first, nil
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

func (t *timer) SolveBatch(ctx context.Context, jobs []golden.Job, progress device.Progress) (device.Batch, error) {
	batch, err := device.SolveBatch(ctx, t.Device, jobs, progress)
	t.AddBatch(batch)
	return batch, err
}

// Report words the outcome of the named case.
func (o Outcome) Report(name string) string {
	if o.Err != nil {
		return fmt.Sprintf("FAIL  %s\n      %s", name, strings.ReplaceAll(strings.TrimSpace(o.Err.Error()), "\n", "\n      "))
	}
	line := fmt.Sprintf("ok    %-28s %10d cycles  %6.1f s", name, o.Cycles, o.Elapsed.Seconds())
	if o.Jobs > 1 {
		line += fmt.Sprintf("  %d jobs", o.Jobs)
	}
	if o.Spared {
		line += "  not in icarus"
	}
	return line
}
