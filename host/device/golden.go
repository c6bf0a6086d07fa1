package device

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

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
	return Result{Tour: result.Tour, Order: result.Order}, err
}

// solveAll has the workers take the jobs in turn. It is not SolveBatch, for then a type that embeds Golden would be a
// Batcher, and batches would go past its own Solve.
func (g Golden) solveAll(ctx context.Context, jobs []golden.Job, progress Progress) (Batch, error) {
	batch := Batch{Answers: make([]Answer, len(jobs))}
	workers := cmp.Or(max(g.Workers, 0), runtime.GOMAXPROCS(0))
	each := Golden{Core: g.Core, Workers: max(workers/max(len(jobs), 1), 1)}
	var group errgroup.Group
	group.SetLimit(workers)
	var reporting sync.Mutex
	done := int64(0)
	for i, job := range jobs {
		group.Go(func() error {
			result, err := each.Solve(ctx, job, nil)
			batch.Answers[i] = Answer{Tour: result.Tour, Order: result.Order, Err: err}
			reporting.Lock()
			defer reporting.Unlock()
			if done++; progress != nil {
				progress("solving jobs", done, int64(len(jobs)))
			}
			return ctx.Err()
		})
	}
	return batch, group.Wait()
}

// Close implements Device.
func (Golden) Close() error { return nil }
