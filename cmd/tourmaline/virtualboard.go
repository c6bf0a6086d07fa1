package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

func virtualBoardCommand() cli.Command {
	return cli.Command{
		Name:    "virtual-board",
		Summary: "Serve a simulated board on a pseudo-terminal, for the serial back end",
		Details: "It prints the path of its serial port, and runs until Ctrl-C.",
		Examples: []string{
			"tourmaline virtual-board --board arty-a7-35 --link board.tty &",
			"tourmaline solve cities.tsp --backend serial --port board.tty",
		},
		Define: defineVirtualBoard,
	}
}

func defineVirtualBoard(flags *pflag.FlagSet) cli.Action {
	backend := flags.String("backend", string(simulated.Native), "`NAME` of the simulator: sim, icarus or verilator")
	symlink := flags.String("link", "", "also make a symbolic link to the port at `PATH`")
	hardware := cli.AddDesignFlags(flags)

	return func(ctx context.Context, env cli.Env, _ []string) error {
		design, err := hardware.Design()
		if err != nil {
			return err
		}
		bar := startProgress(env)
		defer bar.stop()
		board, err := virtual.New(design, func(top *hdl.Design) (sim.Simulator, error) {
			simulator := simulated.Simulator(strings.ToLower(*backend))
			if !slices.Contains(simulated.Simulators(), simulator) {
				return nil, unknownBackend(*backend)
			}
			return simulator.Load(ctx, top, simulated.Options{OnBuild: onBuild(env, bar)})
		})
		if err != nil {
			return err
		}
		defer board.Close()
		bar.hide()

		terminal, err := virtual.OpenTerminal()
		if err != nil {
			return err
		}
		defer terminal.Close()
		if *symlink != "" {
			if err := os.Symlink(terminal.Name(), *symlink); err != nil {
				return cli.BadInput(err)
			}
			defer os.Remove(*symlink)
		}
		fmt.Fprintln(env.Stdout, terminal.Name())
		env.Log.Info("serving until Ctrl-C", "board", design.Board.Name, "capacity", design.Core.Capacity, "port", terminal.Name())
		if err := board.Serve(ctx, terminal); ctx.Err() == nil {
			return err
		}
		return nil
	}
}
