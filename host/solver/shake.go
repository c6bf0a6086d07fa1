package solver

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// A refiner's kicks stay within a short stretch of its path, so after a few passes they find nothing more. Shaking
// reaches further. One job fits the path to cities of which a few are far out of place, which joins its strands in other
// ways. A second refines that path with the cities back in place. The splice then keeps only the parts that gain.
const (
	shakenOneIn = 16 // of the cities
	shakeReach  = 10 // times the mean length of a city's edges, along each axis
)

// shakeAndReorder is reorder, in two requests.
func (t *tiling) shakeAndReorder(ctx context.Context, jobs []golden.Job) ([][]int, error) {
	next := make([]golden.Job, len(jobs))
	for i, job := range jobs {
		next[i] = shaken(job, t.pool.least.CoordBits)
	}
	firsts, err := t.reorder(ctx, next)
	if err != nil {
		return nil, err
	}
	for i, job := range jobs {
		next[i] = inNewOrder(job, firsts[i])
	}
	orders, err := t.reorder(ctx, next)
	for i, order := range orders {
		orders[i] = pick(firsts[i], order)
	}
	return orders, err
}

// shaken returns a path job with a few cities moved. It searches only from those, and makes no kicks.
func shaken(job golden.Job, coordBits int) golden.Job {
	random := rand.New(rand.NewPCG(uint64(job.Seed), 0))
	path := slices.Concat([]golden.Point{job.Anchors.Before}, job.Cities, []golden.Point{job.Anchors.After})
	cities, settled := slices.Clone(job.Cities), make([]bool, len(job.Cities))
	for i, city := range cities {
		if settled[i] = random.IntN(shakenOneIn) > 0; settled[i] {
			continue
		}
		length, edges := 0, 0
		for edge := i; edge <= i+1; edge++ {
			if !job.Path.IsFixed(edge) {
				length, edges = length+int(golden.TwoSegment.Distance(path[edge], path[edge+1])), edges+1
			}
		}
		reach := shakeReach * length / max(edges, 1)
		move := func(at uint16) uint16 {
			return uint16(min(max(int(at)-reach+random.IntN(2*reach+1), 0), 1<<coordBits-1))
		}
		cities[i] = golden.Point{X: move(city.X), Y: move(city.Y)}
	}
	job.Cities, job.Rounds, job.Path = cities, 0, &golden.Path{Fixed: job.Path.Fixed, Settled: settled}
	return job
}

// inNewOrder returns a path job with its cities in an order that keeps its fixed edges. It searches from each new edge,
// and from a few other cities.
func inNewOrder(job golden.Job, order []int) golden.Job {
	n := len(order)
	fixed, settled := make([]bool, n+1), allButEvery(shakenOneIn, n, job.Seed)
	from := -1 // the anchor before, as n is the one after
	for edge, to := range slices.Concat(order, []int{n}) {
		if to == from+1 || to == from-1 {
			fixed[edge] = job.Path.IsFixed(max(from, to))
		} else {
			settled[min(edge, n-1)] = false
		}
		from = to
	}
	job.Cities, job.Path = pick(job.Cities, order), &golden.Path{Fixed: fixed, Settled: settled}
	return job
}
