// Command paths lists the slowest paths of a routed design. `just route BOARD` runs it.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/flow/route"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func main() {
	cli.Main(cli.Command{
		Name:     "paths",
		Summary:  "List the slowest path into each register of a routed design.",
		Examples: []string{"paths --sdf build/ecpix-5/out/routed.sdf --paths 50"},
		Define:   define,
	})
}

func define(flags *pflag.FlagSet) cli.Action {
	sdf := flags.String("sdf", "out/routed.sdf", "the `FILE` of delays that nextpnr wrote")
	count := flags.Uint("paths", 20, "list the `N` slowest")

	return func(_ context.Context, env cli.Env, _ []string) error {
		file, err := os.Open(*sdf)
		if err != nil {
			return cli.BadInput(err)
		}
		defer file.Close()
		delays, err := route.ReadSDF(file)
		if err != nil {
			return cli.BadInputf("%s: %w", *sdf, err)
		}
		paths := delays.Worst()
		for _, path := range paths[:min(*count, uint(len(paths)))] {
			fmt.Fprintln(env.Stdout, path)
		}
		return nil
	}
}
