package device

import (
	"context"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Golden is the software solver, standing for a core and keeping to its capacity.
type Golden struct {
	Core    protocol.Config
	Workers int // goroutines; 0 for one on each core
}

// Config implements Device.
func (g Golden) Config() protocol.Config { return g.Core }

// Solve implements Device.
func (g Golden) Solve(ctx context.Context, job golden.Job, progress Progress) (Result, error) {
	if len(job.Cities) > g.Core.Capacity {
		return Result{}, packet.ErrOverCapacity
	}
	result, err := golden.SolveWith(ctx, g.Core.Golden(), job, golden.Options{Workers: g.Workers, Progress: progress})
	return Result{Tour: result.Tour}, err
}

// Close implements Device.
func (Golden) Close() error { return nil }
