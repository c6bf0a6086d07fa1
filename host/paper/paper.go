// Package paper repeats the experiments of Huang, Almurieb, Kumar, Almurib and Lombardi on the golden solver.
//
// Lengths are the paper's kind: unrounded Euclidean distances on a file's raw numbers, whatever its metric.
package paper

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
)

// Study is a set of runs, from which each method makes one of the paper's tables.
type Study struct {
	Subjects []Subject
	Config   golden.Config
	Options  solver.Options // the effort and the first seed; Progress counts runs
	Seeds    int

	done int64
}

// trials is what a method gave with each seed.
type trials struct {
	Lengths []float64
	Seconds float64   // mean
	Depth   float64   // mean of the deepest layer
	Leaves  []float64 // mean number of leaves in each layer, from layer 1
}

// method solves an instance once. leaves is as in golden.Result, or nil.
type method func(ctx context.Context, seed uint32) (tour instance.Tour, leaves []int, err error)

// recursion is the paper's proposed method.
func (s *Study) recursion(in *instance.Instance, config golden.Config, workers int) method {
	return func(ctx context.Context, seed uint32) (instance.Tour, []int, error) {
		job := golden.Job{Cities: grid.Scale(in, config.CoordBits), Settings: s.Options.SettingsOn(config, len(in.Cities))}
		job.Seed = seed
		result, err := golden.SolveWith(ctx, config, job, golden.Options{Workers: workers})
		if err != nil {
			return nil, nil, err
		}
		tour, err := grid.Order(job.Cities, result.Tour)
		return tour, result.Leaves, err
	}
}

func annealing(in *instance.Instance, distance func(a, b int) float64) method {
	return func(ctx context.Context, seed uint32) (instance.Tour, []int, error) {
		tour, err := Anneal(ctx, len(in.Cities), distance, seed)
		return tour, nil, err
	}
}

// repeat runs a method with every seed. It is one of so many methods that a table runs on each subject.
func (s *Study) repeat(ctx context.Context, in *instance.Instance, solve method, methods int) (trials, error) {
	var runs trials
	share := 1 / float64(s.Seeds)
	for i := range s.Seeds {
		started := time.Now()
		tour, leaves, err := solve(ctx, s.Options.Seed+uint32(i))
		if err != nil {
			return trials{}, fmt.Errorf("%s: %w", in.Name, err)
		}
		runs.Seconds += share * time.Since(started).Seconds()
		runs.Lengths = append(runs.Lengths, in.Length(tour))
		for layer := 1; layer < len(leaves); layer++ {
			if layer > len(runs.Leaves) {
				runs.Leaves = append(runs.Leaves, 0)
			}
			runs.Leaves[layer-1] += share * float64(leaves[layer])
		}
		runs.Depth += share * float64(max(len(leaves)-1, 0))
		if s.done++; s.Options.Progress != nil {
			s.Options.Progress("runs", s.done, int64(len(s.Subjects)*methods*s.Seeds))
		}
	}
	return runs, nil
}

// Tours is Table A1. The first table ends with the geometric mean of our mean lengths over the paper's.
func (s *Study) Tours(ctx context.Context) ([]bench.Table, error) {
	lengths := bench.Table{Header: []string{"instance", "mean", "paper's mean", "ours/paper", "best", "paper's best"}}
	layers := bench.Table{Header: []string{"instance", "depth"}}
	var logRatios []float64
	for _, subject := range s.Subjects {
		runs, err := s.repeat(ctx, subject.Instance, s.recursion(subject.Instance, s.Config, 0), 1)
		if err != nil {
			return nil, err
		}
		mean := bench.Mean(runs.Lengths)
		if subject.Mean > 0 {
			logRatios = append(logRatios, math.Log(mean/subject.Mean))
		}
		lengths.Add(subject.Name, bench.LengthCell(mean), bench.LengthCell(subject.Mean), ratio(mean, subject.Mean),
			bench.LengthCell(slices.Min(runs.Lengths)), bench.LengthCell(subject.Best))

		row := []string{subject.Name, bench.Cell("%.2f", runs.Depth)}
		for layer, leaves := range runs.Leaves {
			if row = append(row, bench.Cell("%.2f", leaves)); len(row) > len(layers.Header) {
				layers.Header = append(layers.Header, fmt.Sprint("layer ", layer+1))
			}
		}
		layers.Add(row...)
	}
	if len(logRatios) > 0 {
		lengths.Add("geometric mean", "", "", bench.Cell("%.3f", math.Exp(bench.Mean(logRatios))))
	}
	return []bench.Table{lengths, layers}, nil
}

// Baseline is Tables A2 and A3: the recursion against plain annealing, and on one core against all.
func (s *Study) Baseline(ctx context.Context) ([]bench.Table, error) {
	lengths := bench.Table{
		Header: []string{"instance", "PM/OD mean", "PM/OD best", "SA/OD mean", "SA/OD best", "SA/PM mean"},
		Notes:  []string{"PM is the recursion, SA is Algorithm A2 on the whole instance, and OD is the paper's reference length."},
	}
	times := bench.Table{
		Header: []string{"instance", "SA", "sequential", "parallel", "speed-up", "paper's parallel"},
		Notes:  []string{fmt.Sprintf("Mean milliseconds a run. Parallel uses %d cores.", runtime.GOMAXPROCS(0))},
	}
	for _, subject := range s.Subjects {
		in := subject.Instance
		var runs []trials
		for _, solve := range []method{
			annealing(in, func(a, b int) float64 { return in.Metric.Distance(in.Cities[a], in.Cities[b]) }),
			s.recursion(in, s.Config, 1),
			s.recursion(in, s.Config, 0),
		} {
			r, err := s.repeat(ctx, in, solve, 3)
			if err != nil {
				return nil, err
			}
			runs = append(runs, r)
		}
		plain, sequential, parallel := runs[0], runs[1], runs[2]
		lengths.Add(in.Name,
			ratio(bench.Mean(parallel.Lengths), subject.Reference), ratio(slices.Min(parallel.Lengths), subject.Reference),
			ratio(bench.Mean(plain.Lengths), subject.Reference), ratio(slices.Min(plain.Lengths), subject.Reference),
			ratio(bench.Mean(plain.Lengths), bench.Mean(parallel.Lengths)))
		milliseconds := func(seconds float64) string { return bench.Cell("%.1f", 1000*seconds) }
		times.Add(in.Name, milliseconds(plain.Seconds), milliseconds(sequential.Seconds), milliseconds(parallel.Seconds),
			bench.Cell("%.2f", sequential.Seconds/parallel.Seconds), milliseconds(subject.ParallelSeconds))
	}
	return []bench.Table{lengths, times}, nil
}

// Metrics is Figure 15: the true length of the tours that each route metric leads to.
func (s *Study) Metrics(ctx context.Context) ([]bench.Table, error) {
	table := bench.Table{Header: []string{"instance", "route metric", "SA mean", "SA best", "PM mean", "PM best"}}
	for _, subject := range s.Subjects {
		in, config := subject.Instance, s.Config
		for _, config.Metric = range golden.Metrics() {
			row := []string{in.Name, config.Metric.String()}
			for _, solve := range []method{annealing(in, gridDistance(in, config)), s.recursion(in, config, 0)} {
				runs, err := s.repeat(ctx, in, solve, 2*len(golden.Metrics()))
				if err != nil {
					return nil, err
				}
				row = append(row, bench.LengthCell(bench.Mean(runs.Lengths)), bench.LengthCell(slices.Min(runs.Lengths)))
			}
			table.Add(row...)
		}
	}
	return []bench.Table{table}, nil
}

// gridDistance is the hardware's metric in the instance's own units, which the temperatures of Anneal are in.
func gridDistance(in *instance.Instance, config golden.Config) func(a, b int) float64 {
	cells := grid.Scale(in, config.CoordBits)
	unit := grid.Bounds(in.Cities).Span() / float64(int(1)<<config.CoordBits-1)
	if config.Metric == golden.SquaredEuclidean {
		unit *= unit
	}
	return func(a, b int) float64 { return unit * float64(config.Metric.Distance(cells[a], cells[b])) }
}

func ratio(length, reference float64) string {
	if reference == 0 {
		return ""
	}
	return bench.Cell("%.3f", length/reference)
}
