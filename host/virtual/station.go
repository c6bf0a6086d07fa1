package virtual

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Lease is how long a Station stays with a host that has fallen silent, by the wall's clock.
const Lease = 4 * time.Second

// Station is a board top with Ethernet in a simulator. It differs from the one that is built in having no PLLs and no
// delay lines, a faster heartbeat, and a lease that runs in real time.
type Station struct {
	*PHY
	button                      boards.Pin
	leaseBeat, claimed, solving sim.Port
	presses                     chan struct{}
	settle                      uint64 // cycles in which every clock has had a hundred
	lease                       time.Duration
}

// StartClocked makes a simulator that has the given clocks.
type StartClocked func(*hdl.Design, ...sim.Clock) (sim.Simulator, error)

// NewStation builds the design's board top and powers it up. The zero Wiring is the board's own port at its full speed.
func NewStation(d boards.Design, w Wiring, start StartClocked) (*Station, error) {
	if d.Board.Transport != boards.Ethernet {
		return nil, errors.New("the design was not made for Ethernet")
	}
	w.Interface = d.Board.PHY.Interface
	w.Megabits = cmp.Or(w.Megabits, w.Interface.Megabits())
	if err := w.validate(); err != nil {
		return nil, err
	}
	design, err := top.Design(top.Config{
		Description: frame.Description{Core: d.Core, ClockKHz: int(math.Round(d.Board.CoreMHz * 1e3)), HeartbeatLog2: heartbeatLog2},
		Pins:        d.Board.Pins, Network: &top.Network{PHY: d.Board.PHY, Family: d.Board.Family, Simulated: true},
	})
	if err != nil {
		return nil, err
	}
	tx, rx := w.clocks()
	core := sim.Clock{Port: top.ClockPort, Period: sim.Time(math.Round(float64(sim.Microsecond) / d.Board.CoreMHz))}
	s, err := start(design, tx, rx, core)
	if err != nil {
		return nil, err
	}

	b := &Station{button: d.Board.Pins.Reset, presses: make(chan struct{}, 1), lease: Lease}
	b.settle = uint64(100 * max(tx.Period, rx.Period, core.Period) / tx.Period)
	errs := make([]error, 4)
	b.PHY, errs[0] = NewPHY(s, w)
	b.leaseBeat, errs[1] = s.Port(top.LeaseBeatPort)
	b.claimed, errs[2] = s.Port(top.ClaimedPort)
	b.solving, errs[3] = s.Port(top.SolvingPort)
	if err = errors.Join(errs...); err == nil {
		err = b.press()
	}
	if err != nil {
		_ = s.Close() // the first error is the one to report
		return nil, err
	}
	return b, nil
}

// Now returns the simulated time.
func (b *Station) Now() sim.Time { return sim.Now(b.s) }

// PressReset presses the reset button, if the board has one. It may be called while the board is served.
func (b *Station) PressReset() { request(b.presses) }

// press holds the button, and then waits until the board has come out of reset and found the link's speed.
// A frame that was on its way out is lost.
func (b *Station) press() error {
	wait := func() error {
		for end := b.s.Cycle() + b.settle; b.s.Cycle() < end; {
			if _, err := b.Run(end - b.s.Cycle()); err != nil {
				return err
			}
		}
		return nil
	}
	return cmp.Or(holdButton(b.s, b.button, wait), wait())
}

// Serve runs the board with its pins joined to a network, until the context ends. Each Read and Write of the network
// is one frame, without preamble or checksum. A board with nothing to do takes no processor time.
func (b *Station) Serve(ctx context.Context, network io.ReadWriter) error {
	const longestFrame = 1 << 16
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	incoming, outgoing := pump(ctx, fail, network, longestFrame)
	leaseBeats := time.NewTicker(b.lease / datagram.LeaseBeats)
	defer leaseBeats.Stop()

	ready := make(chan struct{})
	close(ready)
	for idleFrom := b.s.Cycle(); ; {
		var in <-chan []byte
		var proceed <-chan struct{}
		var beat <-chan time.Time
		if b.Queued() < 2 {
			in = incoming
		}
		if !b.IsQuiet() || b.s.Get(b.solving) == 1 {
			// The longest that the board works in silence is to pass a segment to a slow core.
			idleFrom = b.s.Cycle() + 32*b.settle
		}
		if b.s.Cycle() < idleFrom {
			proceed = ready
		}
		if b.s.Get(b.claimed) == 1 {
			beat = leaseBeats.C
		}

		var bursts []Burst
		var err error
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case frame := <-in:
			b.Send(lan.ToWire(frame))
		case <-b.presses:
			err = b.press()
		case <-beat:
			b.s.Set(b.leaseBeat, 1)
			bursts, err = b.Run(1)
			b.s.Set(b.leaseBeat, 0)
			idleFrom = max(idleFrom, b.s.Cycle()+8)
		case <-proceed:
			bursts, err = b.Run(min(512, idleFrom-b.s.Cycle()))
		}
		for _, burst := range bursts {
			if packet, fault := lan.FromWire(burst.Bytes); fault != nil {
				err = cmp.Or(err, fmt.Errorf("the simulated board is at fault: %w", fault))
			} else {
				select {
				case outgoing <- packet.Data():
				case <-ctx.Done():
				}
			}
		}
		if err != nil {
			return err
		}
	}
}

// Close ends the simulation. Serve must have returned.
func (b *Station) Close() error { return b.s.Close() }
