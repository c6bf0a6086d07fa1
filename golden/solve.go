// Package golden is the integer solver that defines every result of the hardware, bit for bit. It is also a fast
// travelling-salesman solver in its own right.
//
// Solve splits the cities by k-means, level by level, into a table of clusters. It then solves each cluster of the
// table as an independent subtree. With refinement, it also shortens windows of the table after each level, and windows
// of the cities at the end. docs/algorithm.md has the reasons.
package golden

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
)

// SubtreeSize is the most cities that one of the hardware's subtree engines holds.
// Without refinement, clusters of this size are not split further in the table.
const SubtreeSize = 1024

// Options change how a solve runs, never its result.
type Options struct {
	Workers  int                                   // goroutines; 0 for one on each core
	Progress func(stage string, done, total int64) // may be nil; calls do not overlap
}

// Solve returns the job's cities in visiting order. It does not change the job.
func Solve(ctx context.Context, config Config, job Job) (Result, error) {
	return SolveWith(ctx, config, job, Options{})
}

// SolveWith is Solve with options.
func SolveWith(ctx context.Context, config Config, job Job, options Options) (Result, error) {
	r, err := newRecursion(config, job)
	if err != nil {
		return Result{}, err
	}
	s := &solver{recursion: r, Options: options, ctx: ctx, config: config}
	if job.Path != nil {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		return s.refinePath(), nil
	}

	table, err := s.splitLevels()
	if err != nil {
		return Result{}, err
	}
	result, err := s.solveSubtrees(table)
	if err == nil && s.Refines() {
		cities := sweep{stage: "refining cities", rounds: int(s.Rounds), passes: int(s.Passes)}
		err = refine(s, cities, result.Tour, func(p Point) Point { return p })
	}
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

// Part is one cluster of a split job.
type Part struct {
	Cities   []Point
	Centroid Point
}

// Split takes the recursion's first step alone, and returns two to Ways parts in visiting order.
// A job of one city comes back whole.
func Split(config Config, job Job) ([]Part, error) {
	r, err := newRecursion(config, job)
	if err != nil {
		return nil, err
	}
	if len(r.Cities) == 1 {
		return []Part{{r.Cities, r.Cities[0]}}, nil
	}
	root := []Cluster{{Range: Range{0, len(r.Cities)}}}
	var parts []Part
	for _, c := range r.split(root[0], r.anchorsOf(root, 0), Ways) {
		parts = append(parts, Part{r.Cities[c.Start:c.End():c.End()], c.Centroid})
	}
	return parts, nil
}

type solver struct {
	recursion
	Options
	ctx         context.Context
	config      Config
	windowsDone int // numbers the windows of the whole job, to seed them
}

// splitLevels splits every large cluster of the table, level by level, while the table has room.
func (s *solver) splitLevels() ([]Cluster, error) {
	table := []Cluster{{Range: Range{0, len(s.Cities)}}}
	refines := s.config.RefinesLevels(s.Job)
	isSideBySide := refines && s.config.kind().SplitsSideBySide
	isLarge := func(c Cluster) bool {
		return c.Count > SubtreeSize || c.Count > Ways && (c.Depth == 0 || refines)
	}
	for len(table)*Ways <= s.config.Clusters && slices.ContainsFunc(table, isLarge) {
		var next []Cluster
		for i, c := range table {
			if err := s.ctx.Err(); err != nil {
				return nil, err
			}
			anchors := s.anchorsOf(table, i)
			if i > 0 && !isSideBySide {
				anchors.Before = next[len(next)-1].Centroid
			}
			if isLarge(c) {
				next = append(next, s.split(c, anchors, c.ways())...)
			} else {
				next = append(next, c)
			}
		}
		table = next

		if refines {
			centroid := func(c Cluster) Point { return c.Centroid }
			if err := refine(s, s.levelSweep(len(table)), table, centroid); err != nil {
				return nil, err
			}
		}
	}
	return table, nil
}

// solveSubtrees finishes the recursion below each cluster of the table, and reads the pool out in the table's order.
func (s *solver) solveSubtrees(table []Cluster) (Result, error) {
	leaves := make([][]int, len(table))
	err := s.inParallel("solving subtrees", 0, 1, len(table), func(i int) {
		leaves[i] = SolveSubtree(s.metric, s.Job, table[i], s.anchorsOf(table, i))
	})
	result := Result{Tour: make([]Point, 0, len(s.Cities))}
	for i, c := range table {
		result.Tour = append(result.Tour, s.Cities[c.Start:c.End()]...)
		for depth, count := range leaves[i] {
			result.Leaves = addLeaves(result.Leaves, depth, count)
		}
	}
	return result, err
}

// inParallel runs independent tasks, which are one of several equal passes of a stage.
func (s *solver) inParallel(stage string, pass, passes, tasks int, task func(int)) error {
	if tasks == 1 || s.Workers == 1 {
		return s.inTurn(stage, pass, passes, tasks, task)
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	if s.Workers > 0 {
		group.SetLimit(s.Workers)
	}
	var reporting sync.Mutex
	done := int64(pass * tasks)
	for i := range tasks {
		group.Go(func() error {
			if err := s.ctx.Err(); err != nil {
				return err
			}
			task(i)
			if s.Progress != nil {
				reporting.Lock()
				defer reporting.Unlock()
				done++
				s.Progress(stage, done, int64(passes*tasks))
			}
			return nil
		})
	}
	return group.Wait()
}

// inTurn is inParallel without goroutines, which cost more than a small job's tasks.
func (s *solver) inTurn(stage string, pass, passes, tasks int, task func(int)) error {
	for i := range tasks {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		task(i)
		if s.Progress != nil {
			s.Progress(stage, int64(pass*tasks+i+1), int64(passes*tasks))
		}
	}
	return nil
}
