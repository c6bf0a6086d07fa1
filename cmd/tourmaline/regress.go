package main

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/regress"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func regressCommand() cli.Command {
	return cli.Command{
		Name:    "regress",
		Args:    "[FILE...]",
		Summary: "Check that the simulated hardware gives the golden solver's tours",
		Details: `
The cases run back to back in each simulator, and the simulators must also agree on the cycles. With no FILE, the
cases are the project's own: degenerate inputs, anchored paths, batches, path jobs, stalls, refusals, splitting, and each effort.
The core is a small one, unless --board, --preset or a core parameter is given.`,
		Examples: []string{
			"tourmaline regress",
			"tourmaline regress berlin52.tsp pr1002.tsp --effort fast",
			"tourmaline regress --random 200 --backend verilator",
			"tourmaline regress pr2392.tsp --board arty-a7-200 --backend verilator --effort good,best",
			"tourmaline regress --board arty-a7-35 --rtl my-core/rtl --skip 'full pool'",
		},
		Define: func(flags *pflag.FlagSet) cli.Action {
			f := new(regressFlags)
			flags.StringSliceVar(&f.simulators, "backend", nil, "`NAMES` of the simulators, with commas: sim, icarus, verilator (default all installed)")
			f.settings = addSettingsFlags(flags, "`NAMES` of the efforts, with commas (default fast and good)")
			flags.IntVar(&f.random, "random", 0, "run `N` random requests instead: jobs, batches and path jobs, drawn from --seed")
			flags.StringVar(&f.only, "only", "", "run only the cases whose names match `REGEXP`")
			flags.StringVar(&f.skip, "skip", "", "leave out the cases whose names match `REGEXP`")
			flags.Float64Var(&f.stall, "stall", 0, "hold up each stream in this `SHARE` of the cycles, up to 0.99")
			flags.StringVar(&f.rtl, "rtl", "", rtlUsage)
			f.input, f.design = addInputFlags(flags), cli.AddDesignFlags(flags)
			return f.run
		},
	}
}

const mostRandomJobs = 100_000

type regressFlags struct {
	settings        *settingsFlags
	input           *inputFlags
	design          *cli.DesignFlags
	simulators      []string
	only, skip, rtl string
	stall           float64
	random          int
}

func (f *regressFlags) run(ctx context.Context, env cli.Env, paths []string) error {
	if !(f.stall >= 0 && f.stall <= 0.99) {
		return cli.BadInputf("--stall must be from 0 to 0.99")
	}
	bar := startProgress(env)
	defer bar.stop()
	runner := regress.Runner{
		Config: regress.SmallCore(), SpareIcarus: f.simulators == nil,
		Options: simulated.Options{RTL: f.rtl, OnBuild: onBuild(env, bar)},
	}
	defer runner.Close()
	if f.design.Given() {
		design, err := f.design.Design()
		if err != nil {
			return err
		}
		runner.Config = design.Core
	}
	var err error
	if runner.Simulators, err = f.chooseSimulators(env); err != nil {
		return err
	}
	cases, err := f.cases(ctx, env, &runner.Config, paths)
	if err != nil {
		return err
	}
	if cases, err = f.filter(cases); err != nil {
		return err
	}

	c := runner.Config
	fmt.Fprintf(env.Stdout, "golden against %v: capacity %d, engines %d, %s refiners %d, window %d\n",
		runner.Simulators, c.Capacity, c.Engines, c.Refiner, c.Refiners, c.Window)
	failed := 0
	for i, c := range cases {
		bar.update(c.Name, int64(i), int64(len(cases)))
		c.Stall = max(c.Stall, f.stall)
		outcome, err := runner.Run(ctx, c)
		bar.hide()
		if err != nil {
			return err
		}
		if outcome.Err != nil {
			failed++
		}
		fmt.Fprintln(env.Stdout, outcome.Report(c.Name))
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d cases failed", failed, len(cases))
	}
	_, err = fmt.Fprintf(env.Stdout, "%d of %[1]d cases passed\n", len(cases))
	return err
}

func (f *regressFlags) chooseSimulators(env cli.Env) (chosen []simulated.Simulator, err error) {
	for _, name := range f.simulators {
		switch s := simulated.Simulator(strings.ToLower(strings.TrimSpace(name))); {
		case s == goldenBackend || slices.Contains(chosen, s): // golden always runs
		case !slices.Contains(simulated.Simulators(), s):
			return nil, unknownBackend(name)
		case s == simulated.Native && f.rtl != "":
			return nil, errRTLBackend
		default:
			chosen = append(chosen, s)
		}
	}
	for _, s := range simulated.Simulators() {
		switch {
		case f.simulators != nil || s == simulated.Native && f.rtl != "":
		case s.Installed():
			chosen = append(chosen, s)
		default:
			env.Log.Warn("a simulator is not installed, and is left out", "simulator", s)
		}
	}
	if chosen == nil {
		return nil, cli.BadInputf("there is no simulator to compare with golden")
	}
	return chosen, nil
}

// cases makes the small core large enough for each file.
func (f *regressFlags) cases(ctx context.Context, env cli.Env, config *protocol.Config, paths []string) (cases []regress.Case, err error) {
	efforts, err := f.settings.options(env, []protocol.Config{*config}, golden.Fast, golden.Good)
	switch {
	case err != nil:
		return nil, err
	case f.random < 0 || f.random > mostRandomJobs:
		return nil, cli.BadInputf("--random must be from 1 to %d", mostRandomJobs)
	case f.random > 0 && (len(paths) > 0 || f.settings.efforts != nil):
		return nil, cli.BadInputf("--random draws its own cities and settings, so it takes no FILE and no --effort")
	case f.random > 0:
		return regress.Random(*config, f.random, f.settings.seed), nil
	case len(paths) == 0 && f.settings.efforts == nil:
		return regress.Quick(*config, efforts), nil
	case len(paths) == 0:
		return regress.Corners(*config, efforts), nil
	}
	for _, path := range paths {
		in, err := f.input.read(ctx, env, path)
		if err != nil {
			return nil, err
		}
		if in.Unplaced {
			return nil, cli.BadInputf("%s has only distances, so no hardware would take part", path)
		}
		for !f.design.Given() && config.Capacity < min(len(in.Cities), protocol.MaxCapacity) {
			config.Capacity *= 2
		}
		for _, options := range efforts {
			cases = append(cases, regress.Instance(fmt.Sprintf("%s/%s", options.Effort, cityfile.Stem(path)), in, options))
		}
	}
	return cases, nil
}

func (f *regressFlags) filter(cases []regress.Case) ([]regress.Case, error) {
	only, onlyErr := regexp.Compile(f.only)
	skip, skipErr := regexp.Compile(f.skip)
	if err := cmp.Or(onlyErr, skipErr); err != nil {
		return nil, cli.BadInput(err)
	}
	cases = slices.DeleteFunc(cases, func(c regress.Case) bool {
		return !only.MatchString(c.Name) || f.skip != "" && skip.MatchString(c.Name)
	})
	if len(cases) == 0 {
		return nil, cli.BadInputf("--only and --skip leave no case")
	}
	return cases, nil
}
