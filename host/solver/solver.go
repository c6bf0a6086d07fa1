// Package solver finds the tour of an instance with one or more devices.
//
// Most instances are one job. One that the devices cannot hold, or that the grid cannot resolve, is divided into
// pieces. A job puts the pieces' centres in order, and each piece is then an anchored path on a grid of its own.
// The host does no routing itself: even the seams between pieces are mended by further jobs.
package solver

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Options are the run-time choices of a solve.
type Options struct {
	Effort    golden.Effort
	Seed      uint32
	PinEnds   bool
	Rounds    *uint16                      // in place of the effort's
	Passes    *uint8                       // in place of the effort's
	Centroids *[golden.Ways]instance.Point // first centroids of the top split, in the instance's coordinates

	Progress device.Progress // may be nil; calls do not overlap
	Log      hclog.Logger    // may be nil
}

// Settings returns those of a job of so many cities.
// If only one of Rounds and Passes is set and the effort does not refine, the other is that of effort good.
func (o Options) Settings(cities int) golden.Settings {
	settings := o.Effort.Settings(cities)
	settings.Seed, settings.PinEnds = o.Seed, o.PinEnds
	if !settings.Refines() && (o.Rounds != nil || o.Passes != nil) {
		good := golden.Good.Settings(cities)
		settings.Rounds, settings.Passes = good.Rounds, good.Passes
	}
	settings.Rounds, settings.Passes = *cmp.Or(o.Rounds, &settings.Rounds), *cmp.Or(o.Passes, &settings.Passes)
	return settings
}

// Solution is a tour, and what it took to find it.
type Solution struct {
	Tour instance.Tour
	device.Tally
	Split    bool          // the instance was too large for a device, or too crowded for its grid
	Rescaled bool          // dense groups of cities were solved at their own scale
	Elapsed  time.Duration // simulation or link time, without building
}

// Solve finds a closed tour that starts at the first city. The jobs go to whichever device is free, and those of a
// device that fails go to the others. With devices of one configuration, the tour does not depend on their number.
func Solve(ctx context.Context, in *instance.Instance, devices []device.Device, options Options) (Solution, error) {
	if len(in.Cities) == 0 || len(devices) == 0 {
		return Solution{}, errors.New("a solve needs a city and a device")
	}
	options.Log = cmp.Or(options.Log, hclog.NewNullLogger())
	s := &solver{Options: options, pool: newPool(devices, options.Log), cities: len(in.Cities)}
	tour, err := s.route(ctx, options.whole(in))
	if err == nil {
		first := slices.Index(tour, 0)
		s.solution.Tour = slices.Concat(tour[first:], tour[:first])
	}
	return s.solution, err
}

func (o Options) whole(in *instance.Instance) problem {
	whole := problem{points: in.Flatten(in.Cities)}
	if o.Centroids != nil {
		whole.centroids = in.Flatten(o.Centroids[:])
	}
	return whole
}

type solver struct {
	Options
	pool   *pool
	cities int

	mutex    sync.Mutex // guards what follows
	solution Solution
	routed   int // cities of the instance
}

// problem is a closed tour or an anchored path, in the plane.
type problem struct {
	points    []instance.Point
	anchors   *[2]instance.Point // before and after; nil for a closed tour
	centroids []instance.Point   // nil to seed on the device
	auxiliary bool               // the points are not cities that wait for their place in the tour
}

// route returns the indices of the problem's points in visiting order.
// It ends because there are fewer pieces than points, and each piece is smaller than the whole.
func (s *solver) route(ctx context.Context, p problem) ([]int, error) {
	groups, crowded := denseGroups(p.points, s.pool.coordBits)
	if groups != nil {
		s.record(func(solution *Solution) { solution.Rescaled = true })
		pieces, err := s.routePieces(ctx, p, withLoners(groups, len(p.points)))
		return slices.Concat(pieces...), err
	}
	if !crowded && len(p.points) <= s.pool.capacity {
		return s.runJob(ctx, p)
	}
	s.record(func(solution *Solution) { solution.Split = true })
	pieces, err := s.split(ctx, p)
	if err != nil {
		return nil, err
	}
	if pieces, err = s.routePieces(ctx, p, pieces); err != nil {
		return nil, err
	}
	order := slices.Concat(pieces...)
	return order, s.mendSeams(ctx, p, order, pieces)
}

// routePieces returns the pieces in visiting order, each as a path from the piece before it to the piece after it.
func (s *solver) routePieces(ctx context.Context, p problem, pieces [][]int) ([][]int, error) {
	centres := problem{points: make([]instance.Point, len(pieces)), anchors: p.anchors, auxiliary: true}
	for i, piece := range pieces {
		centres.points[i] = centre(p.points, piece)
	}
	order, err := s.route(ctx, centres)
	if err != nil {
		return nil, err
	}
	pieces = pick(pieces, order)

	anchors := anchorsOf(p, pieces)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(s.pool.size + 1) // one more, so that a job is ready when a device falls idle
	for i, piece := range pieces {
		if len(piece) == 1 {
			s.advance(p, 1)
			continue
		}
		group.Go(func() error {
			order, err := s.route(ctx, problem{points: pick(p.points, piece), anchors: &anchors[i], auxiliary: p.auxiliary})
			pieces[i] = pick(piece, order)
			return err
		})
	}
	return pieces, group.Wait()
}

// runJob solves a problem that fits a device.
func (s *solver) runJob(ctx context.Context, p problem) ([]int, error) {
	job := s.job(p, s.pool.coordBits)
	var progress device.Progress
	if len(p.points) == s.cities && !p.auxiliary {
		progress = s.Progress
	}
	result, err := s.pool.solve(ctx, job, progress)
	s.record(func(solution *Solution) {
		solution.Add(result)
		solution.Elapsed += result.Elapsed
	})
	if err != nil {
		return nil, err
	}
	if progress == nil {
		s.advance(p, len(p.points))
	}
	return grid.Order(job.Cities, result.Tour)
}

// job scales a problem to the full grid.
func (o Options) job(p problem, coordBits int) golden.Job {
	box := grid.Bounds(p.points)
	var before, after instance.Point
	if p.anchors != nil {
		before, after = drawNear(box, p.anchors[0]), drawNear(box, p.anchors[1])
		box = box.With(before).With(after)
	}
	g := grid.Over(box, coordBits)
	job := golden.Job{Cities: g.Cells(p.points), Settings: o.Settings(len(p.points))}
	if p.anchors != nil {
		job.Anchors = &golden.Anchors{Before: g.Cell(before), After: g.Cell(after)}
	}
	if p.centroids != nil {
		job.Centroids = (*[golden.Ways]golden.Point)(g.Cells(p.centroids))
	}
	return job
}

func (s *solver) record(change func(*Solution)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change(&s.solution)
}

// advance reports that more of a problem's points are in their places.
func (s *solver) advance(p problem, points int) {
	if s.Progress == nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !p.auxiliary {
		s.routed += points
	}
	s.Progress("solving pieces", int64(s.routed), int64(s.cities))
}

func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}
