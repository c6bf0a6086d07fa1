// Package bench measures tour quality, cycles and time on instances whose optimum is known or can be estimated.
package bench

import (
	"context"
	"errors"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Row is the mean of several solves of one instance at one effort. What does not apply is zero. In the row of a batch,
// the length and the ratio are means, and the jobs, seconds and cycles are those of the whole batch.
type Row struct {
	Instance   string             `json:"instance"`
	Cities     int                `json:"cities"`
	Effort     golden.Effort      `json:"effort"`
	Length     float64            `json:"length"`
	Ratio      float64            `json:"ratio,omitempty"`
	Estimated  bool               `json:"optimum_estimated,omitempty"`
	Jobs       float64            `json:"jobs"`
	Seconds    float64            `json:"seconds"`
	SimSeconds float64            `json:"sim_seconds,omitempty"`
	Cycles     float64            `json:"cycles,omitempty"`
	Phases     map[string]float64 `json:"phase_cycles,omitempty"`

	Split        bool    `json:"split,omitempty"`         // or rescaled: the first tour took several jobs
	TilePasses   float64 `json:"tile_passes,omitempty"`   // with those of the effort
	RefinersBusy float64 `json:"refiners_busy,omitempty"` // the share of their time

	Batch         int     `json:"batch,omitempty"` // instances
	CyclesPerJob  float64 `json:"cycles_per_job,omitempty"`
	JobsPerSecond float64 `json:"jobs_per_second,omitempty"` // on the wall clock, with any check against golden
}

// Measure solves the subject with so many seeds, counting up from that of the options.
func Measure(ctx context.Context, subject Subject, devices []device.Device, options solver.Options, seeds int) (Row, error) {
	var sum total
	for range seeds {
		if err := sum.add(solver.Solve(ctx, subject.Instance, devices, options)); err != nil {
			return Row{}, err
		}
		options.Seed++
	}
	return sum.row(subject, options.Effort, float64(seeds)), nil
}

// MeasureBatch solves so many instances at once. Those of a generated subject are drawn from the options' seed upwards.
// Any other subject is solved with so many seeds.
func MeasureBatch(ctx context.Context, subject Subject, devices []device.Device, options solver.Options, count int) (Row, error) {
	instances := func(yield func(*instance.Instance, error) bool) {
		for i := range count {
			drawn, _, err := Generate(subject.Generated, options.Seed+uint32(i))
			if !yield(drawn.Instance, err) {
				return
			}
		}
	}
	if subject.Generated == "" {
		options.Runs, instances = count, func(yield func(*instance.Instance, error) bool) { yield(subject.Instance, nil) }
	}
	var sum total
	started := time.Now()
	for solution, err := range solver.SolveMany(ctx, instances, devices, options) {
		if err := sum.add(solution, err); err != nil {
			return Row{}, err
		}
	}
	sum.took = time.Since(started)
	row := sum.row(subject, options.Effort, 1)
	row.Batch, row.CyclesPerJob, row.JobsPerSecond = count, row.Cycles/float64(count), float64(count)/row.Seconds
	return row, nil
}

// total adds up solutions.
type total struct {
	device.Tally
	solutions, passes int
	length            float64
	took, simulating  time.Duration
	isSplit           bool
}

func (t *total) add(s solver.Solution, err error) error {
	if err != nil {
		return err
	} else if s.CutShort {
		return errors.New("the solve was cut short, so it is no measure")
	} else if err := s.Instance.Check(s.Tour); err != nil {
		return err
	}
	length := s.Instance.Length(s.Tour)
	if s.Spread != nil {
		length = s.Spread.Mean
	}
	t.Include(s.Tally)
	t.solutions, t.passes, t.length = t.solutions+1, t.passes+s.AllTilePasses, t.length+length
	t.took, t.simulating, t.isSplit = t.took+s.Took, t.simulating+s.Elapsed, t.isSplit || s.Split || s.Rescaled
	return nil
}

// row divides the work by a number of runs.
func (t total) row(subject Subject, effort golden.Effort, runs float64) Row {
	row := Row{
		Instance: subject.Name, Cities: len(subject.Cities), Effort: effort, Length: t.length / float64(t.solutions),
		Jobs: float64(t.Jobs) / runs, Seconds: t.took.Seconds() / runs, SimSeconds: t.simulating.Seconds() / runs,
		Split: t.isSplit, TilePasses: float64(t.passes) / float64(t.solutions), RefinersBusy: t.BusyShare(),
	}
	if subject.Optimum > 0 {
		row.Ratio, row.Estimated = row.Length/subject.Optimum, subject.Estimated
	}
	if t.Cycles > 0 {
		row.Cycles, row.Phases = float64(t.Cycles)/runs, make(map[string]float64)
		for phase := range packet.PhaseCount {
			row.Phases[phase.String()] = float64(t.Phases[phase]) / runs
		}
	}
	return row
}
