// Command gen writes the accelerator's Verilog for a board, with all that a build needs.
package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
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
			"gen -board my-board.toml --no-dsp --out build/mine",
			"gen --core-only --capacity 16384 --refiners 2",
		},
		Define: define,
	}
}

func define(flags *pflag.FlagSet) cli.Action {
	hardware := cli.AddDesignFlags(flags)
	baud := flags.Int("baud", 0, "`RATE` of the serial link, instead of the board's")
	coreOnly := flags.Bool("core-only", false, "write only the AXI4-Stream core, for use in another design")
	out := flags.String("out", "", "output `DIR` (default build/BOARD, or build/BOARD-core)")

	return func(_ context.Context, env cli.Env, _ []string) error {
		design, err := hardware.Design()
		if err != nil {
			return err
		}
		if flags.Changed("baud") {
			design.Board.Baud = *baud
		}
		generate, folder := flow.Board, filepath.Join("build", design.Board.Name)
		if *coreOnly {
			generate, folder = flow.Core, folder+"-core"
		}
		if *out != "" {
			folder = *out
		}

		p, err := generate(design)
		if errors.As(err, new(hdl.Errors)) {
			return err
		} else if err != nil {
			return cli.BadInput(err)
		}
		if err := p.Write(folder); errors.Is(err, output.ErrForeignFile) {
			return cli.BadInputf("%w; move it, or choose another --out", err)
		} else if err != nil {
			return err
		}

		fmt.Fprintln(env.Stdout, design)
		fmt.Fprintf(env.Stdout, "wrote     %s: %d Verilog files, top %s\n", folder, len(p.Sources), p.Manifest.Top)
		if !*coreOnly {
			fmt.Fprintf(env.Stdout, "next      make -C %s, then make -C %[1]s program\n", folder)
			if design.Board.Note != "" {
				fmt.Fprintln(env.Stdout, "note     ", design.Board.Note)
			}
		}
		return nil
	}
}
