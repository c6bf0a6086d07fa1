package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func randomCommand() cli.Command {
	return cli.Command{
		Name:     "random",
		Args:     "CITIES",
		Summary:  "Make a random instance, in TSPLIB's format",
		Examples: []string{"tourmaline random 1000 --out cities.tsp", "tourmaline random 50000 --clustered --seed 7 | tourmaline solve -"},
		Define: func(flags *pflag.FlagSet) cli.Action {
			seed := flags.Uint32("seed", 0, "seed `N`; the same seed gives the same cities")
			clustered := flags.Bool("clustered", false, "gather the cities in towns, instead of spreading them evenly")
			out := flags.String("out", standardStream, "write to `FILE`; - is standard output")
			return func(_ context.Context, env cli.Env, args []string) error {
				if len(args) != 1 {
					return cli.BadInputf("give the number of CITIES; see 'tourmaline random --help'")
				}
				cities, err := instance.ParseCount(args[0])
				if err != nil {
					return cli.BadInput(err)
				}
				if err := checkOutputs(env, nil, *out); err != nil {
					return err
				}
				generate, comment := instance.Uniform, fmt.Sprintf("tourmaline random %d --seed %d", cities, *seed)
				if *clustered {
					generate, comment = instance.Clustered, comment+" --clustered"
				}
				return writeOutput(env, *out, func(w io.Writer) error { return cityfile.WriteTSPLIB(w, generate(cities, *seed), comment) })
			}
		},
	}
}
