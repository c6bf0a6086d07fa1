// Package solver finds the tours of instances with one or more devices.
//
// Most instances are one job. One that the devices cannot hold, or that the grid cannot resolve, is divided into
// pieces. A job puts the pieces' centres in order, and each piece is then an anchored path on a grid of its own.
// Tile passes may follow, in which each piece of the plane is a path job.
//
// In the plane the host does no searching itself: it scales, cuts and splices, and for an open path it chooses the
// ends. What the core cannot measure, the globe and matrices, is finished on the host.
package solver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/finish"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Solution is a tour, and what it took to find it. A job that shared its request has a part of that request's cycles
// and times, by its cities.
type Solution struct {
	Tour instance.Tour
	device.Tally
	Sent     int           // points in all jobs together
	Split    bool          // the instance was too large for a device, or too crowded for its grid
	Rescaled bool          // dense groups of cities were solved at their own scale
	Elapsed  time.Duration // simulation or link time, without building
	OnLink   time.Duration // the part of Elapsed in which jobs or tours were crossing links to boards
	Finish   *Finish       // nil unless the host's finishing search ran

	Instance *instance.Instance
	Took     time.Duration // the whole solve
	Spread   *Spread       // nil unless there were several runs

	// With these three and no time limit, the same options give the same tour again, unless it was CutShort. If the limit
	// came before effort best had made its own passes, Effort is good.
	Effort     golden.Effort
	Seed       uint32
	TilePasses int

	AllTilePasses int  // with those of the effort
	CutShort      bool // the context ended, or the time limit came before the work of effort good was done
}

// include counts another solution's work too.
func (s *Solution) include(other Solution) {
	s.Include(other.Tally)
	s.Sent, s.Elapsed, s.OnLink, s.Took = s.Sent+other.Sent, s.Elapsed+other.Elapsed, s.OnLink+other.OnLink, s.Took+other.Took
}

// Solve finds a tour with the instance's ends and fixed edges. A closed tour starts at the first city, unless the ends
// name another. If ctx ends once there is a tour, it returns the best so far as CutShort, and no error.
//
// The jobs go to whichever device is free, and those of a device that fails go to the others. With devices of one
// configuration, the tour does not depend on their number. Each is checked as [device.Check] says. An instance without
// coordinates needs no device.
func Solve(ctx context.Context, in *instance.Instance, devices []device.Device, options Options) (Solution, error) {
	options.Log = cmp.Or(options.Log, hclog.NewNullLogger())
	if options.Runs > 1 {
		return solveRuns(ctx, in, devices, options)
	}
	p := newPool(devices, options.Log)
	if err := options.check(in, p); err != nil {
		return Solution{}, err
	}
	return newSolver(options, p).solve(ctx, in)
}

// solver is one solve.
type solver struct {
	Options
	pool   *pool // nil without devices
	submit func(context.Context, []golden.Job, device.Progress) (device.Batch, error)
	meter  *meter
	cities int // of the problem that progress is reported for

	mutex    sync.Mutex // guards what follows
	solution Solution
	routed   int // of those cities
}

func newSolver(options Options, p *pool) *solver {
	return &solver{Options: options, pool: p, submit: p.solve}
}

func (s *solver) solve(ctx context.Context, in *instance.Instance) (Solution, error) {
	started, asked := time.Now(), s.Options
	s.solution = Solution{Instance: in, Effort: s.Effort, Seed: s.Seed}
	tour, err := s.search(ctx, in)
	if errors.Is(err, device.ErrIgnoresPaths) { // which only trying can show
		s.pool.forgoPaths(err)
		if s.Options, err = asked, asked.check(in, s.pool); err == nil {
			s.solution.Effort = s.Effort
			tour, err = s.search(ctx, in)
		}
	}
	if errors.Is(err, finish.ErrNoTour) {
		err = Refusal{err}
	}
	if s.solution.Took = time.Since(started); err != nil {
		return s.solution, err
	}
	if s.StartTour != nil && in.Length(s.StartTour) <= in.Length(tour) {
		tour = slices.Clone(s.StartTour)
	}
	if !in.IsOpen() {
		tour = startingAt(tour, slices.Index(tour, *cmp.Or(in.Ends.Start, new(int))))
	}
	s.solution.Tour = tour
	return s.solution, nil
}

// search finds a first tour, and improves it until that is done or there is no more time.
func (s *solver) search(ctx context.Context, in *instance.Instance) (tour instance.Tour, err error) {
	plan := s.plan(in)
	s.Effort = plan.effort
	s.startMeter(in, plan)
	if tour = s.StartTour; tour == nil {
		if tour, err = s.firstTourOfPlaces(ctx, in); err != nil {
			return nil, err
		}
	}
	limited := ctx
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, s.meter.started.Add(s.TimeLimit))
		defer cancel()
	}

	if s.StartTour != nil {
		tour, err = s.takeOver(limited, in, tour)
	}
	if err == nil && s.finishes(in) {
		finishing := limited
		if math.IsInf(in.Length(tour), 1) { // it takes a road that is missing, so it is no tour yet
			finishing = ctx
		}
		tour, err = keepOnFailure(tour)(s.finish(finishing, in, tour))
	}
	isWhole := err == nil
	if err == nil {
		tour, err = s.makePasses(limited, in, tour, plan)
	}
	if err == nil || limited.Err() == nil || errors.Is(err, device.ErrMismatch) || math.IsInf(in.Length(tour), 1) {
		return tour, err
	}
	s.solution.CutShort = ctx.Err() != nil || !isWhole || s.solution.AllTilePasses < plan.mending
	return tour, nil
}

// keepOnFailure passes on a tour and an error, with an earlier tour in place of none.
func keepOnFailure(earlier instance.Tour) func(instance.Tour, error) (instance.Tour, error) {
	return func(tour instance.Tour, err error) (instance.Tour, error) {
		if tour == nil {
			tour = earlier
		}
		return tour, err
	}
}

func (s *solver) firstTour(ctx context.Context, in *instance.Instance) (tour instance.Tour, err error) {
	switch {
	case in.Unplaced:
		tour, err = finish.NearestNeighbour(ctx, in)
	case in.Batches != nil:
		tour, err = s.routeBatches(ctx, in)
	case in.IsOpen():
		tour, err = s.routeOpen(ctx, in)
	default:
		tour, err = s.routeAfresh(ctx, s.whole(in))
	}
	if err != nil {
		return nil, err
	}
	return in.WithFixedEdges(tour), nil
}

// run has a device solve jobs that fit one request, and counts the work.
func (s *solver) run(ctx context.Context, jobs []golden.Job, progress device.Progress) ([]device.Answer, error) {
	batch, err := s.submit(ctx, jobs, progress)
	if err != nil {
		return nil, err
	}
	s.record(func(solution *Solution) {
		solution.AddBatch(batch)
		solution.Elapsed += batch.Work.Elapsed
		solution.OnLink += batch.Work.OnLink
		for i, job := range jobs {
			solution.Sent += len(job.Cities)
			err = cmp.Or(err, batch.Answers[i].Err)
		}
	})
	return batch.Answers, err
}

func (s *solver) record(change func(*Solution)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change(&s.solution)
}

// startingAt returns a closed tour as it is read from one of its places.
func startingAt(tour []int, place int) []int { return slices.Concat(tour[place:], tour[:place]) }
