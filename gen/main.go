// Command gen writes the accelerator's Verilog for a board, with all that a build needs.
package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func main() { cli.Main(command()) }

func command() cli.Command {
	return cli.Command{
		Name:    "gen",
		Summary: "Write the accelerator's Verilog for a board, with its constraints and build scripts.",
		Details: "The design is sized to the board. A flag that fixes one parameter makes the others give way to it.",
		Examples: []string{
			"gen -board arty-a7-200",
			"gen -board nexys-video --preset speed --clock-mhz 150",
			"gen -board ecpix-5 --transport ethernet --ip 192.168.1.50",
			"gen -board my-board.toml --no-dsp --out build/mine",
			"gen --core-only --capacity 16384 --refiners 2",
			"gen --package --capacity 4096 --refiners 1 --prefix small_",
		},
		Define: define,
	}
}

func define(flags *pflag.FlagSet) cli.Action {
	hardware := cli.AddDesignFlags(flags)
	hardware.AddAddresses(flags)
	baud := flags.Int("baud", 0, "`RATE` of the serial link, instead of the board's")
	coreOnly := flags.Bool("core-only", false, "write only the AXI4-Stream core, for use in another design")
	library := addLibraryFlags(flags, coreOnly)
	out := flags.String("out", "", "output `DIR` (default build/BOARD, build/BOARD-core or build/BOARD-ip)")

	return func(_ context.Context, env cli.Env, _ []string) error {
		design, err := hardware.Design()
		if err != nil {
			return err
		}
		if library.areGiven() {
			return library.write(env, design, *out)
		}
		if *coreOnly && flags.Changed("transport") {
			return cli.BadInputf("--core-only has no link, so it takes no --transport")
		}
		if flags.Changed("baud") {
			if design.Board.Transport == boards.Ethernet {
				return cli.BadInputf("--baud is for the serial link, not for --transport ethernet")
			}
			design.Board.Baud = *baud
		}
		build, err := tourmaline.GenerateDesign(design, *out, *coreOnly)
		switch {
		case errors.Is(err, flow.ErrForeignFile):
			return cli.BadInputf("%w; move it, or choose another --out", err)
		case errors.As(err, new(tourmaline.InputError)):
			return cli.BadInput(err)
		case err != nil:
			return err
		}

		fmt.Fprintln(env.Stdout, design)
		fmt.Fprintf(env.Stdout, "wrote     %s: %d Verilog files, top %s\n", build.Dir, len(build.Sources), build.Manifest.Top)
		if !*coreOnly {
			fmt.Fprintf(env.Stdout, "next      make -C %s, then make -C %[1]s program\n", build.Dir)
			if design.Board.Note != "" {
				fmt.Fprintln(env.Stdout, "note     ", design.Board.Note)
			}
		}
		return nil
	}
}
