package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

func virtualBoardCommand() cli.Command {
	return cli.Command{
		Name:    "virtual-board",
		Summary: "Serve a simulated board, for the serial or the udp back end",
		Details: "Its first line is the path of its serial port, or its address. It runs until Ctrl-C.",
		Examples: []string{
			"tourmaline virtual-board --board arty-a7-35 --link board.tty &",
			"tourmaline solve cities.tsp --backend serial --port board.tty",
			"tourmaline virtual-board --board ecpix-5 --transport ethernet --listen 127.0.0.1:21587 &",
			"tourmaline solve cities.tsp --backend udp --host 127.0.0.1",
		},
		Define: func(flags *pflag.FlagSet) cli.Action {
			f := &virtualBoardFlags{}
			flags.StringVar(&f.backend, "backend", string(simulated.Native), "`NAME` of the simulator: sim, icarus or verilator")
			flags.StringVar(&f.symlink, "link", "", "also make a symbolic link to the serial port at `PATH`")
			flags.StringVar(&f.listen, "listen", "", "take Ethernet's datagrams at `HOST:PORT` (default "+anyLoopbackPort+", which is any free port)")
			flags.StringVar(&f.tap, "tap", "", "attach Ethernet to the TAP device `NAME` instead")
			flags.IntVar(&f.megabits, "megabits", 0, "Ethernet's `SPEED`: 10, 100 or 1000 (default the port's fastest)")
			f.hardware = cli.AddDesignFlags(flags)
			f.hardware.AddAddresses(flags)
			return f.run
		},
	}
}

const anyLoopbackPort = "127.0.0.1:0"

type virtualBoardFlags struct {
	backend, symlink, listen, tap string
	megabits                      int
	hardware                      *cli.DesignFlags
}

// cable is what joins a virtual board to its hosts.
type cable interface {
	io.ReadWriteCloser
	Name() string
}

// servedBoard is a virtual board of either transport.
type servedBoard interface {
	Serve(context.Context, io.ReadWriter) error
	Close() error
}

func (f *virtualBoardFlags) run(ctx context.Context, env cli.Env, _ []string) error {
	design, err := f.hardware.Design()
	if err != nil {
		return err
	}
	simulator, hasEthernet := simulated.Simulator(strings.ToLower(f.backend)), design.Board.Transport == boards.Ethernet
	switch {
	case !slices.Contains(simulated.Simulators(), simulator):
		return unknownBackend(f.backend)
	case !hasEthernet && (f.listen != "" || f.tap != "" || f.megabits != 0):
		return cli.BadInputf("--listen, --tap and --megabits need --transport ethernet")
	case hasEthernet && f.symlink != "":
		return cli.BadInputf("--link is for the serial link, not for --transport ethernet")
	case f.listen != "" && f.tap != "":
		return cli.BadInputf("choose either --listen or --tap")
	}
	c, address, err := f.plugIn(design.Board)
	if err != nil {
		return err
	}
	defer c.Close()

	board, err := f.powerUp(ctx, env, design, simulator)
	if err != nil {
		return err
	}
	defer board.Close()
	if f.symlink != "" {
		if err := os.Symlink(address, f.symlink); err != nil {
			return cli.BadInput(err)
		}
		defer os.Remove(f.symlink)
	}
	fmt.Fprintln(env.Stdout, address)
	env.Log.Info("serving until Ctrl-C", "board", design.Board.Name, "capacity", design.Core.Capacity, "port", c.Name())
	if err := board.Serve(ctx, c); ctx.Err() == nil {
		return err
	}
	return nil
}

// plugIn returns the cable, and what a host should call the board.
func (f *virtualBoardFlags) plugIn(board boards.Board) (c cable, address string, err error) {
	station, _ := board.PHY.Station() // it was checked with the design, if it is used
	switch {
	case board.Transport != boards.Ethernet:
		c, err = virtual.OpenTerminal()
	case f.tap != "":
		c, err = virtual.OpenTAP(f.tap)
		return c, fmt.Sprintf("%s:%d", station.Addr(), datagram.Port), err
	default:
		c, err = virtual.Listen(cmp.Or(f.listen, anyLoopbackPort), station)
		err = cli.BadInput(err)
	}
	if err != nil {
		return nil, "", err
	}
	return c, c.Name(), nil
}

func (f *virtualBoardFlags) powerUp(ctx context.Context, env cli.Env, design boards.Design, simulator simulated.Simulator) (servedBoard, error) {
	bar := startProgress(env)
	defer bar.stop()
	start := func(top *hdl.Design, clocks ...sim.Clock) (sim.Simulator, error) {
		return simulator.LoadClocked(ctx, top, simulated.Options{OnBuild: onBuild(env, bar)}, clocks...)
	}
	if design.Board.Transport != boards.Ethernet {
		return virtual.New(design, func(top *hdl.Design) (sim.Simulator, error) { return start(top) })
	}
	station, err := virtual.NewStation(design, virtual.Wiring{Megabits: f.megabits}, start)
	if errors.Is(err, virtual.ErrSpeed) {
		err = cli.BadInput(err)
	}
	return station, err
}
