// Package remote holds what the back ends that speak to a core share, whatever the cable or the simulator.
package remote

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// The faults after which a job is tried again.
var (
	ErrSilent    = errors.New("no answer from the device")
	ErrDamaged   = errors.New("bytes were lost or damaged on the link")
	ErrRestarted = errors.New("the device was reset in mid-job")
)

// The faults that another attempt would not mend.
var (
	ErrVersion      = errors.New("protocol version mismatch")
	ErrHung         = errors.New("the device is alive, but has taken longer than the job can")
	ErrReprogrammed = errors.New("the device was reprogrammed with another design")
)

// Retry calls try until it succeeds, fails for good, or has had its attempts. The error names the device.
func Retry(ctx context.Context, name string, attempts int, log hclog.Logger, try func() error) error {
	for attempt := 1; ; attempt++ {
		err := try()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case !errors.Is(err, ErrSilent) && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrRestarted):
			return fmt.Errorf("%s: %w", name, err)
		case attempt >= attempts:
			return fmt.Errorf("%s: gave up after %d attempts: %w", name, attempt, err)
		}
		log.Warn("trying again", "reason", err)
	}
}

// Check refuses a job that the device would, before it is sent.
func Check(name string, config protocol.Config, job golden.Job) error {
	if err := job.Validate(config.Golden()); err != nil {
		return err
	}
	if len(job.Cities) > config.Capacity {
		return fmt.Errorf("%w: %d, where %s holds %d", packet.ErrOverCapacity, len(job.Cities), name, config.Capacity)
	}
	return nil
}
