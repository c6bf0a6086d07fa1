package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// The back ends that are not simulators.
const (
	goldenBackend = "golden"
	serialBackend = "serial"
	udpBackend    = "udp"
)

const rtlUsage = "have icarus or verilator run the Verilog in `FOLDER`, from gen --core-only with the same parameters"

var errRTLBackend = cli.BadInputf("--rtl needs --backend icarus or verilator")

// backendFlags choose what solves the jobs.
type backendFlags struct {
	flags   *pflag.FlagSet
	name    string
	boards  *boardFlags
	workers int
	rtl     string
	noCheck bool
	design  *cli.DesignFlags
}

func addBackendFlags(flags *pflag.FlagSet) *backendFlags {
	f := &backendFlags{flags: flags}
	flags.StringVar(&f.name, "backend", goldenBackend, "`NAME` of the back end: golden, sim, icarus, verilator, serial or udp")
	f.boards = addBoardFlags(flags, "repeat it to share the work among several")
	flags.IntVar(&f.workers, "workers", 0, "use `N` cores on the golden back end, instead of all")
	flags.StringVar(&f.rtl, "rtl", "", rtlUsage)
	flags.BoolVar(&f.noCheck, "no-check", false, "take the hardware's tours on trust, and spend no time on comparing them with golden")
	f.design = cli.AddDesignFlags(flags)
	return f
}

// backend is the user's choice, checked. Boards are already open, since only they know their configuration.
type backend struct {
	name, rtl string
	design    boards.Design // not for boards
	devices   []device.Device
	noCheck   bool
}

func (b *backend) isBoard() bool { return b.name == serialBackend || b.name == udpBackend }

func (b *backend) isSimulator() bool {
	return slices.Contains(simulated.Simulators(), simulated.Simulator(b.name))
}

// choose does all but the slow start of a simulator, which can then wait until the other flags are checked.
func (f *backendFlags) choose(ctx context.Context, env cli.Env) (*backend, error) {
	b := &backend{name: strings.ToLower(f.name), rtl: f.rtl, noCheck: f.noCheck}
	if !f.flags.Changed("backend") {
		b.name = cmp.Or(f.boards.implied(), b.name)
	}
	err := f.boards.check(b.name)
	switch {
	case b.name != goldenBackend && !b.isBoard() && !b.isSimulator():
		return nil, unknownBackend(f.name, goldenBackend, serialBackend, udpBackend)
	case err != nil:
		return nil, err
	case f.rtl != "" && b.name != string(simulated.Icarus) && b.name != string(simulated.Verilator):
		return nil, errRTLBackend
	case f.workers < 0:
		return nil, cli.BadInputf("--workers must be positive")
	case b.isBoard():
		if f.design.Given() {
			env.Log.Info("a board reports its own configuration, so the flags that describe one are ignored")
		}
		var opened []namedBoard
		opened, err = f.boards.openAny(ctx, env)
		for _, named := range opened {
			b.add(named.board)
		}
	default:
		if f.flags.Changed("timeout") {
			env.Log.Warn("--timeout is how long a board may be silent, and is ignored here; to bound the solve, use --time-limit")
		}
		b.design, err = f.design.Design()
	}
	if b.name == goldenBackend {
		b.devices = tourmaline.Software(b.design.Core, f.workers)
	}
	return b, err
}

// unknownBackend is the error for a name that is no simulator's and none of the others.
func unknownBackend(name string, others ...string) error {
	for _, simulator := range simulated.Simulators() {
		others = append(others, string(simulator))
	}
	return cli.BadInputf("unknown back end %q%s; choose from %s", name, suggest.Hint(name, others), strings.Join(others, ", "))
}

// cores returns the configuration of each device.
func (b *backend) cores() (cores []protocol.Config) {
	if !b.isBoard() {
		return []protocol.Config{b.design.Core}
	}
	for _, d := range b.devices {
		cores = append(cores, d.Config())
	}
	return cores
}

// start starts the simulator, if the back end is one.
func (b *backend) start(ctx context.Context, bar *progressBar, env cli.Env, vcd string) error {
	if !b.isSimulator() {
		return nil
	}
	options := simulated.Options{RTL: b.rtl, VCD: vcd, OnBuild: onBuild(env, bar)}
	d, err := simulated.Start(ctx, simulated.Simulator(b.name), b.design.Core, options)
	if err == nil {
		b.add(d)
	}
	return err
}

// add takes on some hardware, which the solver checks unless it is told not to.
func (b *backend) add(d device.Device) {
	if b.noCheck {
		d = device.Unchecked{Device: d}
	}
	b.devices = append(b.devices, d)
}

func onBuild(env cli.Env, bar *progressBar) func() {
	return func() {
		env.Log.Info("compiling the core for the simulator; later runs find it in the cache")
		bar.update("compiling", 0, 0)
	}
}

// close may be called again.
func (b *backend) close() error {
	var errs []error
	for _, d := range b.devices {
		errs = append(errs, d.Close())
	}
	b.devices = nil
	return errors.Join(errs...)
}
