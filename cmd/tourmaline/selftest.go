package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/link"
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
		Examples: []string{"tourmaline selftest --port /dev/ttyUSB1", "tourmaline selftest --port /dev/ttyUSB1 --cities 1000000"},
		Define:   defineSelftest,
	}
}

func defineSelftest(flags *pflag.FlagSet) cli.Action {
	port := flags.String("port", "", "serial `DEVICE` of the board")
	baud := flags.Int("baud", link.DefaultBaud, "`RATE` of the serial link")
	timeout := flags.Duration("timeout", link.DefaultTimeout, "longest `TIME` that the board may be silent")
	cities := flags.Int("cities", 1200, "`N` cities in the largest job; more than the board holds fills it, which tests every block RAM")
	backend := flags.String("backend", serialBackend, "`NAME` of the back end, which can only be serial")

	return func(ctx context.Context, env cli.Env, _ []string) error {
		switch {
		case *port == "" || *backend != serialBackend:
			return cli.BadInputf("name the board's serial port with --port DEVICE; 'tourmaline regress' tests the simulators")
		case *cities < 1 || *baud < 1 || *timeout <= 0:
			return cli.BadInputf("--cities, --baud and --timeout must be positive")
		}
		board, err := link.Open(ctx, *port, link.Options{Baud: *baud, Timeout: *timeout, Log: env.Log})
		if err != nil {
			return err
		}
		defer board.Close()
		c := board.Config()
		fmt.Fprintf(env.Stdout, "%s: capacity %d, %d-bit coordinates, engines %d, refiners %d, %g MHz\n",
			*port, c.Capacity, c.CoordBits, c.Engines, c.Refiners, board.ClockMHz())

		bar := startProgress(env)
		defer bar.stop()
		cases, failed := selftest.Cases(c, *cities), 0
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
		_, err = fmt.Fprintf(env.Stdout, "%d of %[1]d jobs equal golden\n", len(cases))
		return err
	}
}
