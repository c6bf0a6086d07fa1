package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// settingsFlags are the run-time settings of a job.
type settingsFlags struct {
	flags    *pflag.FlagSet
	efforts  []string
	seed     uint32
	pinEnds  bool
	noFinish bool
	rounds   uint16
	passes   uint8
}

func addSettingsFlags(flags *pflag.FlagSet, effortUsage string) *settingsFlags {
	f := &settingsFlags{flags: flags}
	flags.StringSliceVar(&f.efforts, "effort", nil, effortUsage)
	flags.Uint32Var(&f.seed, "seed", 0, "seed `N` of the random choices")
	flags.BoolVar(&f.pinEnds, "pin-ends", false, "fix each leaf's entry and exit city, as the paper's hardware does")
	flags.Uint16Var(&f.rounds, "rounds", 0, "`N` rounds of work for each city in a refinement pass, instead of the effort's")
	flags.Uint8Var(&f.passes, "passes", 0, "`N` refinement passes, instead of the effort's")
	flags.BoolVar(&f.noFinish, "no-finish", false, "keep the core's tour of the globe or of a matrix, without the host's finishing search")
	return f
}

// options returns the options of each effort that the user named, and refuses any that a core cannot do.
// If the user named none it returns those of the usual efforts, with fast in place of those that a core cannot do.
func (f *settingsFlags) options(env cli.Env, cores []protocol.Config, usual ...golden.Effort) ([]solver.Options, error) {
	refines := !slices.ContainsFunc(cores, func(c protocol.Config) bool { return c.Refiners == 0 })
	var efforts []golden.Effort
	for _, name := range f.efforts {
		effort, err := golden.ParseEffort(strings.TrimSpace(name))
		if err != nil {
			return nil, cli.BadInput(err)
		}
		efforts = append(efforts, effort)
	}
	if efforts == nil {
		for _, effort := range usual {
			if effort.Settings(1).Refines() && !refines {
				env.Log.Info("this build has no refinement engines, so effort fast stands in for " + string(effort))
				effort = golden.Fast
			}
			efforts = append(efforts, effort)
		}
	}

	var all []solver.Options
	for _, effort := range slices.Compact(efforts) {
		options := solver.Options{Effort: effort, Seed: f.seed, PinEnds: f.pinEnds, NoFinish: f.noFinish, Log: env.Log}
		if f.flags.Changed("rounds") {
			options.Rounds = &f.rounds
		}
		if f.flags.Changed("passes") {
			options.Passes = &f.passes
		}
		if options.Settings(1).Refines() && !refines {
			return nil, cli.BadInput(golden.ErrNoRefinement)
		}
		all = append(all, options)
	}
	return all, nil
}

// one is options for a command that takes a single effort.
func (f *settingsFlags) one(env cli.Env, cores []protocol.Config, usual golden.Effort) (solver.Options, error) {
	all, err := f.options(env, cores, usual)
	if err != nil {
		return solver.Options{}, err
	}
	if len(all) > 1 {
		return solver.Options{}, cli.BadInputf("give one effort, not %s", strings.Join(f.efforts, " and "))
	}
	return all[0], nil
}

// passFlags buy length with time.
type passFlags struct {
	passes int
	limit  time.Duration
}

func addPassFlags(flags *pflag.FlagSet) *passFlags {
	f := new(passFlags)
	flags.IntVar(&f.passes, "tile-passes", 0, "go on improving the tour for `N` passes over tiles of the plane")
	flags.Var((*seconds)(&f.limit), "time-limit", "go on making passes until this `TIME` is up, such as 10, 1.5s or 2m")
	return f
}

func (f *passFlags) given() bool { return f.passes > 0 || f.limit > 0 }

func (f *passFlags) check() error {
	if f.passes < 0 {
		return cli.BadInputf("--tile-passes cannot be negative")
	}
	return nil
}

func (f *passFlags) apply(options *solver.Options) {
	options.TilePasses, options.TimeLimit = f.passes, f.limit
}

// seconds is a flag for a positive duration, in which a bare number is seconds.
type seconds time.Duration

func (*seconds) Type() string { return "duration" }

func (s *seconds) String() string {
	if *s == 0 {
		return ""
	}
	return time.Duration(*s).String()
}

func (s *seconds) Set(text string) error {
	duration, err := time.ParseDuration(text + "s")
	if strings.Trim(text, "0123456789.") != "" {
		duration, err = time.ParseDuration(text)
	}
	if err != nil || duration <= 0 {
		return errors.New("give a positive time, such as 10, 1.5s or 2m")
	}
	*s = seconds(duration)
	return nil
}

// blame marks a refusal by the solver as bad input.
func blame(err error) error {
	if errors.As(err, new(solver.Refusal)) || errors.As(err, new(tourmaline.InputError)) {
		return cli.BadInput(err)
	}
	return err
}

// parseCentroids reads five points such as "0,0 10,0 5,5 0,10 10,10". It returns nil for "".
func parseCentroids(text string) (*[golden.Ways]instance.Point, error) {
	if text == "" {
		return nil, nil
	}
	var numbers []float64
	for field := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == ',' || c == ';' || c == ' ' }) {
		number, err := strconv.ParseFloat(field, 64)
		if err != nil || !(math.Abs(number) <= instance.MaxCoordinate) {
			return nil, cli.BadInputf("--centroids: %q is not a coordinate", field)
		}
		numbers = append(numbers, number)
	}
	var centroids [golden.Ways]instance.Point
	if len(numbers) != 2*len(centroids) {
		return nil, cli.BadInputf("--centroids takes %d points as X,Y, not %d numbers", len(centroids), len(numbers))
	}
	for i := range centroids {
		centroids[i] = instance.Point{X: numbers[2*i], Y: numbers[2*i+1]}
	}
	return &centroids, nil
}
