package solver

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
)

// pool hands jobs to idle devices, and retires those that fail.
type pool struct {
	size      int
	capacity  int           // what every device holds
	coordBits int           // what every device takes
	config    golden.Config // for splitting on the host
	log       hclog.Logger
	idle      chan device.Device // closed when the last device has failed

	mutex    sync.Mutex
	failures []error
}

func newPool(devices []device.Device, log hclog.Logger) *pool {
	first := devices[0].Config()
	p := &pool{
		size: len(devices), capacity: first.Capacity, coordBits: first.CoordBits, config: first.Golden(),
		log: log, idle: make(chan device.Device, len(devices)),
	}
	for i, d := range devices {
		p.capacity, p.coordBits = min(p.capacity, d.Config().Capacity), min(p.coordBits, d.Config().CoordBits)
		if d.Config().Golden() != p.config {
			log.Warn("the devices differ, so the tour depends on which of them takes which job", "device", i+1)
		}
		p.idle <- device.Check(d)
	}
	return p
}

// solve runs the job on one device after another until one answers.
// A wrong tour is no reason to try the next: the user must hear of it.
func (p *pool) solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	for {
		select {
		case <-ctx.Done():
			return device.Result{}, context.Cause(ctx)
		case d, ok := <-p.idle:
			if !ok {
				return device.Result{}, p.failure()
			}
			result, err := d.Solve(ctx, job, progress)
			if err == nil || ctx.Err() != nil || errors.Is(err, device.ErrMismatch) {
				p.idle <- d
				return result, err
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

// failure explains a closed pool.
func (p *pool) failure() error {
	if p.size == 1 {
		return p.failures[0]
	}
	return fmt.Errorf("all %d devices failed:\n%w", p.size, errors.Join(p.failures...))
}
