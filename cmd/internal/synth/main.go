// Command synth reports what yosys makes of a design. `just synth BOARD` runs it.
package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/flow/synth"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func main() {
	cli.Main(cli.Command{
		Name:     "synth",
		Summary:  "Synthesize a board's design with yosys, and report its resources and its longest paths.",
		Details:  "It fails if the design does not fit, has a primitive that nextpnr cannot pack, or defies the resource model.",
		Examples: []string{"synth --board arty-a7-35", "synth --preset speed --block link --paths 20"},
		Define:   define,
	})
}

func define(flags *pflag.FlagSet) cli.Action {
	hardware := cli.AddDesignFlags(flags)
	block := flags.String("block", "", "synthesize only this `MODULE` of the design")
	plain := flags.Bool("plain", false, "map a 7-series design by yosys's own script, not the open flow's")
	paths := flags.Int("paths", 5, "list the `N` worst paths; 0 skips the timing")

	return func(ctx context.Context, env cli.Env, _ []string) error {
		design, err := hardware.Design()
		if err != nil {
			return err
		}
		job, err := synth.BoardJob(design)
		if err == nil && *block != "" {
			job, err = job.Only(*block)
		}
		if err != nil {
			return cli.BadInput(err)
		}
		if *plain {
			job.Plain, job.Runs = true, synth.BlocksRun
		}
		if *paths <= 0 {
			job.Timed = ""
		}
		env.Log.Info("running yosys; a large design takes minutes", "top", job.Top)
		report, err := synth.Run(ctx, job)
		if err != nil {
			return err
		}

		faults := report.Problems
		if *block == "" {
			faults = report.Faults(design)
			fmt.Fprintf(env.Stdout, "%v\nyosys     %s\n\n", design, report.Total.Of(design.Board.Resources))
		}
		report.Print(env.Stdout, *paths)
		if len(faults) > 0 {
			return errors.New(strings.Join(faults, "\n"))
		}
		return nil
	}
}
