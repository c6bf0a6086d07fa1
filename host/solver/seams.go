package solver

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// seamReach is the most cities on each side of a seam that are solved again.
const seamReach = 256

// mendSeams solves the stretch round each joint between two pieces as a job of its own, and keeps it if it is
// shorter. order is the pieces, joined. No stretch touches another or its anchors, so they may run at once.
func (s *solver) mendSeams(ctx context.Context, p problem, order []int, pieces [][]int) error {
	reach := func(piece []int) int { return min((len(piece)-1)/2, seamReach, s.pool.capacity/2) }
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
