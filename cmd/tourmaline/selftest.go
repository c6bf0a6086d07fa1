package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/selftest"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func selftestCommand() cli.Command {
	return cli.Command{
		Name:    "selftest",
		Summary: "Run known jobs on a board, and compare the tours with the golden solver's",
		Details: `
The jobs suit the configuration that the board reports. If tours differ, generate the design with a lower --clock-mhz,
or with --no-dsp if the open tools built it.`,
		Examples: []string{"tourmaline selftest --port /dev/ttyUSB1", "tourmaline selftest --port /dev/ttyUSB1 --cities 1000000", "tourmaline selftest --backend udp --host 192.168.84.2"},
		Define:   defineSelftest,
	}
}

func defineSelftest(flags *pflag.FlagSet) cli.Action {
	backend := flags.String("backend", "", "`NAME` of the back end: serial or udp")
	boards := addBoardFlags(flags, "repeat it to test several in turn")
	cities := flags.Int("cities", 1200, "`N` cities in the largest job; more than the board holds fills it, which tests every block RAM")

	return func(ctx context.Context, env cli.Env, _ []string) error {
		name := cmp.Or(strings.ToLower(*backend), boards.implied())
		if name != serialBackend && name != udpBackend {
			return cli.BadInputf("name the board with --port DEVICE or --host HOST; 'tourmaline regress' tests the simulators")
		}
		if *cities < 1 {
			return cli.BadInputf("--cities must be positive")
		}
		if err := boards.check(name); err != nil {
			return err
		}
		opened, failed := boards.open(ctx, env)
		for _, b := range opened {
			failed = errors.Join(failed, testBoard(ctx, env, b, *cities))
		}
		return failed
	}
}

func testBoard(ctx context.Context, env cli.Env, board namedBoard, cities int) error {
	defer board.Close()
	c := board.Config()
	fmt.Fprintf(env.Stdout, "%s: capacity %d, %d-bit coordinates, engines %d, refiners %d, %g MHz\n",
		board.name, c.Capacity, c.CoordBits, c.Engines, c.Refiners, board.ClockMHz())

	bar := startProgress(env)
	defer bar.stop()
	cases, failed := selftest.Cases(c, cities), 0
	for _, test := range cases {
		_, err := device.Checked{Device: board}.Solve(ctx, test.Job, bar.update)
		bar.hide()
		switch {
		case errors.Is(err, device.ErrMismatch):
			failed++
			fmt.Fprintf(env.Stdout, "FAIL  %s: %v\n", test.Name, err)
		case err != nil:
			return err
		default:
			fmt.Fprintf(env.Stdout, "ok    %s\n", test.Name)
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d jobs differ from golden", failed, len(cases))
	}
	_, err := fmt.Fprintf(env.Stdout, "%d of %[1]d jobs equal golden\n", len(cases))
	return err
}
