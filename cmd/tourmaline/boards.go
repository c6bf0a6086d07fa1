package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/link"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// boardFlags name the boards at the other ends of cables.
type boardFlags struct {
	ports, hosts []string
	baud         int
	timeout      time.Duration
}

func addBoardFlags(flags *pflag.FlagSet, several string) *boardFlags {
	f := &boardFlags{}
	flags.StringArrayVar(&f.ports, "port", nil, "serial `DEVICE` of a board; "+several)
	flags.IntVar(&f.baud, "baud", link.DefaultBaud, "`RATE` of the serial link")
	flags.StringArrayVar(&f.hosts, "host", nil, fmt.Sprintf("`HOST[:PORT]` of a board on Ethernet, with port %d if none is given; %s", datagram.Port, several))
	flags.DurationVar(&f.timeout, "timeout", link.DefaultTimeout, "longest `TIME` that a board may be silent; raise it for a slow virtual board")
	return f
}

// implied returns the back end that the flags need, if any.
func (f *boardFlags) implied() string {
	switch {
	case len(f.ports) > 0:
		return serialBackend
	case len(f.hosts) > 0:
		return udpBackend
	}
	return ""
}

func (f *boardFlags) check(backend string) error {
	switch {
	case (backend == serialBackend) != (len(f.ports) > 0):
		return cli.BadInputf("--backend serial and --port DEVICE go together")
	case (backend == udpBackend) != (len(f.hosts) > 0):
		return cli.BadInputf("--backend udp and --host HOST[:PORT] go together")
	case f.baud <= 0 || f.timeout <= 0:
		return cli.BadInputf("--baud and --timeout must be positive")
	}
	return nil
}

// board is a device on a cable.
type board interface {
	device.Device
	ClockMHz() float64
}

type namedBoard struct {
	board
	name string
}

// open returns the boards that answer, and what is wrong with the others. It waits for all at once.
func (f *boardFlags) open(ctx context.Context, env cli.Env) ([]namedBoard, error) {
	var names []string
	for _, port := range f.ports {
		if !slices.Contains(names, port) {
			names = append(names, port)
		}
	}
	// Two names for one board would find each other in the way.
	var addresses []netip.AddrPort
	for _, host := range f.hosts {
		address, err := udp.Resolve(ctx, host)
		if errors.Is(err, udp.ErrAddress) {
			return nil, cli.BadInput(err)
		}
		if err != nil || !slices.Contains(addresses, address) {
			names, addresses = append(names, host), append(addresses, address)
		}
	}

	boards, failures := make([]namedBoard, len(names)), make([]error, len(names))
	var opening sync.WaitGroup
	for i, name := range names {
		opening.Go(func() {
			if b, err := f.openOne(ctx, env, name); err != nil {
				failures[i] = err
			} else {
				boards[i] = namedBoard{b, name}
			}
		})
	}
	opening.Wait()
	return slices.DeleteFunc(boards, func(b namedBoard) bool { return b.board == nil }), errors.Join(failures...)
}

func (f *boardFlags) openOne(ctx context.Context, env cli.Env, name string) (board, error) {
	if f.implied() == udpBackend {
		return udp.Open(ctx, name, udp.Options{Timeout: f.timeout, Log: env.Log})
	}
	return link.Open(ctx, name, link.Options{Baud: f.baud, Timeout: f.timeout, Log: env.Log})
}

// openAny goes on without a board that does not answer, as long as another does.
func (f *boardFlags) openAny(ctx context.Context, env cli.Env) ([]namedBoard, error) {
	boards, err := f.open(ctx, env)
	if len(boards) == 0 {
		return nil, err
	}
	if err != nil {
		env.Log.Warn("going on without a device", "error", err)
	}
	return boards, nil
}
