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

// Result is a solved job. The golden solver fills in Tour alone.
type Result struct {
	Tour    []golden.Point
	Cycles  uint64                    // first city in to last city out, at the core's stream ports
	Phases  [packet.PhaseCount]uint32 // the core's own cycle counters
	Elapsed time.Duration             // simulation or link time, without building
	OnLink  time.Duration             // the part of Elapsed in which job or tour was crossing the link to a board
}

// Tally is the sum of the cycle counts of several jobs.
type Tally struct {
	Jobs   int
	Cycles uint64
	Phases [packet.PhaseCount]uint64
}

// Add counts one more job.
func (t *Tally) Add(result Result) {
	t.Jobs++
	t.Cycles += result.Cycles
	for phase, cycles := range result.Phases {
		t.Phases[phase] += uint64(cycles)
	}
}
