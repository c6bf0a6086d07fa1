// Package solver finds the tour of an instance with one or more devices.
//
// Most instances are one job. One that the devices cannot hold, or that the grid cannot resolve, is divided into
// pieces. A job puts the pieces' centres in order, and each piece is then an anchored path on a grid of its own.
// In the plane the host does no routing itself: even the seams between pieces are mended by further jobs, and for an
// open path it only chooses the ends. What the core cannot measure, the globe and matrices, is finished on the host.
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
	"github.com/tourmaline-hdl/tourmaline/host/finish"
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
	NoFinish  bool                         // keep the devices' tour, also where they could not measure it truly
	Workers   int                          // goroutines of the finishing search; 0 for one on each core

	Progress device.Progress // may be nil; calls do not overlap
	Log      hclog.Logger    // may be nil
}

// Settings is SettingsFor the annealing refiner.
func (o Options) Settings(cities int) golden.Settings { return o.SettingsFor(golden.Anneal, cities) }

// SettingsFor returns those of a job of so many cities, on a core with the given refiner.
// If only one of Rounds and Passes is set and the effort does not refine, the other is that of effort good.
func (o Options) SettingsFor(refiner golden.Refiner, cities int) golden.Settings {
	settings := o.Effort.SettingsFor(refiner, cities)
	settings.Seed, settings.PinEnds = o.Seed, o.PinEnds
	if !settings.Refines() && (o.Rounds != nil || o.Passes != nil) {
		good := golden.Good.SettingsFor(refiner, cities)
		settings.Rounds, settings.Passes = good.Rounds, good.Passes
	}
	settings.Rounds, settings.Passes = *cmp.Or(o.Rounds, &settings.Rounds), *cmp.Or(o.Passes, &settings.Passes)
	return settings
}

// Solution is a tour, and what it took to find it.
type Solution struct {
	Tour instance.Tour
	device.Tally
	Sent     int           // points in all jobs together
	Split    bool          // the instance was too large for a device, or too crowded for its grid
	Rescaled bool          // dense groups of cities were solved at their own scale
	Elapsed  time.Duration // simulation or link time, without building
	OnLink   time.Duration // the part of Elapsed in which jobs or tours were crossing links to boards
	Finish   *Finish       // nil unless the host's finishing search ran
}

// Solve finds a tour with the instance's ends. A closed tour starts at the first city, unless they name another.
// The jobs go to whichever device is free, and those of a device that fails go to the others. With devices of one
// configuration, the tour does not depend on their number. An instance without coordinates needs no device.
func Solve(ctx context.Context, in *instance.Instance, devices []device.Device, options Options) (Solution, error) {
	if len(in.Cities) == 0 || len(devices) == 0 && !in.Unplaced {
		return Solution{}, errors.New("a solve needs a city and a device")
	}
	if err := in.ValidateEnds(); err != nil {
		return Solution{}, err
	}
	options.Log = cmp.Or(options.Log, hclog.NewNullLogger())
	s := &solver{Options: options}
	tour, err := s.firstTourOfPlaces(ctx, in, devices)
	if err == nil {
		tour = in.WithFixedEdges(tour)
	}
	if err == nil && !in.Metric.InPlane() && (in.Unplaced || !options.NoFinish) {
		tour, err = s.finish(ctx, in, tour)
	}
	if err != nil {
		return s.solution, err
	}
	if !in.IsOpen() {
		tour = startingAt(tour, slices.Index(tour, *cmp.Or(in.Ends.Start, new(int))))
	}
	s.solution.Tour = tour
	return s.solution, nil
}

func (s *solver) firstTour(ctx context.Context, in *instance.Instance, devices []device.Device) (instance.Tour, error) {
	if in.Unplaced {
		return finish.NearestNeighbour(ctx, in)
	}
	s.pool = newPool(devices, s.Log)
	switch {
	case in.Batches != nil:
		return s.routeBatches(ctx, in)
	case in.IsOpen():
		return s.routeOpen(ctx, in)
	}
	return s.routeAfresh(ctx, s.whole(in))
}

// startingAt returns a closed tour as it is read from one of its places.
func startingAt(tour []int, place int) []int { return slices.Concat(tour[place:], tour[:place]) }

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
	cities int // of the problem that progress is reported for

	mutex    sync.Mutex // guards what follows
	solution Solution
	routed   int // of those cities
}

// problem is a closed tour or an anchored path, in the plane.
type problem struct {
	points    []instance.Point
	anchors   *[2]instance.Point // before and after; nil for a closed tour
	centroids []instance.Point   // nil to seed on the device
	auxiliary bool               // the points are not cities that wait for their place in the tour
}

// routeAfresh is route for a problem that is no piece of another.
func (s *solver) routeAfresh(ctx context.Context, p problem) ([]int, error) {
	s.cities, s.routed = len(p.points), 0
	return s.route(ctx, p)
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
	job := s.job(p, s.pool.config.Refiner, s.pool.coordBits)
	var progress device.Progress
	if len(p.points) == s.cities && !p.auxiliary {
		progress = s.Progress
	}
	result, err := s.pool.solve(ctx, job, progress)
	s.record(func(solution *Solution) {
		solution.Add(result)
		solution.Sent += len(p.points)
		solution.Elapsed += result.Elapsed
		solution.OnLink += result.OnLink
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
func (o Options) job(p problem, refiner golden.Refiner, coordBits int) golden.Job {
	box := grid.Bounds(p.points)
	var before, after instance.Point
	if p.anchors != nil {
		before, after = drawNear(box, p.anchors[0]), drawNear(box, p.anchors[1])
		box = box.With(before).With(after)
	}
	g := grid.Over(box, coordBits)
	job := golden.Job{Cities: g.Cells(p.points), Settings: o.SettingsFor(refiner, len(p.points))}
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
