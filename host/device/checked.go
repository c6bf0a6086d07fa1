package device

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// ErrMismatch is wrapped by the error for a tour that is not the golden solver's.
var ErrMismatch = errors.New("the hardware's tour differs from golden")

// ErrIgnoresPaths is the answer of a device that took a path job for an ordinary one, as a driver does that was written
// for an earlier release.
var ErrIgnoresPaths = fmt.Errorf("%w, and a driver that passes them on and returns their Order", golden.ErrNoPaths)

// Checked is a device whose every tour is compared with the golden solver's.
type Checked struct{ Device }

// Unchecked is a device whose tours are taken on trust. The host then spends no time on golden, and notices a broken
// device only if it loses a city.
type Unchecked struct{ Device }

// SolveBatch implements Batcher, for any device.
func (u Unchecked) SolveBatch(ctx context.Context, jobs []golden.Job, progress Progress) (Batch, error) {
	return SolveBatch(ctx, u.Device, jobs, progress)
}

// Check returns a device that can be trusted: Golden, Checked and Unchecked as they are, and any other as Checked.
// Everything in this module that is given devices to solve with calls it.
func Check(d Device) Device {
	switch d := d.(type) {
	case Golden, *Golden, Checked, Unchecked:
		return d
	case *Checked:
		return *d
	case *Unchecked:
		return *d
	}
	return Checked{d}
}

// Solve implements Device. On a mismatch it returns the hardware's result too.
func (c Checked) Solve(ctx context.Context, job golden.Job, progress Progress) (Result, error) {
	got, err := c.Device.Solve(ctx, job, progress)
	if err != nil {
		return got, err
	}
	want, err := Golden{Core: c.Config()}.Solve(ctx, job, checking(progress))
	if err != nil {
		return got, err
	}
	judged := judge(Answer{Tour: want.Tour, Order: want.Order}, Answer{Tour: got.Tour, Order: got.Order})
	got.Order = judged.Order
	return got, judged.Err
}

// SolveBatch implements Batcher, for any device. A mismatch is the error of its job's answer.
func (c Checked) SolveBatch(ctx context.Context, jobs []golden.Job, progress Progress) (Batch, error) {
	got, err := SolveBatch(ctx, c.Device, jobs, progress)
	if err != nil {
		return got, err
	}
	want, err := Golden{Core: c.Config()}.solveAll(ctx, jobs, checking(progress))
	if err != nil {
		return got, err
	}
	for i, answer := range got.Answers {
		if answer.Err == nil { // a refusal is no tour to be wrong
			got.Answers[i] = judge(want.Answers[i], answer)
		}
	}
	return got, nil
}

func checking(progress Progress) Progress {
	if progress == nil {
		return nil
	}
	return func(stage string, done, total int64) { progress("checking: "+stage, done, total) }
}

// judge returns a device's answer with what is wrong with it.
func judge(want, got Answer) Answer {
	got.Err = Compare(want.Tour, got.Tour)
	switch {
	case want.Err != nil:
		got.Err = fmt.Errorf("%w, which refuses the job: %w", ErrMismatch, want.Err)
	case got.Order == nil && want.Order != nil && got.Err != nil:
		got.Err = ErrIgnoresPaths
	case got.Order == nil:
		got.Order = want.Order
	case got.Err == nil && !slices.Equal(want.Order, got.Order):
		got.Err = fmt.Errorf("%w in the order of a path's equal points", ErrMismatch)
	}
	return got
}

// Compare returns nil for equal tours, and otherwise an ErrMismatch that shows the first difference.
func Compare(want, got []golden.Point) error {
	if slices.Equal(want, got) {
		return nil
	}
	first := 0
	for first < min(len(want), len(got)) && want[first] == got[first] {
		first++
	}
	const before, after = 2, 4
	excerpt := func(tour []golden.Point) (stops []string) {
		for i := max(first-before, 0); i < min(first+after, len(tour)); i++ {
			stops = append(stops, fmt.Sprintf("stop %d at (%d, %d)", i+1, tour[i].X, tour[i].Y))
		}
		return stops
	}
	return fmt.Errorf("%w, first at stop %d of %d (-golden +hardware):\n%s",
		ErrMismatch, first+1, len(want), cmp.Diff(excerpt(want), excerpt(got)))
}
