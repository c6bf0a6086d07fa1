package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// pool hands requests to idle devices, and retires those that fail.
type pool struct {
	size       int
	isSoftware bool
	config     golden.Config // for splitting on the host

	// What every device can do
	least        protocol.Config // the first device's, with the least capacity, grid and window
	takesBatches bool

	log  hclog.Logger
	idle chan device.Device // closed when the last device has failed

	mutex    sync.Mutex
	failures []error
	noPaths  error // why some device takes no path jobs
}

// newPool returns nil for no devices.
func newPool(given []device.Device, log hclog.Logger) *pool {
	if len(given) == 0 {
		return nil
	}
	devices := lanesOf(given)
	isSoftware := devices != nil
	if !isSoftware {
		for _, d := range given {
			devices = append(devices, device.Check(d))
		}
	}
	first := devices[0].Config()
	p := &pool{
		size: len(devices), isSoftware: isSoftware, config: first.Golden(), least: first, takesBatches: true,
		log: log, idle: make(chan device.Device, len(devices)),
	}
	for i, d := range devices {
		c, least := d.Config(), &p.least
		least.Capacity, least.Window = min(least.Capacity, c.Capacity), min(least.Window, c.Window)
		least.CoordBits = min(least.CoordBits, c.CoordBits)
		p.takesBatches = p.takesBatches && device.TakesBatches(d)
		p.forgoPaths(whyNoPaths(c))
		if c.Golden() != p.config {
			log.Warn("the devices differ, so the tour depends on which of them takes which job", "device", i+1)
		}
		p.idle <- d
	}
	return p
}

// forgoPaths notes a reason, or nil, why no path jobs can be sent.
func (p *pool) forgoPaths(reason error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.noPaths = cmp.Or(p.noPaths, reason)
}

// whyNoPaths returns nil if every device takes path jobs, as far as is known.
func (p *pool) whyNoPaths() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.noPaths
}

func whyNoPaths(c protocol.Config) error {
	switch {
	case c.Golden().TakesPaths():
		return nil
	case c.Refiners == 0:
		return fmt.Errorf("%w, and this core has no refiners", golden.ErrNoPaths)
	case c.Legacy:
		return fmt.Errorf("%w, and this board is of an earlier release: generate and program it again", golden.ErrNoPaths)
	}
	return fmt.Errorf("%w, and this core's refiners %s", golden.ErrNoPaths, c.Refiner)
}

// share packs items into requests of about one size, as many for each device. shape returns a job of an item's size.
func share[T any](p *pool, items []T, shape func(T) golden.Job) [][]T {
	if !p.takesBatches {
		return slices.Collect(slices.Chunk(items, 1))
	}
	pack := func(most int) (requests [][]T) {
		for rest := items; len(rest) > 0; {
			room, count := packet.Room{Core: p.least}, 0
			for count < min(most, len(rest)) && room.Take(shape(rest[count])) {
				count++
			}
			requests, rest = append(requests, rest[:max(count, 1)]), rest[max(count, 1):]
		}
		return requests
	}
	requests := max(p.size*((len(pack(len(items)))+p.size-1)/p.size), 1)
	return pack((len(items) + requests - 1) / requests)
}

// feeders returns how many goroutines keep the devices busy. In software they are the devices' own workers. A board
// has a second, so that the next request is ready, and one more is for the host's own work.
func (p *pool) feeders() int {
	if p.isSoftware {
		return p.size
	}
	return 2*p.size + 1
}

// solve sends a request to one device after another until one answers.
// A wrong tour is no reason to try the next: it is in its job's answer, and the user must hear of it.
func (p *pool) solve(ctx context.Context, jobs []golden.Job, progress device.Progress) (device.Batch, error) {
	for {
		select {
		case <-ctx.Done():
			return device.Batch{}, context.Cause(ctx)
		case d, ok := <-p.idle:
			if !ok {
				return device.Batch{}, p.failure()
			}
			batch, err := device.SolveBatch(ctx, d, jobs, progress)
			if err == nil || ctx.Err() != nil {
				p.idle <- d
				return batch, err
			}
			p.retire(err)
		}
	}
}

func (p *pool) retire(err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.failures = append(p.failures, err)
	if left := p.size - len(p.failures); left > 0 {
		p.log.Warn("a device failed, and its jobs go to the others", "error", err, "left", left)
	} else {
		close(p.idle)
	}
}

// failure explains a pool whose last device has failed. For any other it returns nil.
func (p *pool) failure() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch {
	case len(p.failures) < p.size:
		return nil
	case p.size == 1:
		return p.failures[0]
	}
	return fmt.Errorf("all %d devices failed:\n%w", p.size, errors.Join(p.failures...))
}
