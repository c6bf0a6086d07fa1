// Package finish shortens tours on the host, in the metrics that the core cannot measure: the globe, and matrices.
//
// The method is chained Lin-Kernighan search. A kick disturbs the tour, a search for chains of exchanges repairs it,
// and the result is kept unless it is longer. A long tour is cut into windows with fixed ends, which keeps the time
// linear in the cities and lets all cores work. A matrix may be asymmetric, and an infinite distance in it is a road
// that may not be taken.
package finish

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/repeats"
)

// Options are the choices of a search. Workers and Progress do not change the tour.
type Options struct {
	Kicks    int // over the whole tour
	Seed     uint32
	Workers  int                     // goroutines; 0 for one on each core
	Progress func(done, total int64) // may be nil; calls do not overlap
}

// windowCities is the most cities that are searched together. Beyond it, reversing stretches of the tour would take
// longer than finding them.
const windowCities = 1 << 15

// ErrInPlane is the answer to an instance that the core can measure for itself.
var ErrInPlane = errors.New("the finishing search is only for cities on the globe and for matrices")

// Improve returns a tour that keeps to the instance's ends and fixed edges, and is no longer than the one given.
// A closed tour may come back starting at another city. If ctx ends, it returns the best tour so far with ctx's error,
// or no tour if that one takes a missing road. The error is [ErrNoTour] if all tours that it finds do.
func Improve(ctx context.Context, in *instance.Instance, tour instance.Tour, options Options) (instance.Tour, error) {
	return improve(ctx, in, tour, options, windowCities)
}

func improve(ctx context.Context, in *instance.Instance, tour instance.Tour, options Options, window int) (instance.Tour, error) {
	if err := check(in, tour); err != nil {
		return nil, err
	}
	if merged := repeats.Merge(ctx, in); merged != nil {
		f := &finisher{Options: options, in: merged.Instance, tour: merged.Reduce(tour), window: window}
		if !in.Metric.OnGlobe() {
			f.Kicks -= options.Kicks / 4
		}
		f.pass(ctx)
		if tour = shorter(in, tour, merged.Expand(f.tour)); in.Metric.OnGlobe() {
			return tour, ctx.Err()
		}
		// A matrix may have a short cut through a place, which is then worth a visit for each of its cities.
		options.Kicks, options.Progress = options.Kicks/4, nil
	}
	f := &finisher{Options: options, in: in, tour: tour, window: window}
	f.pass(ctx)
	if err := f.findRoads(ctx); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return f.tour, ctx.Err()
}

// Passes goes on improving a tour for as long as it is asked, and yields it after each pass of options.Kicks kicks.
// No tour is longer than the one before, and each depends only on the given one, the kicks and the seed. An error,
// such as that of ctx, is the last thing that it yields.
func Passes(ctx context.Context, in *instance.Instance, tour instance.Tour, options Options) iter.Seq2[instance.Tour, error] {
	return func(yield func(instance.Tour, error) bool) {
		if err := check(in, tour); err != nil {
			yield(nil, err)
			return
		}
		f, best := &finisher{Options: options, in: in, tour: tour, window: windowCities}, tour
		expand := slices.Clone[instance.Tour]
		if in.Metric.OnGlobe() {
			if merged := repeats.Merge(ctx, in); merged != nil {
				f.in, f.tour, expand = merged.Instance, merged.Reduce(tour), merged.Expand
			}
		}
		for {
			f.pass(ctx)
			if err := f.findRoads(ctx); err != nil || ctx.Err() != nil {
				yield(nil, cmp.Or(ctx.Err(), err))
				return
			}
			if best = shorter(in, best, expand(f.tour)); !yield(slices.Clone(best), nil) {
				return
			}
		}
	}
}

func check(in *instance.Instance, tour instance.Tour) error {
	if in.Metric.InPlane() {
		return ErrInPlane
	} else if in.Batches != nil {
		return errors.New("the finishing search takes one batch of cities at a time")
	} else if err := in.ValidateEnds(); err != nil {
		return err
	}
	return in.Check(tour)
}

type finisher struct {
	Options
	in     *instance.Instance
	tour   instance.Tour
	window int
	sweeps uint64 // so far, which sets each one's random numbers apart

	whole  *search // of a tour that fits a window, which is kept from pass to pass
	cities []int   // of its nodes

	mutex  sync.Mutex
	kicked int64
}

// pass spends the kicks once. It leaves the tour valid and no longer, also if ctx ends.
func (f *finisher) pass(ctx context.Context) {
	f.kicked = 0
	if len(f.tour) > f.window {
		tour := slices.Clone(f.tour)
		f.sweep(ctx, tour, f.window)
		if !f.in.IsOpen() { // the edge that closes the tour gets its turn too
			tour = slices.Concat(tour[f.window/4:], tour[:f.window/4])
		}
		f.sweep(ctx, tour, f.window/2)
		f.tour = shorter(f.in, f.tour, tour)
		return
	}
	if f.whole == nil {
		f.cities = f.tour
		f.whole = f.newSearch(ctx, f.tour, 0, len(f.tour))
	}
	f.whole.run(ctx, f.Kicks, f.report)
	f.tour = shorter(f.in, f.tour, pick(f.cities, f.whole.result()))
}

// findRoads searches on while the tour takes a missing road, unless it plainly must.
func (f *finisher) findRoads(ctx context.Context) error {
	if checkRoads(f.in, f.tour) == nil {
		return nil
	} else if err := cmp.Or(ctx.Err(), disprove(f.in)); err != nil {
		return err
	}
	const furtherPasses, leastKicks = 10, 2000
	defer func(options Options) { f.Options = options }(f.Options)
	f.Kicks, f.Progress = max(f.Kicks, leastKicks), nil
	for i := 0; i < furtherPasses && checkRoads(f.in, f.tour) != nil; i++ {
		f.pass(ctx)
	}
	return checkRoads(f.in, f.tour)
}

// sweep cuts a tour into windows, of which the first has a size of its own, and gives them half of the kicks.
func (f *finisher) sweep(ctx context.Context, tour instance.Tour, first int) {
	var group errgroup.Group
	group.SetLimit(cmp.Or(max(f.Workers, 0), runtime.GOMAXPROCS(0)))
	for next, end := 0, first; next < len(tour) && ctx.Err() == nil; next, end = end, end+f.window {
		from, to := next, min(end, len(tour))
		group.Go(func() error {
			search := f.newSearch(ctx, tour, from, to)
			search.run(ctx, int(float64(f.Kicks)*float64(to-from)/float64(2*len(tour))), f.report)
			copy(tour[from:to], pick(tour[from:to], search.result()))
			return nil
		})
	}
	group.Wait() // no window fails
	f.sweeps++
}

// stretch says what holds a range of the tour that is searched on its own.
type stretch struct {
	closed                  bool
	firstIsFree, lastIsFree bool
	fixed                   [][2]node
}

func (f *finisher) newSearch(ctx context.Context, tour instance.Tour, from, to int) *search {
	cities, open, first, last := tour[from:to], f.in.IsOpen(), from == 0, to == len(tour)
	where := stretch{
		closed:      !open && first && last,
		firstIsFree: open && first && f.in.Ends.Start == nil, lastIsFree: open && last && f.in.Ends.End == nil,
	}
	if f.in.Fixed != nil {
		nodeOf := make(map[int]node, len(cities))
		for n, city := range cities {
			nodeOf[city] = node(n)
		}
		for _, edge := range f.in.Fixed {
			a, hasA := nodeOf[edge[0]]
			if b, hasB := nodeOf[edge[1]]; hasA && hasB {
				where.fixed = append(where.fixed, [2]node{a, b})
			}
		}
	}
	return newSearch(ctx, newGraph(ctx, f.in, cities), where, rand.New(rand.NewPCG(uint64(f.Seed), f.sweeps<<32|uint64(from))))
}

func pick(cities []int, nodes []node) instance.Tour {
	tour := make(instance.Tour, len(nodes))
	for place, n := range nodes {
		tour[place] = cities[n]
	}
	return tour
}

func (f *finisher) report(kicks int) {
	if f.Progress == nil {
		return
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.kicked += int64(kicks)
	f.Progress(f.kicked, int64(f.Kicks))
}

// NearestNeighbour returns a first tour for cities that have no coordinates: it always goes on to the nearest city
// that is left. The instance's ends and fixed edges must be valid.
func NearestNeighbour(ctx context.Context, in *instance.Instance) (instance.Tour, error) {
	tour := make(instance.Tour, len(in.Cities))
	for city := range tour {
		tour[city] = city
	}
	moveTo := func(place, from int) { tour[place], tour[from] = tour[from], tour[place] }
	free := len(tour)
	if end := in.Ends.End; end != nil {
		free--
		moveTo(free, *end)
	}
	if start := in.Ends.Start; start != nil {
		moveTo(0, slices.Index(tour, *start))
	}
	for place := 1; place < free && ctx.Err() == nil; place++ {
		nearest, least := place, in.Distance(tour[place-1], tour[place])
		for other := place + 1; other < free; other++ {
			if distance := in.Distance(tour[place-1], tour[other]); distance < least {
				nearest, least = other, distance
			}
		}
		moveTo(place, nearest)
	}
	return in.WithFixedEdges(tour), ctx.Err()
}
