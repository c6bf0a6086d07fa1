package solver

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

type instances = iter.Seq2[*instance.Instance, error]

var errUnreadable = errors.New("unreadable")

// listed yields the instances, and errUnreadable for a nil one.
func listed(all ...*instance.Instance) instances {
	return func(yield func(*instance.Instance, error) bool) {
		for _, in := range all {
			if in == nil && !yield(nil, errUnreadable) || in != nil && !yield(in, nil) {
				return
			}
		}
	}
}

// drawn yields so many uniform instances, and counts those that were taken.
func drawn(count, cities int, taken *atomic.Int64) instances {
	return func(yield func(*instance.Instance, error) bool) {
		for seed := range count {
			if taken.Add(1); !yield(instance.Uniform(cities, uint32(seed)), nil) {
				return
			}
		}
	}
}

func solveAll(t *testing.T, all instances, options Options, devices ...device.Device) (solutions []Solution, errs []error) {
	for solution, err := range SolveMany(t.Context(), all, devices, options) {
		solutions, errs = append(solutions, solution), append(errs, err)
	}
	return solutions, errs
}

func TestEachOfManyHasItsOwnTourInItsOwnPlace(t *testing.T) {
	open, globe, misplaced := instance.Uniform(40, 1), instance.Uniform(30, 2), instance.Uniform(5, 3)
	open.Ends.Open, misplaced.Ends.Start = true, &[]int{5}[0]
	all := []*instance.Instance{
		instance.Uniform(700, 4), nil, instance.Uniform(1, 5), open, misplaced, onGlobe(globe), matrixOf(instance.Uniform(12, 6)),
	}
	for cities := range 20 {
		all = append(all, instance.Clustered(2+3*cities, 7))
	}
	core, options := software(256, 16), Options{Effort: golden.Good, Seed: 9}
	var want []instance.Tour
	for _, in := range all {
		alone, _ := Solve(t.Context(), in, []device.Device{core}, options)
		want = append(want, alone.Tour)
	}
	for name, devices := range backEnds(core) {
		got, errs := solveAll(t, listed(all...), options, devices...)
		if !slices.EqualFunc(got, want, func(s Solution, tour instance.Tour) bool { return slices.Equal(s.Tour, tour) }) {
			t.Fatalf("%s: the tours are not those of the instances alone: %v", name, errs)
		}
		if !errors.Is(errs[1], errUnreadable) || !errors.As(errs[4], new(Refusal)) || errors.Join(errs[5:]...) != nil {
			t.Errorf("%s: the errors are %v", name, errs)
		}
	}
}

func TestBatchesFillTheCoreButAnEarlierReleaseGetsOneJobAtATime(t *testing.T) {
	defer func(usual time.Duration) { linger = usual }(linger)
	linger = time.Hour // a busy machine must not send a request early
	core := software(200, 16)
	for board, want := range map[*mockBoard]int32{mockOf(core): 4, ofAnEarlierRelease(core): 40} {
		solutions, errs := solveAll(t, drawn(40, 20, new(atomic.Int64)), Options{Effort: golden.Good}, board)
		var all device.Tally
		for _, s := range solutions {
			all.Include(s.Tally)
		}
		if err := errors.Join(errs...); err != nil || board.requests.Load() != want || all.Jobs != 40 || all.Cycles != 800 {
			t.Errorf("%d requests, want %d; %+v, %v", board.requests.Load(), want, all, err)
		}
	}
}

func TestInstancesAreReadOnlySoFarAhead(t *testing.T) {
	for name, devices := range backEnds(software(200, 16)) {
		var taken atomic.Int64
		done := int64(0)
		for _, err := range SolveMany(t.Context(), drawn(math.MaxInt, 4, &taken), devices, Options{Workers: 1}) {
			if done++; err != nil || taken.Load() > done+400 {
				t.Fatalf("%s: %d are read, and %d solved: %v", name, taken.Load(), done, err)
			} else if done == 1 {
				time.Sleep(20 * time.Millisecond) // the reader may run away now, if it can
			} else if done == 1000 {
				break
			}
		}
	}
}

func TestAWrongTourInABatchLosesNoOther(t *testing.T) {
	board := mockOf(software(200, 16))
	board.spoil = func(job golden.Job, answer *device.Answer) error {
		if len(job.Cities) == 11 {
			slices.Reverse(answer.Tour)
		}
		return nil
	}
	_, errs := solveAll(t, listed(instance.Uniform(10, 1), instance.Uniform(11, 1), instance.Uniform(12, 1)), Options{}, board)
	if len(errs) != 3 || errs[0] != nil || !errors.Is(errs[1], device.ErrMismatch) || errs[2] != nil {
		t.Errorf("got %v", errs)
	}
}

func TestAFailedBoardsBatchGoesToAnotherOrEndsTheSequence(t *testing.T) {
	core := software(100, 16)
	unplugged := mockOf(core)
	unplugged.spoil = func(golden.Job, *device.Answer) error { return errors.New("unplugged") }
	_, errs := solveAll(t, drawn(30, 20, new(atomic.Int64)), Options{}, unplugged, mockOf(core))
	if len(errs) != 30 || errors.Join(errs...) != nil || unplugged.requests.Load() != 1 {
		t.Errorf("after %d requests to the failed board: %v", unplugged.requests.Load(), errs)
	}
	_, errs = solveAll(t, drawn(math.MaxInt, 20, new(atomic.Int64)), Options{}, unplugged)
	if len(errs) != 1 || errs[0] == nil || !strings.Contains(errs[0].Error(), "unplugged") {
		t.Errorf("alone: %v", errs)
	}
}

func TestCancellingEndsManyWithTheCause(t *testing.T) {
	for name, devices := range backEnds(software(200, 16)) {
		ctx, cancel := context.WithCancel(t.Context())
		options := Options{Progress: func(_ string, done, _ int64) {
			if done == 5 {
				cancel()
			}
		}}
		var last error
		for _, last = range SolveMany(ctx, drawn(math.MaxInt, 20, new(atomic.Int64)), devices, options) {
		}
		if cancel(); !errors.Is(last, context.Canceled) {
			t.Errorf("%s: ended with %v", name, last)
		}
	}
}

func TestRunsKeepTheBestSeed(t *testing.T) {
	in, core := instance.Uniform(200, 1), software(1000, 16)
	var lengths []float64
	for seed := range uint32(4) {
		lengths = append(lengths, in.Length(solveWith(t, in, Options{Effort: golden.Fast, Seed: 7 + seed}, core).Tour))
	}
	shortest, mean := slices.Min(lengths), (lengths[0]+lengths[1]+lengths[2]+lengths[3])/4
	for name, devices := range backEnds(core) {
		got := solveWith(t, in, Options{Effort: golden.Fast, Seed: 7, Runs: 4}, devices...)
		spread := *got.Spread
		if in.Length(got.Tour) != shortest || lengths[got.Seed-7] != shortest || got.Jobs != 4 || spread.Runs != 4 ||
			spread.Longest != slices.Max(lengths) || math.Abs(spread.Mean-mean) > 1e-6 || spread.Deviation == 0 {
			t.Errorf("%s: seed %d, %d jobs and %+v, for the lengths %v", name, got.Seed, got.Jobs, spread, lengths)
		}
	}
}
