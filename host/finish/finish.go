// Package finish shortens tours on the host, in the metrics that the core cannot measure: the globe, and matrices.
//
// The method is chained Lin-Kernighan search. A kick disturbs the tour, a search for chains of exchanges repairs it,
// and the result is kept unless it is longer. A long tour is cut into windows with fixed ends, which keeps the time
// linear in the cities and lets all cores work.
package finish

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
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

// Improve returns a tour that keeps to the instance's ends, and is no longer than the one given.
// A closed tour may come back starting at another city.
func Improve(ctx context.Context, in *instance.Instance, tour instance.Tour, options Options) (instance.Tour, error) {
	return improve(ctx, in, tour, options, windowCities)
}

func improve(ctx context.Context, in *instance.Instance, tour instance.Tour, options Options, window int) (instance.Tour, error) {
	if in.Metric.InPlane() {
		return nil, ErrInPlane
	}
	if in.Batches != nil {
		return nil, errors.New("the finishing search takes one batch of cities at a time")
	}
	if err := cmp.Or(in.ValidateEnds(), in.Check(tour)); err != nil {
		return nil, err
	}
	f := &finisher{Options: options, in: in, tour: slices.Clone(tour)}
	passes := [][]stretch{{f.stretch(0, len(tour))}}
	if len(tour) > window {
		passes = [][]stretch{f.windows(window, window), f.windows(window/2, window)}
	}
	for _, s := range slices.Concat(passes...) {
		f.visits += s.to - s.from
	}
	for pass, stretches := range passes {
		if pass > 0 && !in.IsOpen() { // the edge that closes the tour gets its turn too
			f.tour = slices.Concat(f.tour[window/4:], f.tour[:window/4])
		}
		if err := f.pass(ctx, pass, stretches); err != nil {
			return nil, err
		}
	}
	if in.Length(f.tour) >= in.Length(tour) {
		return tour, nil
	}
	return f.tour, nil
}

type finisher struct {
	Options
	in     *instance.Instance
	tour   instance.Tour
	visits int // cities in all stretches of all passes

	mutex  sync.Mutex
	kicked int64
}

// stretch is a range of the tour that is searched on its own.
type stretch struct {
	from, to                int
	closed                  bool
	firstIsFree, lastIsFree bool
}

func (f *finisher) stretch(from, to int) stretch {
	open, first, last := f.in.IsOpen(), from == 0, to == len(f.tour)
	return stretch{
		from: from, to: to, closed: !open && first && last,
		firstIsFree: open && first && f.in.Ends.Start == nil, lastIsFree: open && last && f.in.Ends.End == nil,
	}
}

// windows cuts the tour into stretches, of which the first has a size of its own.
func (f *finisher) windows(first, size int) (stretches []stretch) {
	for from, to := 0, first; from < len(f.tour); from, to = to, to+size {
		stretches = append(stretches, f.stretch(from, min(to, len(f.tour))))
	}
	return stretches
}

func (f *finisher) pass(ctx context.Context, pass int, stretches []stretch) error {
	var group errgroup.Group
	group.SetLimit(cmp.Or(max(f.Workers, 0), runtime.GOMAXPROCS(0)))
	for i, s := range stretches {
		group.Go(func() error {
			cities := f.tour[s.from:s.to]
			g, err := newGraph(ctx, f.in, cities)
			if err != nil {
				return err
			}
			random := rand.New(rand.NewPCG(uint64(f.Seed), uint64(pass)<<32|uint64(i)))
			search := newSearch(g, s, random)
			kicks := int(float64(f.Kicks) * float64(len(cities)) / float64(f.visits))
			if err := search.run(ctx, kicks, f.report); err != nil {
				return err
			}
			was := slices.Clone(cities)
			for place, n := range search.result() {
				cities[place] = was[n]
			}
			return nil
		})
	}
	return group.Wait()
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
// that is left. The instance's ends must be valid.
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
	return tour, ctx.Err()
}
