package solver

import (
	"context"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// split takes a step of the core's own recursion, and more steps on the parts that are still too large.
func (s *solver) split(ctx context.Context, p problem) ([][]int, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	parts, err := splitOnce(s.pool.config, s.job(p, s.pool.config, s.pool.least.CoordBits))
	if err != nil {
		return nil, err
	}
	var pieces [][]int
	for _, part := range parts {
		if len(part) <= s.pool.least.Capacity {
			pieces = append(pieces, part)
			continue
		}
		sub := problem{points: pick(p.points, part)}
		if groups, _ := denseGroups(sub.points, s.pool.least.CoordBits); groups != nil {
			pieces = append(pieces, part) // k-means cannot see into these, so route takes the part as it is
			continue
		}
		smaller, err := s.split(ctx, sub)
		if err != nil {
			return nil, err
		}
		for _, piece := range smaller {
			pieces = append(pieces, pick(part, piece))
		}
	}
	return pieces, nil
}

// Clusters returns the cities of each cluster of the recursion's first split.
func Clusters(in *instance.Instance, config golden.Config, options Options) ([][]int, error) {
	return splitOnce(config, options.job(options.whole(in), config, config.CoordBits))
}

// splitOnce returns the indices of a job's cities in each part.
func splitOnce(config golden.Config, job golden.Job) ([][]int, error) {
	parts, err := golden.Split(config, job)
	if err != nil {
		return nil, err
	}
	cells := make([]golden.Point, 0, len(job.Cities))
	for _, part := range parts {
		cells = append(cells, part.Cities...)
	}
	order, err := grid.Order(job.Cities, cells)
	if err != nil {
		return nil, err
	}
	clusters := make([][]int, len(parts))
	for i, part := range parts {
		clusters[i], order = slices.Clip(order[:len(part.Cities)]), order[len(part.Cities):]
	}
	return clusters, nil
}
