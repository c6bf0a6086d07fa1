package solver

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func software(capacity, coordBits int) device.Device {
	g := golden.DefaultConfig()
	return device.Golden{Core: protocol.Config{
		Capacity: capacity, CoordBits: coordBits, Metric: g.Metric, Refiners: 1, Refiner: g.Refiner, Window: g.Window, Clusters: g.Clusters,
	}}
}

func mustSolve(t *testing.T, in *instance.Instance, effort golden.Effort, devices ...device.Device) Solution {
	t.Helper()
	return solveWith(t, in, Options{Effort: effort}, devices...)
}

// spy lets a test see or spoil each job on its way to a device.
type spy struct {
	device.Device
	before func(golden.Job) error
	after  func(tour []golden.Point)
}

func (s spy) Solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	if s.before != nil {
		if err := s.before(job); err != nil {
			return device.Result{}, err
		}
	}
	result, err := s.Device.Solve(ctx, job, progress)
	if s.after != nil && err == nil {
		s.after(result.Tour)
	}
	return result, err
}

func TestSplittingKeepsQuality(t *testing.T) {
	in := instance.Uniform(8000, 1)
	small := software(1024, 16)
	large := small.Config()
	large.Capacity, large.Window = 8000, 1024 // a wider window than any piece has would gain for its own reasons
	whole, split := mustSolve(t, in, golden.Good, device.Golden{Core: large}), mustSolve(t, in, golden.Good, small)
	if whole.Split || whole.Jobs != 1 || !split.Split || split.Rescaled {
		t.Errorf("whole: split %v in %d jobs; in pieces: split %v, rescaled %v", whole.Split, whole.Jobs, split.Split, split.Rescaled)
	}
	if ratio := in.Length(split.Tour) / in.Length(whole.Tour); ratio > 1.015 {
		t.Errorf("splitting lengthens the tour %.3f times", ratio)
	}
}

func TestPiecesAreAnchoredAndFillTheGrid(t *testing.T) {
	closed := 0
	mustSolve(t, instance.Uniform(2000, 1), golden.Fast, spy{Device: software(200, 12), before: func(job golden.Job) error {
		points := slices.Clone(job.Cities)
		if job.Anchors == nil {
			closed++
		} else {
			points = append(points, job.Anchors.Before, job.Anchors.After)
		}
		if !slices.ContainsFunc(points, func(p golden.Point) bool { return max(p.X, p.Y) == 4095 }) {
			return errors.New("a job does not fill the grid")
		}
		return nil
	}})
	if closed != 1 {
		t.Errorf("%d jobs are closed tours, want only that of the centres", closed)
	}
}

func TestDevicesWorkAtOnceAndChangeNoTour(t *testing.T) {
	in, one := instance.Clustered(3000, 2), software(256, 16)
	// Each device holds its first path until the others have one too.
	var started sync.WaitGroup
	var devices []device.Device
	for range 3 {
		started.Add(1)
		meet := sync.OnceFunc(func() { started.Done(); started.Wait() })
		devices = append(devices, spy{Device: one, before: func(job golden.Job) error {
			if job.Anchors != nil {
				meet()
			}
			return nil
		}})
	}
	if !slices.Equal(mustSolve(t, in, golden.Fast, devices...).Tour, mustSolve(t, in, golden.Fast, one).Tour) {
		t.Error("three devices give another tour than one")
	}
}

func failingAfter(jobs int32, d device.Device, calls *atomic.Int32) device.Device {
	return spy{Device: d, before: func(golden.Job) error {
		if calls.Add(1) > jobs {
			return errors.New("unplugged")
		}
		return nil
	}}
}

func TestAFailedDevicesJobsGoToTheOthers(t *testing.T) {
	in, sound := instance.Uniform(3000, 3), software(256, 16)
	var calls [2]atomic.Int32
	got := mustSolve(t, in, golden.Fast, failingAfter(0, sound, &calls[0]), failingAfter(2, sound, &calls[1]), sound)
	if !slices.Equal(got.Tour, mustSolve(t, in, golden.Fast, sound).Tour) {
		t.Error("the failures changed the tour")
	}
	if calls[0].Load() != 1 || calls[1].Load() != 3 {
		t.Errorf("the devices got %d and %d jobs, want none after their failures", calls[0].Load(), calls[1].Load())
	}
}

func TestFailures(t *testing.T) {
	in, sound := instance.Uniform(1000, 4), software(100, 16)
	reversing := spy{Device: sound, after: slices.Reverse[[]golden.Point]}
	losing := spy{Device: sound, after: func(tour []golden.Point) { tour[0] = tour[1] }}
	for want, devices := range map[string][]device.Device{
		"all 2 devices failed":           {failingAfter(1, sound, new(atomic.Int32)), failingAfter(4, sound, new(atomic.Int32))},
		"differs from golden":            {reversing, sound},
		"does not hold the job's cities": {device.Unchecked{Device: losing}},
	} {
		if _, err := Solve(t.Context(), in, devices, Options{Effort: golden.Fast}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelling := spy{Device: sound, after: func([]golden.Point) { cancel() }}
	if _, err := Solve(ctx, in, []device.Device{cancelling}, Options{Effort: golden.Fast}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancel", err)
	}
}

func TestUnlikeDevicesGetJobsThatAllCanTake(t *testing.T) {
	refused := false
	watch := func(d device.Device) device.Device {
		return spy{Device: d, before: func(job golden.Job) error {
			if len(job.Cities) > 100 || job.Validate(software(100, 12).Config().Golden()) != nil {
				refused = true
			}
			return nil
		}}
	}
	mustSolve(t, instance.Uniform(1000, 5), golden.Fast, watch(software(100, 16)), watch(software(5000, 12)))
	if refused {
		t.Error("a job was too large for one of the devices")
	}
}

// town returns uniform cities in a square of the given side, with its corner at x, y.
func town(cities int, side, x, y float64) *instance.Instance {
	in := instance.Uniform(cities, uint32(cities)).Raw()
	for i, p := range in.Cities {
		in.Cities[i] = instance.Point{X: x + p.X/instance.Side*side, Y: y + p.Y/instance.Side*side}
	}
	return in
}

// localLength leaves out the long edges between towns, which would hide any loss within them.
func localLength(in *instance.Instance, tour instance.Tour, longest float64) (length float64, longEdges int) {
	for i, city := range tour {
		if edge := in.Metric.Distance(in.Cities[city], in.Cities[tour[(i+1)%len(tour)]]); edge <= longest {
			length += edge
		} else {
			longEdges++
		}
	}
	return length, longEdges
}

func TestDenseTownsAreSolvedAtTheirOwnScale(t *testing.T) {
	d := software(1<<16, 16)
	for name, towns := range map[string][]*instance.Instance{
		"outlier":         {town(1000, 1, 0, 0), town(1, 1, 1e9, 1e9)},
		"nearer outlier":  {town(1000, 1, 0, 0), town(1, 1, 500, 0)},
		"outliers nested": {town(1000, 1, 0, 0), town(1, 1, -1e6, 0), town(1, 1, 0, 1e13)},
		"tiny":            {town(12, 1, 0, 0), town(1, 1, 1e9, 0)},
		"towns":           {town(500, 1, 0, 0), town(400, 1, 1e7, 0), town(300, 1, 0, -1e7), town(200, 1, 3e6, 4e6)},
	} {
		all, alone := &instance.Instance{Metric: instance.Euclidean}, 0.0
		for _, in := range towns {
			all.Cities = append(all.Cities, in.Cities...)
			alone += in.Length(mustSolve(t, in, golden.Good, d).Tour)
		}
		solution := mustSolve(t, all, golden.Good, d)
		length, longEdges := localLength(all, solution.Tour, 2)
		if !solution.Rescaled || solution.Split || longEdges != len(towns) || length > 1.03*alone {
			t.Errorf("%s: rescaled %v, split %v, %d long edges, length %.2f against %.2f alone",
				name, solution.Rescaled, solution.Split, longEdges, length, alone)
		}
	}
}

func TestACrowdedGridIsSplit(t *testing.T) {
	in := instance.Uniform(20000, 6)
	fine, coarse := mustSolve(t, in, golden.Fast, software(1<<16, 16)), mustSolve(t, in, golden.Fast, software(1<<16, 8))
	if ratio := in.Length(coarse.Tour) / in.Length(fine.Tour); !coarse.Split || ratio > 1.03 {
		t.Errorf("on 8 bits: split %v, and %.3f times as long", coarse.Split, ratio)
	}
}

func TestDuplicatesAreOneJob(t *testing.T) {
	in := instance.Uniform(50, 7)
	in.Cities = slices.Repeat(in.Cities, 20)
	if jobs := mustSolve(t, in, golden.Fast, software(1000, 16)).Jobs; jobs != 1 {
		t.Errorf("%d jobs", jobs)
	}
}

func TestAnyCitiesGiveATour(t *testing.T) {
	coordinate := rapid.Custom(func(t *rapid.T) float64 {
		return math.Ldexp(float64(rapid.IntRange(-4, 4).Draw(t, "digit")), rapid.IntRange(-1074, 990).Draw(t, "exponent"))
	})
	city := rapid.Custom(func(t *rapid.T) instance.Point {
		return instance.Point{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y")}
	})
	for seed := range 60 {
		in := &instance.Instance{Cities: rapid.SliceOfN(city, 1+5*seed, 300).Example(seed)}
		in.Cities = slices.Repeat(in.Cities, 1+seed%3*9)
		mustSolve(t, in, golden.Fast, software(16<<(seed%5), 8+seed%9))
	}
}

func TestProgressReachesTheEnd(t *testing.T) {
	var last int64
	_, err := Solve(t.Context(), instance.Uniform(1000, 8), []device.Device{software(64, 16), software(64, 16)}, Options{
		Effort: golden.Fast,
		Progress: func(_ string, done, total int64) {
			if done < last || total != 1000 {
				t.Errorf("%d of %d after %d", done, total, last)
			}
			last = done
		},
	})
	if err != nil || last != 1000 {
		t.Errorf("ended at %d: %v", last, err)
	}
}

func TestSettings(t *testing.T) {
	rounds, none := uint16(7), uint8(0)
	if got := (Options{Effort: golden.Fast, Rounds: &rounds}).Settings(5000); got.Rounds != 7 || !got.Refines() {
		t.Errorf("fast with rounds: %+v", got)
	}
	if got := (Options{Effort: golden.Best, Passes: &none, Seed: 3}).Settings(5000); got.Refines() || got.Seed != 3 {
		t.Errorf("best with no passes: %+v", got)
	}
}
