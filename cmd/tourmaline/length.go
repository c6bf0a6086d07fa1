package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func lengthCommand() cli.Command {
	return cli.Command{
		Name:     "length",
		Args:     "FILE TOUR",
		Summary:  "Check that a tour visits each city once, and measure it",
		Details:  "TOUR is any tour that solve writes, one from linkern, or a list of city numbers.\nOne of the files may be - for standard input.",
		Examples: []string{"tourmaline length berlin52.tsp berlin52.opt.tour", "echo 1 3 2 4 | tourmaline length square.csv -"},
		Define: func(flags *pflag.FlagSet) cli.Action {
			asJSON := flags.Bool("json", false, "print the result as one JSON object")
			ends, input := addEndsFlags(flags), addInputFlags(flags)
			return func(ctx context.Context, env cli.Env, args []string) error {
				if len(args) != 2 || args[0] == standardStream && args[1] == standardStream {
					return cli.BadInputf("give a FILE of cities and a TOUR; see 'tourmaline length --help'")
				}
				in, err := input.read(ctx, env, args[0])
				if err != nil {
					return err
				}
				if err := ends.apply(in); err != nil {
					return err
				}
				tour, err := readTour(ctx, env, args[1], in)
				if err != nil {
					return err
				}
				warnOfRounding(env, in, tour)
				if *asJSON {
					return printJSON(env.Stdout, measure(in, tour))
				}
				_, err = fmt.Fprint(env.Stdout, measure(in, tour))
				return err
			}
		},
	}
}
