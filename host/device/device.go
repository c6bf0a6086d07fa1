// Package device gives every back end one face: something that solves jobs on the integer grid.
package device

import (
	"context"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Device solves one job at a time.
type Device interface {
	// Config returns the parameters of the core that the device is, or stands for.
	Config() protocol.Config
	// Solve runs the job. progress may be nil.
	Solve(ctx context.Context, job golden.Job, progress Progress) (Result, error)
	Close() error
}

// Progress hears how far a stage of a job has come. total is 0 when it is not known.
type Progress func(stage string, done, total int64)

// Result is a solved job. The golden solver fills in Tour and Order alone.
type Result struct {
	Tour    []golden.Point
	Cycles  uint64                    // first city in to last city out, at the core's stream ports
	Phases  [packet.PhaseCount]uint32 // the core's own cycle counters
	Elapsed time.Duration             // simulation or link time, without building
	OnLink  time.Duration             // the part of Elapsed in which job or tour was crossing the link to a board
	Busy    uint64                    // the part of Cycles in which the average refiner was at work; 0 from a Legacy core
	Order   []int                     // of a path job: the index in its Cities of each city of Tour
}

// add counts the cycles and times of another result too.
func (r *Result) add(other Result) {
	r.Cycles, r.Busy = r.Cycles+other.Cycles, r.Busy+other.Busy
	r.Elapsed, r.OnLink = r.Elapsed+other.Elapsed, r.OnLink+other.OnLink
	for phase, cycles := range other.Phases {
		r.Phases[phase] += cycles
	}
}

// Tally is the sum of the cycle counts of several jobs.
type Tally struct {
	Jobs   int
	Cycles uint64
	Phases [packet.PhaseCount]uint64 // these may overlap, so their sum is not Cycles
	Busy   uint64                    // the part of Cycles in which the average refiner was at work
}

// Add counts one more job.
func (t *Tally) Add(result Result) { t.AddBatch(Batch{Answers: make([]Answer, 1), Work: result}) }

// AddBatch counts the jobs of a batch.
func (t *Tally) AddBatch(batch Batch) {
	more := Tally{Jobs: len(batch.Answers), Cycles: batch.Work.Cycles, Busy: batch.Work.Busy}
	for phase, cycles := range batch.Work.Phases {
		more.Phases[phase] = uint64(cycles)
	}
	t.Include(more)
}

// Include adds another tally.
func (t *Tally) Include(other Tally) {
	t.Jobs, t.Cycles, t.Busy = t.Jobs+other.Jobs, t.Cycles+other.Cycles, t.Busy+other.Busy
	for phase, cycles := range other.Phases {
		t.Phases[phase] += cycles
	}
}

// BusyShare returns the share of the refiners' time in which they were at work.
func (t Tally) BusyShare() float64 { return float64(t.Busy) / float64(max(t.Cycles, 1)) }
