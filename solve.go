package tourmaline

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Point is a place in the plane, in any unit.
type Point = instance.Point

// Options are the choices of a solve, and their zero value works. Without an Effort it is good, or fast if a device
// has no refiners.
type Options = solver.Options

// Status is how a whole solve stands, for Options.Watch.
type Status = solver.Status

// Ends fixes the first point of a path, the last, or both, by their indices.
type Ends = instance.Ends

// Solution is a tour, with its length and what it took to find it.
type Solution struct {
	solver.Solution
	Length float64 // in the instance's own metric
}

// Solve finds a short tour of the points. The tour lists their indices. If ctx ends once there is a tour, it returns
// the best so far as CutShort, and no error.
//
// Without devices it runs in software, and gives the tour of the default board. Packages host/simulated and host/link
// make devices of simulators and boards. Each of their tours is compared with the software's, and one that differs is a
// [device.ErrMismatch], unless the device is wrapped in [device.Unchecked].
func Solve(ctx context.Context, points []Point, options Options, devices ...device.Device) (Solution, error) {
	return solvePoints(ctx, points, Ends{}, options, devices)
}

// SolvePath is [Solve] for an open path, which does not return to its first point. It chooses the ends that are nil.
func SolvePath(ctx context.Context, points []Point, ends Ends, options Options, devices ...device.Device) (Solution, error) {
	ends.Open = true
	return solvePoints(ctx, points, ends, options, devices)
}

func solvePoints(ctx context.Context, points []Point, ends Ends, options Options, devices []device.Device) (Solution, error) {
	in, err := instanceOf(points, ends)
	if err != nil {
		return Solution{}, err
	}
	return SolveInstance(ctx, in, options, devices...)
}

func instanceOf(points []Point, ends Ends) (*instance.Instance, error) {
	switch {
	case len(points) == 0:
		return nil, InputError{errors.New("there are no points to visit")}
	case len(points) > instance.MaxCities:
		return nil, InputError{fmt.Errorf("%d points are more than the limit of %d", len(points), instance.MaxCities)}
	}
	for i, p := range points {
		if !(math.Abs(p.X) <= instance.MaxCoordinate && math.Abs(p.Y) <= instance.MaxCoordinate) {
			return nil, InputError{fmt.Errorf("point %d is (%g, %g), but coordinates must be numbers within ±%g",
				i, p.X, p.Y, instance.MaxCoordinate)}
		}
	}
	return &instance.Instance{Cities: points, Metric: instance.Euclidean, Ends: ends}, nil
}

// SolveInstance is [Solve] for an instance with a metric and ends of its own, such as host/cityfile reads.
func SolveInstance(ctx context.Context, in *instance.Instance, options Options, devices ...device.Device) (Solution, error) {
	devices, err := prepare(&options, devices)
	if err != nil {
		return Solution{}, err
	}
	return measured(solver.Solve(ctx, in, devices, options))
}

// SolveMany solves instances side by side, and yields their solutions in order. Each has the tour that it would get alone.
// The jobs go in batches to the devices that take them, and software uses all cores. [Instances] makes the sequence
// from points, and host/cityfile from a file.
//
// A bad instance gives an error in its place, and the others go on. The sequence ends early, with the cause, only if ctx
// ends or every device has failed. Memory does not grow with the number of instances; [solver.SolveMany] says how they
// are read.
func SolveMany(
	ctx context.Context, instances iter.Seq2[*instance.Instance, error], options Options, devices ...device.Device,
) iter.Seq2[Solution, error] {
	return func(yield func(Solution, error) bool) {
		options := options
		devices, err := prepare(&options, devices)
		if err != nil {
			yield(Solution{}, err)
			return
		}
		for solution, err := range solver.SolveMany(ctx, instances, devices, options) {
			if !yield(measured(solution, err)) {
				return
			}
		}
	}
}

// Instances makes each set of points the instance of a closed tour, for [SolveMany].
func Instances(sets iter.Seq[[]Point]) iter.Seq2[*instance.Instance, error] {
	return func(yield func(*instance.Instance, error) bool) {
		for points := range sets {
			if !yield(instanceOf(points, Ends{})) {
				return
			}
		}
	}
}

// prepare fills in the default devices and effort.
func prepare(options *Options, devices []device.Device) (_ []device.Device, err error) {
	if len(devices) == 0 {
		design, err := size(boards.Default, GenerateOptions{})
		if err != nil {
			return nil, err
		}
		devices = Software(design.Core, options.Workers)
	}
	if options.Effort, err = effortFor(devices, options.Effort); err != nil {
		return nil, InputError{err}
	}
	return devices, nil
}

func measured(solution solver.Solution, err error) (Solution, error) {
	if refusal := (solver.Refusal{}); errors.As(err, &refusal) {
		err = InputError{refusal.Err}
	}
	if err != nil {
		return Solution{Solution: solution}, err
	}
	return Solution{Solution: solution, Length: solution.Instance.Length(solution.Tour)}, nil
}

func effortFor(devices []device.Device, asked golden.Effort) (golden.Effort, error) {
	switch {
	case asked != "":
		return golden.ParseEffort(string(asked))
	case slices.ContainsFunc(devices, func(d device.Device) bool { return d.Config().Refiners == 0 }):
		return golden.Fast, nil
	}
	return golden.Good, nil
}

// Software returns devices that give a core's tours on so many of the host's processors, or on all for 0.
func Software(core protocol.Config, workers int) []device.Device {
	software := device.Golden{Core: core, Workers: workers}
	if workers > 0 {
		return []device.Device{software}
	}
	// A second job of a split instance uses the processors that the first one's top levels leave idle.
	return []device.Device{software, software}
}
