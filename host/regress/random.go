package regress

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/degenerate"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Random returns so many jobs of mixed size, shape and settings. Each depends only on the core, the seed and its number.
func Random(config protocol.Config, jobs int, seed uint32) []Case {
	cases := make([]Case, jobs)
	for i := range cases {
		d := dice{rand.New(rand.NewPCG(uint64(seed), uint64(i))), config}
		job := d.job()
		s := suite{config, solver.Options{Effort: "random"}}
		cases[i] = s.job(fmt.Sprint(i), job.Cities, func(built *golden.Job) { *built = job })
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

func (d dice) job() golden.Job {
	job := golden.Job{Cities: d.cities(d.upTo(d.config.Capacity))}
	job.Seed, job.PinEnds = d.Uint32(), d.oneIn(4)
	if d.config.Refiners > 0 && !d.oneIn(8) {
		mostRounds := 32
		if d.config.Refiner == golden.Chain {
			mostRounds = 4096
		}
		job.Rounds, job.Passes = uint16(d.upTo(mostRounds)), uint8(d.upTo(9))
	}
	job.Paper = len(job.Cities) < 20 && d.oneIn(20)
	if d.oneIn(3) {
		job.Anchors = &golden.Anchors{Before: d.point(d.config.CoordBits), After: d.point(d.config.CoordBits)}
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
