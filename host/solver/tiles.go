package solver

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/tile"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

const (
	tileCities = 1024 // larger tiles gain no more for their time, and keep fewer refiners busy
	tileTurn   = 0.7  // radians from one pass to the next
	leastTile  = 4    // a path of fewer cities has only one order

	plainPasses = 3 // the passes after these shake their tiles first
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
			err := t.refine(groupCtx, request, number >= plainPasses)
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
