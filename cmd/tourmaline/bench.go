package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func benchCommand() cli.Command {
	return cli.Command{
		Name:    "bench",
		Args:    "INSTANCE...",
		Summary: "Measure tour quality, cycles and time at each effort, or repeat the paper's experiments",
		Details: `
An INSTANCE is a file, uniform:N or clustered:N. The ratio is the length over the optimum, which is looked for
in optima.csv and in NAME.opt.tour beside the file. Cycles need a hardware back end; each phase's are per city.

With --paper, an INSTANCE may also be a folder, which stands for the paper's instances in it. The experiments:
  tours      Table A1: mean and best length, depth, and leaves in each layer
  baseline   Tables A2 and A3: plain annealing, and sequential against parallel time
  metrics    Figure 15: tour length under each route metric
  units      Table III: each distance unit by yosys's counts; it takes no INSTANCE`,
		Examples: []string{
			"tourmaline bench tsplib/pr1002.tsp tsplib/pr2392.tsp uniform:100000",
			"tourmaline bench tsplib/pla33810.tsp --backend verilator --preset speed --effort fast,good",
			"tourmaline bench --batch 200 uniform:100 --backend verilator --preset speed",
			"tourmaline bench --paper tours --seeds 100 tsplib",
		},
		Define: func(flags *pflag.FlagSet) cli.Action {
			f := &benchFlags{settings: addSettingsFlags(flags, "`NAMES` of the efforts, with commas (default all four; with --batch or passes, good; with --paper, paper)")}
			flags.IntVar(&f.seeds, "seeds", 1, "average over `N` seeds, counting up from --seed")
			flags.IntVar(&f.batch, "batch", 0, "measure throughput: solve `N` instances of each kind at once, or a file with N seeds")
			f.passes = addPassFlags(flags)
			flags.Float64Var(&f.optimum, "optimum", 0, "the optimal `LENGTH` of the one instance")
			flags.StringVar(&f.experiment, "paper", "", "repeat the paper's `EXPERIMENT`: tours, baseline, metrics or units")
			flags.BoolVar(&f.json, "json", false, "print a JSON object for each instance and effort, one to a line")
			f.input, f.backend = addInputFlags(flags), addBackendFlags(flags)
			return f.run
		},
	}
}

type benchFlags struct {
	settings     *settingsFlags
	input        *inputFlags
	backend      *backendFlags
	passes       *passFlags
	seeds, batch int
	optimum      float64
	experiment   string
	json         bool
}

func (f *benchFlags) run(ctx context.Context, env cli.Env, args []string) error {
	switch {
	case len(args) == 0 && f.experiment == "":
		return cli.BadInputf("give an INSTANCE, such as a file or uniform:10000; see 'tourmaline bench --help'")
	case f.seeds < 1:
		return cli.BadInputf("--seeds must be 1 or more")
	case f.batch < 0 || f.batch > 0 && f.seeds > 1:
		return cli.BadInputf("--batch takes a positive number, in place of --seeds")
	case f.experiment != "" && (f.batch > 0 || f.passes.given()):
		return cli.BadInputf("the paper's experiments take no --batch, --tile-passes or --time-limit")
	case f.passes.check() != nil:
		return f.passes.check()
	case f.optimum != 0 && (len(args) != 1 || !(f.optimum > 0) || math.IsInf(f.optimum, 0)):
		return cli.BadInputf("--optimum takes a positive length, and one instance")
	}
	bar := startProgress(env)
	defer bar.stop()
	b, err := f.backend.choose(ctx, env)
	if err != nil {
		return err
	}
	defer b.close()
	if f.experiment != "" {
		return f.reproduce(ctx, env, bar, b, args)
	}
	return f.measure(ctx, env, bar, b, args)
}

func (f *benchFlags) measure(ctx context.Context, env cli.Env, bar *progressBar, b *backend, names []string) error {
	usual := golden.Efforts()
	if f.batch > 0 || f.passes.given() {
		usual = []golden.Effort{golden.Good}
	}
	efforts, err := f.settings.options(env, b.cores(), usual...)
	if err != nil {
		return err
	}
	subjects := make([]bench.Subject, len(names))
	for i, name := range names {
		if subjects[i], err = f.subject(ctx, env, name); err != nil {
			return err
		}
	}
	if err := b.start(ctx, bar, env, ""); err != nil {
		return err
	}

	var rows []bench.Row
	for _, subject := range subjects {
		if subject.Unplaced {
			env.Log.Info("there are no coordinates, so the host solves this alone and no hardware takes part", "instance", subject.Name)
		} else if !subject.Metric.InPlane() && !f.settings.noFinish {
			env.Log.Info("length and time include the host's finishing search; --no-finish leaves it out", "instance", subject.Name)
		}
		for _, options := range efforts {
			label := fmt.Sprintf("run %d of %d: ", len(rows)+1, len(subjects)*len(efforts))
			options.Progress = func(stage string, done, total int64) { bar.update(label+stage, done, total) }
			f.passes.apply(&options)
			measure, count := bench.Measure, f.seeds
			if f.batch > 0 {
				measure, count = bench.MeasureBatch, f.batch
			}
			options.Workers = f.backend.workers
			row, err := measure(ctx, subject, b.devices, options, count)
			bar.hide()
			if err == nil && f.json {
				err = printJSON(env.Stdout, struct {
					Version int `json:"version"`
					bench.Row
				}{resultVersion, row})
			}
			if err != nil {
				f.print(env, rows) // what has been measured may have taken hours
				return fmt.Errorf("%s at effort %s: %w", subject.Name, options.Effort, blame(err))
			}
			rows = append(rows, row)
		}
	}
	if b.name == goldenBackend && !f.json {
		env.Log.Info("for cycle counts, add --backend verilator")
	}
	return f.print(env, rows)
}

func (f *benchFlags) print(env cli.Env, rows []bench.Row) (err error) {
	if !f.json && len(rows) > 0 {
		_, err = io.WriteString(env.Stdout, bench.Report(rows).String())
	}
	return err
}

func (f *benchFlags) subject(ctx context.Context, env cli.Env, name string) (bench.Subject, error) {
	subject, generated, err := bench.Generate(name, f.settings.seed)
	if !generated {
		if subject.Instance, err = f.input.read(ctx, env, name); err == nil && f.optimum == 0 {
			subject.Optimum, err = bench.FindOptimum(name, subject.Instance)
		}
	}
	if f.optimum != 0 {
		subject.Optimum, subject.Estimated = f.optimum, false
	}
	return subject, cli.BadInput(err)
}
