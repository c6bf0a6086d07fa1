package solver

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// problem is a closed tour or an anchored path, in the plane.
type problem struct {
	points    []instance.Point
	anchors   *[2]instance.Point // before and after; nil for a closed tour
	centroids []instance.Point   // nil to seed on the device
	auxiliary bool               // the points are not cities that wait for their place in the tour
}

func (o Options) whole(in *instance.Instance) problem {
	whole := problem{points: in.Flatten(in.Cities)}
	if o.Centroids != nil {
		whole.centroids = in.Flatten(o.Centroids[:])
	}
	return whole
}

// routeAfresh is route for a problem that is no piece of another.
func (s *solver) routeAfresh(ctx context.Context, p problem) ([]int, error) {
	s.cities, s.routed = len(p.points), 0
	return s.route(ctx, p)
}

// route returns the indices of the problem's points in visiting order.
// It ends because there are fewer pieces than points, and each piece is smaller than the whole.
func (s *solver) route(ctx context.Context, p problem) ([]int, error) {
	groups, crowded := denseGroups(p.points, s.pool.least.CoordBits)
	if groups != nil {
		s.record(func(solution *Solution) { solution.Rescaled = true })
		pieces, err := s.routePieces(ctx, p, withLoners(groups, len(p.points)))
		return slices.Concat(pieces...), err
	}
	if !crowded && len(p.points) <= s.pool.least.Capacity {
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
	job := s.job(p, s.pool.config, s.pool.least.CoordBits)
	var progress device.Progress
	if len(p.points) == s.cities && !p.auxiliary {
		progress = s.Progress
	}
	answers, err := s.run(ctx, []golden.Job{job}, progress)
	if err != nil {
		return nil, err
	}
	if progress == nil {
		s.advance(p, len(p.points))
	}
	return grid.Order(job.Cities, answers[0].Tour)
}

// job scales a problem to the full grid.
func (o Options) job(p problem, config golden.Config, coordBits int) golden.Job {
	box := grid.Bounds(p.points)
	var before, after instance.Point
	if p.anchors != nil {
		before, after = drawNear(box, p.anchors[0]), drawNear(box, p.anchors[1])
		box = box.With(before).With(after)
	}
	g := grid.Over(box, coordBits)
	job := golden.Job{Cities: g.Cells(p.points), Settings: o.SettingsOn(config, len(p.points))}
	if p.anchors != nil {
		job.Anchors = &golden.Anchors{Before: g.Cell(before), After: g.Cell(after)}
	}
	if p.centroids != nil {
		job.Centroids = (*[golden.Ways]golden.Point)(g.Cells(p.centroids))
	}
	return job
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
