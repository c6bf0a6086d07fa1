package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/golden"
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
	jobs, failed := 0, 0
	test := func(name string, request ...golden.Job) error {
		batch, err := device.SolveBatch(ctx, device.Checked{Device: board.board}, request, bar.update)
		bar.hide()
		verdict := "ok    " + name
		for _, answer := range batch.Answers {
			if jobs++; errors.Is(answer.Err, device.ErrMismatch) {
				failed, verdict = failed+1, fmt.Sprintf("FAIL  %s: %v", name, answer.Err)
			} else {
				err = cmp.Or(err, answer.Err)
			}
		}
		if err == nil {
			_, err = fmt.Fprintln(env.Stdout, verdict)
		}
		return err
	}
	for _, one := range selftest.Cases(c, cities) {
		if err := test(one.Name, one.Job); err != nil {
			return err
		}
	}
	if batch := selftest.Batch(c); batch != nil {
		if err := test(fmt.Sprintf("a batch of %d jobs", len(batch)), batch...); err != nil {
			return err
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d jobs differ from golden", failed, jobs)
	}
	_, err := fmt.Fprintf(env.Stdout, "%d of %[1]d jobs equal golden\n", jobs)
	return err
}
