package solver

import (
	"context"
	"math/bits"
	"slices"
	"sync"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// linger is how long a request that is not full waits for solves that are busy on the host, or for the next instance.
var linger = 50 * time.Millisecond

// gatherer packs the jobs of solves that run side by side into requests. A request leaves when a device is free, and
// either it is full or no solve can add to it.
type gatherer struct {
	pool *pool
	news chan struct{} // holds at most one

	mutex   sync.Mutex
	waiting []*order
	busy    int // members that wait for no device, and so may bring a job soon
}

// member is one solve, or the reader of instances.
type member struct {
	*gatherer
	onOrder func() // called whenever it starts to wait for a device
	orders  int    // not yet answered
	hasLeft bool
}

// order is jobs that fit in one request, and what came of them.
type order struct {
	from   *member
	ctx    context.Context
	jobs   []golden.Job
	cities int

	done  chan struct{}
	batch device.Batch
	err   error
}

func newGatherer(p *pool) *gatherer { return &gatherer{pool: p, news: make(chan struct{}, 1)} }

// change alters the state, and has it looked at again.
func (g *gatherer) change(alter func()) {
	g.mutex.Lock()
	alter()
	g.mutex.Unlock()
	select {
	case g.news <- struct{}{}:
	default:
	}
}

func (g *gatherer) join(onOrder func()) *member {
	g.change(func() { g.busy++ })
	return &member{gatherer: g, onOrder: onOrder}
}

func (m *member) leave() {
	m.change(func() { m.update(func() { m.hasLeft = true }) })
}

// update keeps the count of busy members right through a change to one. The caller holds the mutex.
func (m *member) update(alter func()) {
	if m.orders == 0 && !m.hasLeft {
		m.busy--
	}
	if alter(); m.orders == 0 && !m.hasLeft {
		m.busy++
	}
}

// solve is pool.solve, but the jobs may share their request. The batch has their part of its cycles and time.
func (m *member) solve(ctx context.Context, jobs []golden.Job, _ device.Progress) (device.Batch, error) {
	o := &order{from: m, ctx: ctx, jobs: jobs, done: make(chan struct{})}
	for _, job := range jobs {
		o.cities += len(job.Cities)
	}
	m.change(func() {
		m.waiting = append(m.waiting, o)
		m.update(func() { m.orders++ })
	})
	m.onOrder()
	select {
	case <-o.done:
		return o.batch, o.err
	case <-ctx.Done():
		return device.Batch{}, context.Cause(ctx)
	}
}

// serve sends requests until ctx ends, and returns when no device is at work.
func (g *gatherer) serve(ctx context.Context) {
	var sending sync.WaitGroup
	defer sending.Wait()
	inFlight := make(chan struct{}, g.pool.size)
	for ctx.Err() == nil {
		inFlight <- struct{}{}
		orders := g.next(ctx, g.pool.size-len(inFlight)+1)
		sending.Go(func() {
			defer func() { <-inFlight }()
			g.send(ctx, orders)
		})
	}
}

// next waits for the orders of a request, while so many devices are free. It returns none if ctx ends.
func (g *gatherer) next(ctx context.Context, free int) []*order {
	for isDue := false; ctx.Err() == nil; {
		orders, isEmpty := g.take(free, isDue)
		if orders != nil {
			return orders
		}
		var due <-chan time.Time
		if !isEmpty {
			due = time.After(linger)
		}
		select {
		case <-g.news:
		case <-due:
			isDue = true
		case <-ctx.Done():
		}
	}
	return nil
}

// take returns the orders of a request if one should leave now. A request that is not full takes only its share of the
// orders, and leaves the rest to the other free devices.
func (g *gatherer) take(free int, isDue bool) (orders []*order, isEmpty bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	fitting, room := 0, packet.Room{Core: g.pool.least}
	isLeftOver := func(job golden.Job) bool { return !room.Take(job) }
	for fitting < len(g.waiting) && (!slices.ContainsFunc(g.waiting[fitting].jobs, isLeftOver) || fitting == 0) {
		fitting++
	}
	if fitting == 0 || fitting == len(g.waiting) && g.busy > 0 && !isDue {
		return nil, fitting == 0
	}
	count := min(fitting, (len(g.waiting)+free-1)/free)
	orders = slices.Clone(g.waiting[:count])
	g.waiting = slices.Delete(g.waiting, 0, count)
	return orders, false
}

func (g *gatherer) send(ctx context.Context, orders []*order) {
	var wanted []*order
	var jobs []golden.Job
	var cities []int
	for _, o := range orders {
		if o.err = context.Cause(o.ctx); o.err == nil {
			wanted, jobs, cities = append(wanted, o), append(jobs, o.jobs...), append(cities, o.cities)
		}
	}
	if len(wanted) > 0 {
		batch, err := g.pool.solve(ctx, jobs, nil)
		for i, work := range divide(batch.Work, cities) {
			o := wanted[i]
			if o.batch.Work, o.err = work, err; err == nil {
				o.batch.Answers, batch.Answers = batch.Answers[:len(o.jobs)], batch.Answers[len(o.jobs):]
			}
		}
	}
	g.change(func() {
		for _, o := range orders {
			o.from.update(func() { o.from.orders-- })
			close(o.done)
		}
	})
}

// divide shares out a request's cycles and times in proportion to the cities. The parts add up to the whole.
func divide(work device.Result, cities []int) []device.Result {
	all := 0
	for _, count := range cities {
		all += count
	}
	parts, before := make([]device.Result, len(cities)), 0
	for i, count := range cities {
		upTo := func(whole uint64, cities int) uint64 {
			high, low := bits.Mul64(whole, uint64(cities))
			part, _ := bits.Div64(high, low, uint64(all))
			return part
		}
		of := func(whole uint64) uint64 { return upTo(whole, before+count) - upTo(whole, before) }
		parts[i] = device.Result{
			Cycles: of(work.Cycles), Busy: of(work.Busy),
			Elapsed: time.Duration(of(uint64(work.Elapsed))), OnLink: time.Duration(of(uint64(work.OnLink))),
		}
		for phase, cycles := range work.Phases {
			parts[i].Phases[phase] = uint32(of(uint64(cycles)))
		}
		before += count
	}
	return parts
}
