package tourmaline

import (
	"context"
	"errors"
	"fmt"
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

// Ends fixes the first point of a path, the last, or both, by their indices.
type Ends = instance.Ends

// Solution is a tour, with its length and what it took to find it.
type Solution struct {
	solver.Solution
	Length float64 // in the instance's own metric
}

// Solve finds a short tour of the points. The tour lists their indices.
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
	switch {
	case len(points) == 0:
		return Solution{}, InputError{errors.New("there are no points to visit")}
	case len(points) > instance.MaxCities:
		return Solution{}, InputError{fmt.Errorf("%d points are more than the limit of %d", len(points), instance.MaxCities)}
	}
	for i, p := range points {
		if !(math.Abs(p.X) <= instance.MaxCoordinate && math.Abs(p.Y) <= instance.MaxCoordinate) {
			return Solution{}, InputError{fmt.Errorf("point %d is (%g, %g), but coordinates must be numbers within ±%g", i, p.X, p.Y, instance.MaxCoordinate)}
		}
	}
	return SolveInstance(ctx, &instance.Instance{Cities: points, Metric: instance.Euclidean, Ends: ends}, options, devices...)
}

// SolveInstance is [Solve] for an instance with a metric and ends of its own, such as host/cityfile reads.
func SolveInstance(ctx context.Context, in *instance.Instance, options Options, devices ...device.Device) (Solution, error) {
	if err := in.ValidateEnds(); err != nil {
		return Solution{}, InputError{err}
	}
	if len(devices) == 0 {
		design, err := size(boards.Default, GenerateOptions{})
		if err != nil {
			return Solution{}, err
		}
		devices = Software(design.Core, 0)
	}
	var err error
	if options.Effort, err = effortFor(devices, options.Effort); err != nil {
		return Solution{}, InputError{err}
	}
	solution, err := solver.Solve(ctx, in, devices, options)
	if err != nil {
		return Solution{Solution: solution}, err
	}
	return Solution{Solution: solution, Length: in.Length(solution.Tour)}, nil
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
