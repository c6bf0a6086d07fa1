package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func solveCommand() cli.Command {
	return cli.Command{
		Name:    "solve",
		Args:    "FILE...",
		Summary: "Find a short tour or open path of the cities in each file",
		Details: "FILE is TSPLIB, a table of coordinates or distances, GPX, GeoJSON or an Excellon drill file. It may be gzipped,\n" +
			"or - for standard input. Several files, or a file of many instances, are solved side by side and reported in order.\n" +
			"Every tour from hardware is compared with the golden solver's. Ctrl-C gives the best tour so far, if there is one.",
		Examples: []string{
			"tourmaline solve cities.tsp --tour cities.tour --plot cities.svg",
			"tourmaline solve stops.csv --lat 3 --lon 4 --effort best --tour route.csv",
			"tourmaline solve stops.csv --start Depot --end Home",
			"tourmaline solve cities.tsp --time-limit 10s --start-tour old.tour --tour new.tour",
			"tourmaline solve batch.npy --json",
			"tourmaline solve board.drl --tour sorted.drl --plot holes.png",
			"tourmaline solve cities.tsp --backend verilator --json",
			"tourmaline solve cities.tsp --backend serial --port /dev/ttyUSB1 --port /dev/ttyUSB3",
			"tourmaline solve cities.tsp --backend udp --host 192.168.84.2",
		},
		Define: func(flags *pflag.FlagSet) cli.Action {
			f := &solveFlags{settings: addSettingsFlags(flags, "`NAME` of the effort: paper, fast, good or best (default good)")}
			f.passes = addPassFlags(flags)
			flags.StringVar(&f.startTour, "start-tour", "", "improve the tour in `FILE`, and never return a longer one")
			flags.IntVar(&f.runs, "runs", 1, "keep the best of `N` seeds, counting up from --seed, and report their spread")
			flags.StringVar(&f.centroids, "centroids", "", "five `POINTS` \"X,Y X,Y ...\" to start the top split from, instead of seeding on chip")
			f.outputs = addOutputFlags(flags)
			flags.StringVar(&f.vcd, "vcd", "", "write a simulator's waveform to `FILE`")
			flags.BoolVar(&f.json, "json", false, "print a JSON object for each instance, one to a line")
			f.ends, f.input, f.backend = addEndsFlags(flags), addInputFlags(flags), addBackendFlags(flags)
			return f.run
		},
	}
}

type solveFlags struct {
	settings                  *settingsFlags
	ends                      *endsFlags
	input                     *inputFlags
	backend                   *backendFlags
	outputs                   *outputFlags
	passes                    *passFlags
	centroids, vcd, startTour string
	runs                      int
	json                      bool
}

func (f *solveFlags) check(env cli.Env, args []string) error {
	inputs := slices.Clone(args)
	if f.startTour != "" {
		inputs = append(inputs, f.startTour)
	}
	switch {
	case len(args) == 0:
		return cli.BadInputf("give a FILE of cities, or - for standard input; see 'tourmaline solve --help'")
	case slices.Contains(inputs[slices.Index(inputs, standardStream)+1:], standardStream):
		return cli.BadInputf("only one file can be standard input")
	case f.runs < 1:
		return cli.BadInputf("--runs must be 1 or more")
	case f.vcd == standardStream:
		return cli.BadInputf("--vcd needs a file")
	}
	return cmp.Or(f.passes.check(), f.outputs.check(env, inputs, f.json, f.vcd))
}

// checkCoordinates refuses the flags that a bare matrix cannot serve.
func (f *solveFlags) checkCoordinates(in *instance.Instance) error {
	for _, flag := range [][2]string{{"centroids", f.centroids}, {"vcd", f.vcd}} {
		if in.Unplaced && flag[1] != "" {
			return cli.BadInputf("--%s needs coordinates, and the file has only distances", flag[0])
		}
	}
	return nil
}

func (f *solveFlags) run(ctx context.Context, env cli.Env, args []string) error {
	if err := f.check(env, args); err != nil {
		return err
	}
	bar := startProgress(env)
	defer bar.stop()
	b, err := f.backend.choose(ctx, env)
	if err != nil {
		return err
	}
	defer b.close()
	if f.vcd != "" && !b.isSimulator() {
		return cli.BadInputf("--vcd needs a simulator: add --backend sim, icarus or verilator")
	}
	options, err := f.settings.one(env, b.cores(), golden.Good)
	if err != nil {
		return err
	}
	if options.Centroids, err = parseCentroids(f.centroids); err != nil {
		return err
	}
	f.passes.apply(&options)
	options.Runs, options.Workers = f.runs, f.backend.workers
	s := &solving{solveFlags: f, env: env, bar: bar, backend: b, options: options}
	if len(args) > 1 {
		return s.many(ctx, s.readAll(ctx, args), 0)
	}

	if args[0] != standardStream { // someone may be typing there
		bar.update("reading", 0, 0)
	}
	source, err := f.input.open(ctx, env, args[0])
	if err != nil {
		return err
	}
	if source.IsBatch() {
		return s.many(ctx, s.readFrom(source, args[0]), source.Count())
	}
	defer source.Close()
	for in, err := range source.All() {
		if err != nil {
			return cli.BadInput(err)
		}
		return s.one(ctx, in)
	}
	return cli.BadInputf("%s holds no instance", args[0])
}

// solving is a solve command whose flags are checked.
type solving struct {
	*solveFlags
	env     cli.Env
	bar     *progressBar
	backend *backend
	options solver.Options
}

// prepare gives an instance what the flags say of it.
func (s *solving) prepare(in *instance.Instance) error {
	return cmp.Or(s.ends.apply(in), s.checkCoordinates(in))
}

// words returns where a result in words goes.
func (s *solving) words() io.Writer {
	if s.outputs.takeStdout() {
		return s.env.Stderr
	}
	return s.env.Stdout
}

// one solves the only instance.
func (s *solving) one(ctx context.Context, in *instance.Instance) (err error) {
	if err := cmp.Or(s.prepare(in), s.outputs.choose(in)); err != nil {
		return err
	}
	b, options := s.backend, s.options
	if s.startTour != "" {
		if options.StartTour, err = readTour(ctx, s.env, s.startTour, in); err != nil {
			return err
		}
	}
	s.bar.update("starting", 0, 0)
	if !in.Unplaced {
		if err := b.start(ctx, s.bar, s.env, s.vcd); err != nil {
			return err
		}
	}
	options.Progress, options.Watch = s.bar.update, s.bar.watch
	solution, err := tourmaline.SolveInstance(ctx, in, options, b.devices...)
	s.bar.stop()
	if errors.Is(err, device.ErrMismatch) && s.json {
		return errors.Join(err, printJSON(s.env.Stdout, s.result(solution.Solution)))
	}
	core := b.cores()[0]
	if err := cmp.Or(blame(err), s.close(ctx)); err != nil {
		return err
	}

	solution.Tour = s.outputs.fit(in, solution.Tour)
	if warnOfRounding(s.env, in, solution.Tour); solution.CutShort {
		s.env.Log.Warn("the solve was cut short, and this is the best tour so far")
	}
	var clusters [][]int
	if s.outputs.plotClusters {
		options.Seed = solution.Seed
		if clusters, err = solver.Clusters(in, core.Golden(), options); err != nil {
			return err
		}
	}
	if err := s.outputs.write(s.env, in, solution.Tour, clusters); err != nil {
		return err
	}
	if s.json {
		return printJSON(s.env.Stdout, s.result(solution.Solution))
	}
	return s.result(solution.Solution).print(s.words())
}

// close frees the back end. Its error is a simulator's, such as for the waveform, unless an interrupt has stopped that.
func (s *solving) close(ctx context.Context) error {
	if err := s.backend.close(); s.backend.isSimulator() && ctx.Err() == nil {
		return err
	}
	return nil
}
