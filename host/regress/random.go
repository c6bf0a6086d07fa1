package regress

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/degenerate"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Random returns so many requests. Each is one job or a batch, of mixed size, shape and settings, with path jobs, fixed
// edges and bad jobs among them. A request depends only on the core, the seed and its number.
func Random(config protocol.Config, jobs int, seed uint32) []Case {
	cases := make([]Case, jobs)
	for i := range cases {
		d := dice{rand.New(rand.NewPCG(uint64(seed), uint64(i))), config}
		request := d.request()
		cases[i] = suite{config, solver.Options{Effort: "random"}}.request(fmt.Sprint(i), request...)
		cases[i].Version1 = len(request) == 1 && request[0].Path == nil && d.oneIn(3)
		if d.oneIn(4) {
			cases[i].Stall = d.Float64() * 0.9
		}
	}
	return cases
}

// dice draws the parts of a job for a core.
type dice struct {
	*rand.Rand
	config protocol.Config
}

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// upTo returns a number from 1 to most, with every order of magnitude equally likely.
func (d dice) upTo(most int) int { return int(math.Pow(float64(most+1), d.Float64())) }

// request draws a job that may fill the core, or a batch of smaller ones.
func (d dice) request() (jobs []golden.Job) {
	if !d.config.TakesBatches() || d.oneIn(3) {
		return []golden.Job{d.anyJob(d.config.Capacity, mostWork)}
	}
	count, room := 1+d.upTo(24), packet.Room{Core: d.config}
	for range count {
		job := d.anyJob(max(2*d.config.Capacity/(count+1), 1), mostWork/count)
		if d.oneIn(16) {
			d.spoil(&job)
		}
		if room.Take(job) || jobs == nil {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

// mostWork bounds the cities times the rounds times the passes of a request, and so the time that it takes.
const mostWork = 400_000

func (d dice) anyJob(most, work int) golden.Job {
	if d.config.Golden().TakesPaths() && d.oneIn(3) {
		return d.path(min(most, d.config.Window-2, d.config.Capacity*3/4), work)
	}
	return d.job(most, work)
}

// path draws a path job. Half of them are a good path already, as a tile is.
func (d dice) path(most, work int) golden.Job {
	job := golden.Job{Cities: d.cities(d.upTo(most)), Anchors: d.anchors(), Path: new(golden.Path)}
	if d.oneIn(2) {
		if sorted, err := golden.Solve(context.Background(), d.config.Golden(), golden.Job{Cities: job.Cities}); err == nil {
			job.Cities = sorted.Tour
		}
	}
	job.Seed, job.Rounds = d.Uint32(), uint16(d.upTo(min(4096, 1+work/len(job.Cities)))-1)
	job.Path.Fixed, job.Path.Settled = d.marks(len(job.Cities)+1), d.marks(len(job.Cities))
	return job
}

// marks returns nil, or so many marks of which a few, many or all are set.
func (d dice) marks(n int) []bool {
	if d.oneIn(4) {
		return nil
	}
	marks, rarity := make([]bool, n), d.upTo(40)
	for i := range marks {
		marks[i] = d.oneIn(rarity)
	}
	return marks
}

// spoil makes a job one that the core must refuse.
func (d dice) spoil(job *golden.Job) {
	switch bits := d.config.CoordBits; {
	case bits < 16 && d.oneIn(2):
		job.Cities = slices.Clone(job.Cities)
		job.Cities[d.IntN(len(job.Cities))].Y |= 1 << bits
	case d.oneIn(2):
		*job = golden.Job{Cities: d.scattered(d.config.Window-1, bits), Anchors: d.anchors(), Path: new(golden.Path)}
	default:
		job.Cities, job.Path = nil, nil
	}
}

func (d dice) anchors() *golden.Anchors {
	return &golden.Anchors{Before: d.point(d.config.CoordBits), After: d.point(d.config.CoordBits)}
}

func (d dice) job(most, work int) golden.Job {
	job := golden.Job{Cities: d.cities(d.upTo(most))}
	job.Seed, job.PinEnds = d.Uint32(), d.oneIn(4)
	if d.config.Refiners > 0 && !d.oneIn(8) {
		mostRounds := 32
		if d.config.Refiner == golden.Chain {
			mostRounds = 4096
		}
		passes := d.upTo(9)
		job.Rounds, job.Passes = uint16(d.upTo(min(mostRounds, 1+work/passes/len(job.Cities)))), uint8(passes)
	}
	job.Paper = len(job.Cities) < 20 && d.oneIn(20)
	if d.oneIn(3) {
		job.Anchors = d.anchors()
	}
	if d.oneIn(8) {
		job.Centroids = (*[golden.Ways]golden.Point)(d.scattered(golden.Ways, d.config.CoordBits))
	}
	return job
}

// cities returns up to n: uniform, in towns, on a coarse lattice that is full of ties, or one of the degenerate sets.
func (d dice) cities(n int) []golden.Point {
	bits := d.config.CoordBits
	switch d.IntN(4) {
	case 0:
		towns, cities := d.scattered(d.upTo(12), bits), d.scattered(n, d.IntN(bits))
		for i, offset := range cities {
			town := towns[d.IntN(len(towns))]
			cities[i] = golden.Point{X: town.X ^ offset.X, Y: town.Y ^ offset.Y}
		}
		return cities
	case 1:
		coarse := 1 + d.IntN(6)
		cities := d.scattered(n, coarse)
		for i, cell := range cities {
			cities[i] = golden.Point{X: cell.X << (bits - coarse), Y: cell.Y << (bits - coarse)}
		}
		return cities
	case 2:
		sets := degenerate.Sets(bits, n)
		return sets[d.IntN(len(sets))].Cities
	}
	return d.scattered(n, bits)
}

func (d dice) scattered(n, bits int) []golden.Point {
	points := make([]golden.Point, n)
	for i := range points {
		points[i] = d.point(bits)
	}
	return points
}

func (d dice) point(bits int) golden.Point {
	return golden.Point{X: uint16(d.IntN(1 << bits)), Y: uint16(d.IntN(1 << bits))}
}
