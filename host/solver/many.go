package solver

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"sync"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/semaphore"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// SolveMany solves instances side by side, and yields their solutions in order. Each has the tour that [Solve] gives.
// Jobs go in batches to the devices that take them, and software uses all its workers.
//
// An error among the instances, or in the solve of one, is yielded in its place, and the others go on. The sequence
// ends early, with the cause, only if ctx ends or every device has failed. Options.Progress hears how many instances
// are done, and Options.Watch is not called.
//
// Memory does not grow with the number of instances. They are read ahead by another goroutine, which is not waited for
// if the sequence ends early while it waits for the next.
func SolveMany(
	ctx context.Context, instances iter.Seq2[*instance.Instance, error], devices []device.Device, options Options,
) iter.Seq2[Solution, error] {
	return func(yield func(Solution, error) bool) {
		done := int64(0)
		newCrowd(devices, options).solve(ctx, instances, func(solution Solution, err error) bool {
			if done++; options.Progress != nil {
				options.Progress("solving instances", done, 0)
			}
			return yield(solution, err)
		})
	}
}

// crowd is many solves on one pool.
type crowd struct {
	options  Options
	pool     *pool       // nil without devices
	gatherer *gatherer   // nil unless the devices take batches
	onRun    func(*runs) // may be nil

	// A run has its room from when it is read until its result is taken, and counts as running until it has a result.
	room, running       *semaphore.Weighted
	allRoom, allRunning int64
	leastRoom           int64
}

// run is the solve of one instance with one seed.
type run struct {
	isLast   bool // of its instance
	room     int64
	done     chan struct{}
	solution Solution
	err      error
}

func newCrowd(devices []device.Device, options Options) *crowd {
	options.Log = cmp.Or(options.Log, hclog.NewNullLogger())
	options.Progress, options.Watch = nil, nil
	c := &crowd{options: options, pool: newPool(devices, options.Log)}
	c.allRunning = int64(cmp.Or(max(options.Workers, 0), runtime.GOMAXPROCS(0)))
	if p := c.pool; p != nil && p.isSoftware {
		c.allRunning = int64(p.size)
	} else if p != nil {
		c.allRunning += int64(p.size)
	}
	// Room is counted in cities. There is enough for the others to go on while a slow run holds up the order.
	c.allRoom, c.leastRoom = c.allRunning<<16, 1<<10
	if p := c.pool; p != nil && p.takesBatches {
		// Each device has a request at work, one that is ready, and one whose results are being taken.
		const mostJobs = packet.DirectoryWords / packet.EntryWords
		c.allRoom, c.leastRoom = 3*int64(p.size*p.least.Capacity), int64(max(p.least.Capacity/mostJobs, 1))
		c.gatherer, c.allRunning = newGatherer(p), c.allRoom/c.leastRoom
	}
	c.room, c.running = semaphore.NewWeighted(c.allRoom), semaphore.NewWeighted(c.allRunning)
	return c
}

func (c *crowd) solve(ctx context.Context, instances iter.Seq2[*instance.Instance, error], yield func(Solution, error) bool) {
	ctx, cancel := context.WithCancel(ctx)
	var serving sync.WaitGroup
	if c.gatherer != nil {
		serving.Go(func() { c.gatherer.serve(ctx) })
	}
	defer func() { // the caller may close the devices next
		cancel()
		_ = c.running.Acquire(context.Background(), c.allRunning) // it cannot fail
		serving.Wait()
	}()
	queue := make(chan *run, c.allRoom/c.leastRoom)
	go func() {
		if c.feed(ctx, instances, queue) {
			close(queue)
		}
	}()

	var kept runs
	for {
		r, isOpen := nextRun(ctx, queue)
		if !isOpen {
			return
		}
		if r == nil {
			if solution, _ := kept.result(context.Cause(ctx)); solution.Tour == nil || yield(solution, nil) {
				yield(Solution{}, context.Cause(ctx))
			}
			return
		}
		<-r.done
		c.room.Release(r.room)
		if kept.add(r.solution, r.err, ctx.Err() != nil); c.onRun != nil {
			c.onRun(&kept)
		}
		if !r.isLast {
			continue
		}
		solution, err := kept.result(nil)
		if !yield(solution, err) || err != nil && (ctx.Err() != nil || c.pool != nil && c.pool.failure() != nil) {
			return
		}
		kept = runs{}
	}
}

// nextRun returns a nil run if ctx has ended and none waits.
func nextRun(ctx context.Context, queue <-chan *run) (r *run, isOpen bool) {
	select {
	case r, isOpen = <-queue:
	case <-ctx.Done():
		select {
		case r, isOpen = <-queue:
		default:
			return nil, true
		}
	}
	return r, isOpen
}

// feed starts the runs of each instance in turn, and reports whether it got to the end.
func (c *crowd) feed(ctx context.Context, instances iter.Seq2[*instance.Instance, error], queue chan<- *run) bool {
	leave := c.holdRequests()
	defer func() { leave() }()
	for in, err := range instances {
		if err == nil {
			err = c.options.check(in, c.pool)
		}
		count := 1
		if err == nil {
			count = max(c.options.Runs, 1)
		}
		for i := range count {
			r := &run{isLast: i == count-1, room: c.roomFor(in), done: make(chan struct{}), err: err}
			if !c.room.TryAcquire(r.room) {
				leave()
				if c.room.Acquire(ctx, r.room) != nil {
					return false
				}
				leave = c.holdRequests()
			}
			if c.running.Acquire(ctx, 1) != nil {
				return false
			}
			r.solution.Instance = in
			queue <- r
			c.start(ctx, r, c.options.Seed+uint32(i))
		}
	}
	return true
}

// holdRequests keeps a request that is not full from leaving, until the function that it returns is called.
func (c *crowd) holdRequests() (leave func()) {
	if c.gatherer == nil {
		return func() {}
	}
	return c.gatherer.join(nil).leave
}

func (c *crowd) roomFor(in *instance.Instance) int64 {
	if in == nil {
		return c.leastRoom
	}
	room := int64(len(in.Cities))
	if in.Metric == instance.Explicit {
		room *= 1 + room/16 // its distances take more memory than its cities
	}
	return min(max(room, c.leastRoom), c.allRoom)
}

// start begins a run. For devices that take batches it waits for the run's first job, so that the jobs are in order and
// a batch takes the same cycles each time.
func (c *crowd) start(ctx context.Context, r *run, seed uint32) {
	s, in := newSolver(c.options, c.pool), r.solution.Instance
	s.Seed, s.Workers = seed, 1
	leave := func() {}
	if c.gatherer != nil && r.err == nil && !in.Unplaced {
		ordered := make(chan struct{})
		defer func() { <-ordered }()
		onOrder := sync.OnceFunc(func() { close(ordered) })
		m := c.gatherer.join(onOrder)
		s.submit, leave = m.solve, func() { m.leave(); onOrder() }
	}
	go func() {
		if r.err == nil {
			r.solution, r.err = s.solve(ctx, in)
		}
		leave()
		close(r.done)
		c.running.Release(1)
	}()
}
