// Package udp drives a board, or a virtual one, over Ethernet. docs/protocol.md describes the exchange.
package udp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/internal/remote"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// The values that a zero in Options stands for.
const (
	DefaultTimeout  = 2 * time.Second
	DefaultAttempts = 3
)

// The faults after which a job is tried again. Those that package link has too are the same errors.
var (
	ErrSilent    = remote.ErrSilent
	ErrDamaged   = remote.ErrDamaged
	ErrRestarted = remote.ErrRestarted
)

// The faults that another attempt would not mend.
var (
	ErrVersion = remote.ErrVersion
	ErrHung    = remote.ErrHung
	ErrBusy    = errors.New("the board is busy with another host; it is free when that host is done, or has been silent for some seconds")
)

// Options tune the link. The zero value suits every built-in board.
type Options struct {
	Timeout  time.Duration // the longest wait for progress
	Attempts int           // how often a job is begun before a fault becomes an error
	Log      hclog.Logger
}

// Conn carries datagrams to and from one board, and keeps the time, which may be a simulator's.
// It may lose, repeat, reorder and damage them.
type Conn interface {
	Send(wire []byte) error
	// Receive returns 0, nil if the deadline passes first.
	Receive(buffer []byte, deadline time.Time) (int, error)
	Now() time.Time
	Close() error
}

// Device is a [device.Batcher] on the network. It has the board to itself from its first job until Close, unless it
// is idle for longer than the board's lease.
type Device struct {
	line
	name        string
	options     Options
	description frame.Description
	claimed     bool // the board may be keeping itself for us
}

// Connect asks a board to describe itself. It takes the connection over, and closes it on failure.
func Connect(ctx context.Context, name string, conn Conn, options Options) (*Device, error) {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	options.Attempts = cmp.Or(options.Attempts, DefaultAttempts)
	if options.Log == nil {
		options.Log = hclog.NewNullLogger()
	}
	// A random first job keeps the replies to an earlier host from being taken for ours.
	d := &Device{line: line{conn: conn, timeout: options.Timeout, job: rand.Uint32()}, name: name, options: options}
	err := d.retry(ctx, func() (err error) {
		d.description, err = d.identify(ctx)
		return err
	})
	if errors.Is(err, ErrSilent) && !errors.As(err, new(*net.OpError)) {
		err = fmt.Errorf("%w; is it built with --transport ethernet and this address, and does it answer ping?", err)
	}
	if err != nil {
		_ = conn.Close() // the first error is the one to report
		return nil, err
	}
	return d, nil
}

// Config returns the parameters that the board reported.
func (d *Device) Config() protocol.Config { return d.description.Core }

// ClockMHz returns the core clock that the board was built for.
func (d *Device) ClockMHz() float64 { return float64(d.description.ClockKHz) / 1e3 }

// Close frees the board for other hosts, and closes the connection.
func (d *Device) Close() error {
	if d.claimed {
		d.claimed, d.timeout = false, d.timeout/4
		_, _ = d.ask(context.Background(), datagram.Release, datagram.NoJob) // failing that, the lease runs out
	}
	return d.conn.Close()
}

// Solve runs the job on the board. Lost datagrams are sent again, and so is the whole job if the board forgets it.
// The result's cycles are the core's own count, which includes its waits for the link.
func (d *Device) Solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	if err := remote.Check(d.name, d.Config(), job); err != nil {
		return device.Result{}, err
	}
	return remote.Only(d.SolveBatch(ctx, []golden.Job{job}, progress))
}

// SolveBatch is Solve for the jobs of one request. [device.SolveBatch] also serves a board that takes only one.
func (d *Device) SolveBatch(ctx context.Context, jobs []golden.Job, progress device.Progress) (device.Batch, error) {
	r, err := remote.NewRequest(d.Config(), jobs)
	if err != nil {
		return device.Batch{}, err
	}
	start := d.conn.Now()
	var t *transfer
	err = d.retry(ctx, func() error {
		if t != nil {
			if now, err := d.identify(ctx); err != nil {
				return err
			} else if now != d.description {
				return remote.ErrReprogrammed
			}
		}
		t = newTransfer(&d.line, r.Words, r.ResponseWords, r.MostBeats(d.description.HeartbeatLog2), progress)
		d.job++
		d.claimed = true
		return t.run(ctx)
	})
	if err != nil {
		return device.Batch{}, err
	}
	d.options.Log.Debug("a request is done", "host", d.name, "jobs", len(jobs), "segments_repeated", t.repeats)
	batch, err := r.Read(t.response())
	if err != nil {
		return batch, fmt.Errorf("%s: %w", d.name, err)
	}
	batch.Work.Elapsed = d.conn.Now().Sub(start)
	batch.Work.OnLink = batch.Work.Elapsed - t.answerBegan.Sub(t.requestEnded)
	return batch, nil
}

func (d *Device) identify(ctx context.Context) (frame.Description, error) {
	reply, err := d.ask(ctx, datagram.Identify, datagram.Identity)
	if err != nil {
		return frame.Description{}, err
	}
	return frame.ParseDescription(reply.Payload)
}

func (d *Device) retry(ctx context.Context, try func() error) error {
	return remote.Retry(ctx, d.name, d.options.Attempts, d.options.Log.With("host", d.name), try)
}

// TransferTime estimates how long a job of so many cities and its tour spend on a link of the given rate, if the host
// takes so long to answer a datagram and none is lost.
func TransferTime(cities, megabits int, hostDelay time.Duration) time.Duration {
	// Preamble, Ethernet, IPv4 and UDP headers, checksum and gap.
	const framing = 8 + 14 + 20 + 8 + 4 + 12
	onWire := func(words int) time.Duration {
		bytes := 4*words + datagram.Segments(words)*(framing+datagram.HeaderBytes+datagram.ChecksumBytes)
		return time.Duration(8*bytes) * time.Microsecond / time.Duration(megabits)
	}
	request, response := len(packet.Request(golden.Job{}))+cities, packet.ResponseWords(cities)
	// The board sends no more than its slots hold in one round trip.
	roundTrips := time.Duration((datagram.Segments(response)-1)/datagram.Slots) * (hostDelay + onWire(datagram.SegmentWords))
	return 2*hostDelay + onWire(request) + max(onWire(response), roundTrips)
}
