package regress

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/degenerate"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// SmallCore has every block of the core, in sizes that even Icarus gets through quickly.
func SmallCore() protocol.Config {
	return protocol.Config{
		Capacity: 256, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 5, Engines: 1, Clusters: 32,
		Refiners: 1, Refiner: golden.Chain, Window: 32,
	}
}

// Instance returns the case of solving an instance, split if need be.
func Instance(name string, in *instance.Instance, options solver.Options) Case {
	options.NoFinish = true // it would put no device to the test
	return Case{Name: name, Run: func(ctx context.Context, d device.Device) error {
		solution, err := solver.Solve(ctx, in, []device.Device{d}, options)
		if err != nil {
			return err
		}
		return in.Check(solution.Tour)
	}}
}

// Quick returns Corners with only a few rounds of refinement, unless the options set their own,
// and then a small job at each of the slower efforts in full.
func Quick(config protocol.Config, efforts []solver.Options) []Case {
	brief, few := slices.Clone(efforts), uint16(4)
	if config.Refiner == golden.Chain {
		few = 200 // about a kick in a small window
	}
	for i, options := range brief {
		if options.Rounds == nil && options.Settings(1).Refines() {
			brief[i].Rounds = &few
		}
	}
	cases := Corners(config, brief)
	for _, effort := range []golden.Effort{golden.Paper, golden.Good, golden.Best} {
		s := suite{config, efforts[0]}
		if s.options.Effort = effort; config.Refiners > 0 || !effort.Settings(1).Refines() {
			inFull := s.job("in full", uniform(26, config))
			inFull.Long = true
			cases = append(cases, inFull)
		}
	}
	return cases
}

// Corners returns the degenerate inputs, and a case for each feature of the core and of the host's splitting,
// at each of the efforts.
func Corners(config protocol.Config, efforts []solver.Options) (cases []Case) {
	for _, options := range efforts {
		cases = append(cases, suite{config, options}.corners()...)
	}
	if s := (suite{config, solver.Options{Effort: golden.Good}}); config.Refiners == 0 {
		cases = append(cases, s.refusal("no refinement", golden.ErrNoRefinement, s.build(uniform(6, config))))
	}
	return cases
}

// someCities is the size of the cases of features: more than a window of the small core.
const someCities = 40

// suite makes the cases of one effort.
type suite struct {
	config  protocol.Config
	options solver.Options
}

func (s suite) corners() []Case {
	config := s.config
	var cases []Case
	for _, set := range degenerate.Sets(config.CoordBits, config.Capacity) {
		cases = append(cases, s.job(set.Name, set.Cities))
	}
	top := uint16(1<<config.CoordBits - 1)
	some := uniform(min(someCities, config.Capacity), config)
	anchors := &golden.Anchors{Before: golden.Point{Y: top}, After: golden.Point{X: top, Y: top / 3}}
	anchored := func(job *golden.Job) { job.Anchors = anchors }
	stalled := s.job("stalls", some, anchored)
	stalled.Stall = 0.6
	earlier := s.job("version 1 request", some[:min(len(some), 12)], anchored)
	earlier.Version1 = true

	cases = append(cases,
		s.job("full pool", uniform(config.Capacity, config)),
		s.refusal("over capacity", packet.ErrOverCapacity, s.build(uniform(config.Capacity+1, config))),
		s.job("path of one city", some[:1], anchored),
		s.job("path", some, anchored),
		s.job("pinned ends", some, func(job *golden.Job) { job.PinEnds = true }),
		s.job("given centroids", some, func(job *golden.Job) { job.Centroids = (*[golden.Ways]golden.Point)(some) }),
		stalled,
		earlier,
		s.split(),
		Instance(s.name("far outlier"), withOutlier(instance.Uniform(15, 1)), s.options),
	)
	if s.options.Settings(1).Refines() || config.Refiners == 0 {
		cases = append(cases, s.paths()...)
	}
	return append(cases, s.batches()...)
}

func (s suite) name(of string) string { return fmt.Sprintf("%s/%s", s.options.Effort, of) }

func (s suite) build(cities []golden.Point) golden.Job {
	return golden.Job{Cities: cities, Settings: s.options.SettingsOn(s.config.Golden(), len(cities))}
}

func (s suite) job(name string, cities []golden.Point, changes ...func(*golden.Job)) Case {
	job := s.build(cities[:min(len(cities), s.config.Capacity)])
	for _, change := range changes {
		change(&job)
	}
	return s.request(name, job)
}

// refusal expects the core to refuse a job, and then to solve the next.
func (s suite) refusal(name string, want error, job golden.Job) Case {
	return Case{Name: s.name(name), Run: func(ctx context.Context, d device.Device) error {
		if _, err := d.Solve(ctx, job, nil); !errors.Is(err, want) {
			return fmt.Errorf("expected the refusal %q, but got: %v", want, err)
		}
		_, err := d.Solve(ctx, golden.Job{Cities: job.Cities[:6]}, nil)
		return err
	}}
}

// split tells the host that the core is smaller than it is, so that the case is as quick on any core.
func (s suite) split() Case {
	const capacity = 16
	in := instance.Uniform(3*capacity, 1)
	return Case{Name: s.name("split"), Run: func(ctx context.Context, d device.Device) error {
		return Instance("", in, s.options).Run(ctx, device.Unchecked{Device: shrunk{d, capacity}}) // d does the checking
	}}
}

type shrunk struct {
	device.Device
	capacity int
}

func (s shrunk) Config() protocol.Config {
	config := s.Device.Config()
	config.Capacity = s.capacity
	return config
}

func uniform(cities int, config protocol.Config) []golden.Point {
	square := grid.Box{Max: instance.Point{X: instance.Side, Y: instance.Side}}
	return grid.Over(square, config.CoordBits).Cells(instance.Uniform(cities, uint32(cities)).Cities)
}

func withOutlier(in *instance.Instance) *instance.Instance {
	in.Cities = append(in.Cities, instance.Point{X: math.Pow(instance.Side, 2)})
	return in
}
