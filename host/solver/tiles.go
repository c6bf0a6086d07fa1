package solver

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/tile"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

const (
	tileCities = 1024 // larger tiles gain no more for their time, and keep fewer refiners busy
	tileRounds = 240
	tileTurn   = 0.7 // radians from one pass to the next
	leastTile  = 4   // a path of fewer cities has only one order
)

// tiling makes tile passes over one tour, or over the several paths of a drill file.
type tiling struct {
	*solver
	rings    []*tile.Ring
	isTurned bool                  // devices may see the plane turned
	only     func(*tile.Tile) bool // the tiles to refine; nil for all

	cuts []*tile.Cut // for the next pass, if they were made beside the last
}

// tiles returns how many tiles a ring is cut into. An even number keeps two cores or refiners busy to the end.
func (t *tiling) tiles(ring *tile.Ring) int {
	most := min(tileCities, t.pool.least.Window, t.pool.least.Capacity*packet.MarkedCities/(packet.MarkedCities+1))
	if ring.Size() <= min(most, tileCities/2) {
		return 1
	}
	return 2 * ((ring.Size() + 2*most - 1) / (2 * most))
}

func (t *tiling) cut(pass int) []*tile.Cut {
	cuts := make([]*tile.Cut, len(t.rings))
	for i, ring := range t.rings {
		cuts[i] = ring.Cut(t.tiles(ring), tileTurn*float64(pass))
	}
	return cuts
}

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

// pass makes the pass of that number, and returns by how much the rings are shorter. After an error they are unchanged.
//
// The host's work hides behind that of the devices: while they refine one request, it writes the next, reads the
// answers to the last, and cuts the plane for the next pass.
func (t *tiling) pass(ctx context.Context, number int, isLast bool, progress func(done, tiles int)) (gain float64, _ error) {
	if t.cuts == nil {
		t.cuts = t.cut(number)
	}
	random := rand.New(rand.NewPCG(uint64(t.Seed), uint64(number)))
	passes := make([]*tile.Pass, len(t.rings))
	var pieces []piece
	for i, ring := range t.rings {
		passes[i] = ring.Begin(t.cuts[i], random.Uint32())
		for k := range passes[i].Tiles {
			if p := (piece{&passes[i].Tiles[k], random.Uint32()}); p.Size() >= leastTile && (t.only == nil || t.only(p.Tile)) {
				pieces = append(pieces, p)
			}
		}
	}

	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(t.pool.feeders())
	var reporting sync.Mutex
	done := 0
	for _, request := range share(t.pool, pieces, piece.shape) {
		if groupCtx.Err() != nil {
			break
		}
		group.Go(func() error {
			err := t.refine(groupCtx, request)
			reporting.Lock()
			defer reporting.Unlock()
			done += len(request)
			progress(done, len(pieces))
			return err
		})
	}
	if t.cuts = nil; !isLast && groupCtx.Err() == nil {
		group.Go(func() error {
			t.cuts = t.cut(number + 1)
			return nil
		})
	}
	if err := group.Wait(); err != nil || ctx.Err() != nil {
		return 0, cmp.Or(err, context.Cause(ctx))
	}
	for _, pass := range passes {
		gain += pass.Splice()
	}
	return gain, nil
}

// refine has a device work on some tiles, as one request.
func (t *tiling) refine(ctx context.Context, pieces []piece) error {
	jobs := make([]golden.Job, len(pieces))
	for i, p := range pieces {
		points, fixed := p.Path(t.isTurned)
		cells := grid.Over(grid.Bounds(points), t.pool.least.CoordBits).Cells(points)
		jobs[i] = golden.Job{
			Cities: cells[1 : len(cells)-1], Anchors: &golden.Anchors{Before: cells[0], After: cells[len(cells)-1]},
			Settings: golden.Settings{Seed: p.seed, Rounds: roundsFor(len(cells)), Passes: 1},
			Path:     &golden.Path{Fixed: fixed, Settled: everyOther(len(cells)-2, p.seed)},
		}
	}
	answers, err := t.run(ctx, jobs, nil)
	if err != nil {
		return err
	}
	for i, answer := range answers {
		if answer.Order == nil {
			return device.ErrIgnoresPaths
		}
		order := make([]int, 1, pieces[i].Size())
		for _, inner := range answer.Order {
			order = append(order, inner+1)
		}
		if order = append(order, len(order)); !isPermutation(order) || !pieces[i].Answer(order) {
			return errors.New("the path that came back for a tile has lost a city or a fixed edge")
		}
	}
	return nil
}

// everyOther settles half of a tile's cities, which leaves more of its rounds for kicks. A search tries both edges of
// its city, so each edge is still tried.
func everyOther(cities int, draw uint32) []bool {
	settled := make([]bool, cities)
	for i := int(draw >> 31); i < cities; i += 2 {
		settled[i] = true
	}
	return settled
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

// tilingOf returns the tiling of an instance's tour, and a function that reads the tour back.
func (s *solver) tilingOf(in *instance.Instance, tour instance.Tour) (*tiling, func() instance.Tour) {
	t := &tiling{solver: s, isTurned: in.Metric != instance.Man2D && in.Metric != instance.Max2D}
	if in.Batches == nil {
		ring := tile.NewRing(in.Flatten(in.Cities), tour, in.Distance)
		if in.IsOpen() {
			ring.Open()
		}
		for _, edge := range in.Fixed {
			ring.Fix(edge[0], edge[1])
		}
		t.rings = []*tile.Ring{ring}
		return t, func() instance.Tour { return ring.Order() }
	}
	paths := slices.DeleteFunc(in.Paths(tour), func(path instance.Tour) bool { return len(path) == 0 })
	for _, path := range paths {
		distance := func(a, b int) float64 { return in.Distance(path[a], path[b]) }
		ring := tile.NewRing(in.Flatten(pick(in.Cities, path)), inOrder(len(path)), distance)
		ring.Open()
		t.rings = append(t.rings, ring)
	}
	return t, func() (tour instance.Tour) {
		for i, ring := range t.rings {
			tour = append(tour, pick(paths[i], ring.Order())...)
		}
		return keepShorter(in, tour)
	}
}

func inOrder(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	return order
}
