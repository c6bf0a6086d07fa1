package solver

import (
	"context"
	"errors"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/internal/tile"
)

const tileRounds = 240

var errBrokenPath = errors.New("the path that came back for a tile has lost a city or a fixed edge")

// piece is a tile with the seed of its job.
type piece struct {
	*tile.Tile
	seed uint32
}

var blankCities [tileCities]golden.Point

// shape returns a job that takes as much room as the piece's will.
func (p piece) shape() golden.Job {
	return golden.Job{Cities: blankCities[:p.Size()-2], Anchors: new(golden.Anchors), Path: new(golden.Path)}
}

// job returns the piece's path on a grid of its own, with its ends as the anchors.
func (t *tiling) job(p piece) golden.Job {
	points, fixed := p.Path(t.isTurned)
	cells := grid.Over(grid.Bounds(points), t.pool.least.CoordBits).Cells(points)
	// Settling half of the cities leaves more of the rounds for kicks. A search tries both edges of its city, so each edge
	// is still tried.
	return golden.Job{
		Cities: cells[1 : len(cells)-1], Anchors: &golden.Anchors{Before: cells[0], After: cells[len(cells)-1]},
		Settings: golden.Settings{Seed: p.seed, Rounds: roundsFor(len(cells)), Passes: 1},
		Path:     &golden.Path{Fixed: fixed, Settled: allButEvery(2, len(cells)-2, p.seed)},
	}
}

// refine has a device work on some tiles, which fit one request.
func (t *tiling) refine(ctx context.Context, pieces []piece, isShaken bool) error {
	jobs := make([]golden.Job, len(pieces))
	for i, p := range pieces {
		jobs[i] = t.job(p)
	}
	solve := t.reorder
	if isShaken {
		solve = t.shakeAndReorder
	}
	orders, err := solve(ctx, jobs)
	if err != nil {
		return err
	}
	for i, inner := range orders {
		order := make([]int, 1, pieces[i].Size())
		for _, city := range inner {
			order = append(order, city+1)
		}
		if !pieces[i].Answer(append(order, len(order))) {
			return errBrokenPath
		}
	}
	return nil
}

// reorder runs path jobs as one request, and returns the indices of each one's cities in their new order.
func (t *tiling) reorder(ctx context.Context, jobs []golden.Job) ([][]int, error) {
	answers, err := t.run(ctx, jobs, nil)
	if err != nil {
		return nil, err
	}
	orders := make([][]int, len(jobs))
	for i, answer := range answers {
		if answer.Order == nil {
			return nil, device.ErrIgnoresPaths
		} else if len(answer.Order) != len(jobs[i].Cities) || !isPermutation(answer.Order) {
			return nil, errBrokenPath
		}
		orders[i] = answer.Order
	}
	return orders, nil
}

// allButEvery marks all the cities but each nth. The draw says which is the first of those.
func allButEvery(n, cities int, draw uint32) []bool {
	marks := slices.Repeat([]bool{true}, cities)
	for i := int(uint64(draw) * uint64(n) >> 32); i < cities; i += n {
		marks[i] = false
	}
	return marks
}

// roundsFor gives a small tile up to four times the rounds. They are cheap, and one poor edge costs it much.
func roundsFor(cities int) uint16 {
	return uint16(min(max(tileRounds*tileCities/2/cities, tileRounds), 4*tileRounds))
}

func isPermutation(order []int) bool {
	isSeen := make([]bool, len(order))
	return !slices.ContainsFunc(order, func(i int) bool {
		if i < 0 || i >= len(order) || isSeen[i] {
			return true
		}
		isSeen[i] = true
		return false
	})
}
