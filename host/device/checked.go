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

// Checked is a device whose every tour is compared with the golden solver's.
type Checked struct{ Device }

// Unchecked is a device whose tours are taken on trust. The host then spends no time on golden, and notices a broken
// device only if it loses a city.
type Unchecked struct{ Device }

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
	var checking Progress
	if progress != nil {
		checking = func(stage string, done, total int64) { progress("checking: "+stage, done, total) }
	}
	want, err := golden.SolveWith(ctx, c.Config().Golden(), job, golden.Options{Progress: checking})
	if err != nil {
		return got, err
	}
	return got, Compare(want.Tour, got.Tour)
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
