package main

import (
	"cmp"
	"context"
	"errors"
	"time"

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
		Args:    "FILE",
		Summary: "Find a short tour or open path of the cities in a file",
		Details: "FILE is TSPLIB, a table of coordinates or distances, GPX, GeoJSON or an Excellon drill file. It may be gzipped,\n" +
			"or - for standard input. Every tour from hardware is compared with the golden solver's.",
		Examples: []string{
			"tourmaline solve cities.tsp --tour cities.tour --plot cities.svg",
			"tourmaline solve stops.csv --lat 3 --lon 4 --effort best --tour route.csv",
			"tourmaline solve stops.csv --start Depot --end Home",
			"tourmaline solve board.drl --tour sorted.drl --plot holes.png",
			"tourmaline solve cities.tsp --backend verilator --json",
			"tourmaline solve cities.tsp --backend serial --port /dev/ttyUSB1 --port /dev/ttyUSB3",
			"tourmaline solve cities.tsp --backend udp --host 192.168.84.2",
		},
		Define: func(flags *pflag.FlagSet) cli.Action {
			f := &solveFlags{settings: addSettingsFlags(flags, "`NAME` of the effort: paper, fast, good or best (default good)")}
			flags.StringVar(&f.centroids, "centroids", "", "five `POINTS` \"X,Y X,Y ...\" to start the top split from, instead of seeding on chip")
			f.outputs = addOutputFlags(flags)
			flags.StringVar(&f.vcd, "vcd", "", "write a simulator's waveform to `FILE`")
			flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")
			f.ends, f.input, f.backend = addEndsFlags(flags), addInputFlags(flags), addBackendFlags(flags)
			return f.run
		},
	}
}

type solveFlags struct {
	settings       *settingsFlags
	ends           *endsFlags
	input          *inputFlags
	backend        *backendFlags
	outputs        *outputFlags
	centroids, vcd string
	json           bool
}

func (f *solveFlags) check(env cli.Env, args []string) error {
	switch {
	case len(args) != 1:
		return cli.BadInputf("give one FILE of cities, or - for standard input; see 'tourmaline solve --help'")
	case f.vcd == standardStream:
		return cli.BadInputf("--vcd needs a file")
	}
	return f.outputs.check(env, args, f.json, f.vcd)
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
	cores := b.cores()
	options, err := f.settings.one(env, cores, golden.Good)
	if err != nil {
		return err
	}
	if options.Centroids, err = parseCentroids(f.centroids); err != nil {
		return err
	}
	if args[0] != standardStream { // someone may be typing there
		bar.update("reading", 0, 0)
	}
	in, err := f.input.read(ctx, env, args[0])
	if err != nil {
		return err
	}
	if err := cmp.Or(f.ends.apply(in), f.checkCoordinates(in), f.outputs.choose(in)); err != nil {
		return err
	}

	if !in.Unplaced {
		bar.update("starting", 0, 0)
		if err := b.start(ctx, bar, env, f.vcd); err != nil {
			return err
		}
	}
	options.Progress, options.Workers = bar.update, f.backend.workers
	started := time.Now()
	solution, err := tourmaline.SolveInstance(ctx, in, options, b.devices...)
	result := newResult(in, b, options, solution.Solution, time.Since(started))
	bar.stop()
	if errors.Is(err, device.ErrMismatch) && f.json {
		return errors.Join(err, printJSON(env.Stdout, result))
	}
	if closing := b.close(); err != nil || closing != nil && b.isSimulator() {
		return cmp.Or(err, closing)
	}

	warnOfRounding(env, in, solution.Tour)
	var clusters [][]int
	if f.outputs.plotClusters {
		if clusters, err = solver.Clusters(in, cores[0].Golden(), options); err != nil {
			return err
		}
	}
	if err := f.outputs.write(env, in, solution.Tour, clusters); err != nil {
		return err
	}
	if f.json {
		return printJSON(env.Stdout, result)
	}
	if f.outputs.takeStdout() {
		return result.print(env.Stderr)
	}
	return result.print(env.Stdout)
}
