package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"os"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/tourfile"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func lengthCommand() cli.Command {
	return cli.Command{
		Name:    "length",
		Args:    "FILE TOUR",
		Summary: "Check that a tour visits each city once, and measure it",
		Details: "TOUR is any tour that solve writes or prints, one from linkern, or a list of city numbers.\n" +
			"For a FILE of many instances it holds their tours in order. One of the files may be - for standard input.",
		Examples: []string{"tourmaline length berlin52.tsp berlin52.opt.tour", "echo 1 3 2 4 | tourmaline length square.csv -"},
		Define: func(flags *pflag.FlagSet) cli.Action {
			f := &lengthFlags{ends: addEndsFlags(flags), input: addInputFlags(flags)}
			flags.BoolVar(&f.json, "json", false, "print the result as one JSON object, or one a line for many instances")
			return f.run
		},
	}
}

type lengthFlags struct {
	ends  *endsFlags
	input *inputFlags
	json  bool
}

func (f *lengthFlags) run(ctx context.Context, env cli.Env, args []string) error {
	if len(args) != 2 || args[0] == standardStream && args[1] == standardStream {
		return cli.BadInputf("give a FILE of cities and a TOUR; see 'tourmaline length --help'")
	}
	source, err := f.input.open(ctx, env, args[0])
	if err != nil {
		return err
	}
	defer source.Close()
	if source.IsBatch() {
		_, err := interruptibly(ctx, func() (struct{}, error) { return struct{}{}, f.measureAll(env, source, args[1]) })
		return err
	}
	for in, err := range source.All() {
		if err != nil {
			return cli.BadInput(err)
		} else if err := f.ends.apply(in); err != nil {
			return err
		}
		tour, err := readTour(ctx, env, args[1], in)
		if err != nil {
			return err
		} else if err := checkRoads(in, tour); err != nil {
			return cli.BadInput(err)
		}
		warnOfRounding(env, in, tour)
		return f.print(env, measure(in, tour))
	}
	return nil
}

// checkRoads refuses a tour that has no length.
func checkRoads(in *instance.Instance, tour instance.Tour) error {
	for from, to := range in.Edges(tour) {
		if math.IsInf(in.Distance(from, to), 1) {
			return fmt.Errorf("the tour goes from city %d to city %d, where there is no road", in.Number(from), in.Number(to))
		}
	}
	return nil
}

func (f *lengthFlags) print(env cli.Env, m measured) error {
	if f.json {
		return printJSON(env.Stdout, m)
	}
	_, err := fmt.Fprint(env.Stdout, m)
	return err
}

// measureAll pairs instances and tours in order. An instance without a sound tour is reported, and loses no others.
func (f *lengthFlags) measureAll(env cli.Env, source *cityfile.Source, path string) error {
	text := env.Stdin
	if path != standardStream {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		text = file
	}
	next, stop := iter.Pull2(tourfile.Options{}.ReadSeries(text))
	defer stop()
	listed, unread, more := next()
	count, bad := 0, 0
	for in, err := range source.All() {
		if count++; unread != nil {
			break
		}
		var tour instance.Tour
		if err == nil && more && listed.IsFor(in) {
			if err = f.ends.apply(in); err == nil {
				tour, err = listed.Of(in)
			}
			if err == nil {
				err = checkRoads(in, tour)
			}
			listed, unread, more = next()
		} else if err == nil {
			err = errors.New("it is not next among the tours")
		}
		if err != nil {
			if bad++; in != nil {
				err = fmt.Errorf("instance %q: %w", in.Name, err)
			}
			env.Log.Error("no length", "reason", err)
		} else if err := f.print(env, measure(in, tour)); err != nil {
			return err
		}
	}
	switch {
	case unread != nil:
		return fmt.Errorf("%s: %w", path, unread)
	case bad > 0:
		return fmt.Errorf("%d of %d instances have no sound tour", bad, count)
	case more:
		return fmt.Errorf("%s: the tour of %q has no instance", path, listed.Name)
	}
	return nil
}
