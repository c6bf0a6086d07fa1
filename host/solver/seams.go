package solver

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/tile"
)

// seamReach is the most cities on each side of a seam that are solved again.
const seamReach = 256

// borderPass numbers the tile pass that mends seams, so that it cuts and kicks unlike those that may follow.
const borderPass = -1

// mendSeams shortens the order where its pieces meet. order is the pieces, joined.
func (s *solver) mendSeams(ctx context.Context, p problem, order []int, pieces [][]int) error {
	if err := s.mendJoints(ctx, p, order, pieces); err != nil {
		return err
	}
	if s.pool.whyNoPaths() != nil || !s.SettingsOn(s.pool.config, len(order)).Refines() {
		return nil
	}
	return s.mendBorders(ctx, p, order, pieces)
}

// mendBorders makes a pass over the tiles that hold cities of several pieces, which no job has seen together.
func (s *solver) mendBorders(ctx context.Context, p problem, order []int, pieces [][]int) error {
	points, path := p.points, order
	if p.anchors != nil {
		points, path = slices.Concat(points, p.anchors[:]), slices.Concat([]int{len(order)}, order, []int{len(order) + 1})
	}
	ring := tile.NewRing(points, path, func(a, b int) float64 { return instance.Euclidean.Distance(points[a], points[b]) })
	if p.anchors != nil {
		ring.Open()
	}
	pieceOf := make([]int32, len(points))
	for i, piece := range pieces {
		for _, point := range piece {
			pieceOf[point] = int32(i)
		}
	}
	t := &tiling{solver: s, rings: []*tile.Ring{ring}, only: func(t *tile.Tile) bool {
		for i := range t.Size() {
			if pieceOf[t.City(i)] != pieceOf[t.City(0)] {
				return true
			}
		}
		return false
	}}
	if _, err := t.pass(ctx, borderPass, true, func(int, int) { s.advance(p, 0) }); err != nil {
		return err
	}
	if path = ring.Order(); p.anchors != nil {
		path = path[1:]
	}
	copy(order, path)
	return nil
}

// mendJoints solves the stretch round each joint between two pieces as a job of its own, and keeps it if it is
// shorter. No stretch touches another or its anchors, so they may run at once.
func (s *solver) mendJoints(ctx context.Context, p problem, order []int, pieces [][]int) error {
	reach := func(piece []int) int { return min((len(piece)-1)/2, seamReach, s.pool.least.Capacity/2) }
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(s.pool.size + 1)
	seam := 0
	for i, piece := range pieces[:len(pieces)-1] {
		seam += len(piece)
		start, end := seam-reach(piece), seam+reach(pieces[i+1])
		if start == seam || end == seam {
			continue
		}
		group.Go(func() error {
			stretch, anchors := order[start:end], [2]instance.Point{p.points[order[start-1]], p.points[order[end]]}
			points := pick(p.points, stretch)
			again, err := s.runJob(ctx, problem{points: points, anchors: &anchors, auxiliary: true})
			if err == nil && pathLength(anchors, pick(points, again)) < pathLength(anchors, points) {
				copy(stretch, pick(stretch, again))
			}
			return err
		})
	}
	return group.Wait()
}

func pathLength(anchors [2]instance.Point, points []instance.Point) (length float64) {
	from := anchors[0]
	for _, to := range points {
		length += instance.Euclidean.Distance(from, to)
		from = to
	}
	return length + instance.Euclidean.Distance(from, anchors[1])
}
