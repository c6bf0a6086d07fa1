package device

import (
	"context"
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// Batcher is a Device that can take several jobs in one request, and work on all of them at once.
type Batcher interface {
	Device
	// SolveBatch runs jobs that fit the core together. Each gets the tour that it would get alone. The error is for the
	// request as a whole; that of a job is in its Answer. progress may be nil.
	SolveBatch(ctx context.Context, jobs []golden.Job, progress Progress) (Batch, error)
}

// Batch is what came of several jobs.
type Batch struct {
	Answers []Answer // in the order of the jobs
	Work    Result   // the cycles and times of them all; it has no tour
}

// Answer is what came of one job of a batch.
type Answer struct {
	Tour  []golden.Point
	Order []int // of a path job: the index in its Cities of each city of Tour
	Err   error // why the job was refused, or ErrMismatch
}

// TakesBatches reports whether a device works on the jobs of a batch together.
func TakesBatches(d Device) bool {
	switch d := d.(type) {
	case Checked:
		return TakesBatches(d.Device)
	case Unchecked:
		return TakesBatches(d.Device)
	}
	_, isBatcher := d.(Batcher)
	return isBatcher && d.Config().TakesBatches()
}

// SolveBatch runs jobs on any device. One that takes no batches, such as a board of an earlier release, gets them one
// at a time.
func SolveBatch(ctx context.Context, d Device, jobs []golden.Job, progress Progress) (Batch, error) {
	if len(jobs) > 1 && TakesBatches(d) {
		batch, err := d.(Batcher).SolveBatch(ctx, jobs, progress)
		if err == nil && len(batch.Answers) != len(jobs) {
			err = fmt.Errorf("the device gave %d answers to %d jobs", len(batch.Answers), len(jobs))
		}
		return batch, err
	}
	var batch Batch
	for _, job := range jobs {
		result, err := d.Solve(ctx, job, progress)
		batch.Work.add(result)
		if err != nil && !isOfTheJob(err, d, job) {
			return batch, err
		}
		batch.Answers = append(batch.Answers, Answer{Tour: result.Tour, Order: result.Order, Err: err})
	}
	return batch, nil
}

// isOfTheJob tells a wrong tour, or a job that no such core can solve, from a device that has failed.
func isOfTheJob(err error, d Device, job golden.Job) bool {
	isBad := len(job.Cities) > d.Config().Capacity || job.Validate(d.Config().Golden()) != nil
	return isBad || errors.Is(err, ErrMismatch) || errors.Is(err, ErrIgnoresPaths)
}
