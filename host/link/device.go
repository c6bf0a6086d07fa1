// Package link drives a board, or a virtual one, over a serial port. docs/protocol.md describes the exchange.
package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/internal/remote"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// The values that a zero in Options stands for.
const (
	DefaultBaud     = 1_000_000
	DefaultTimeout  = 2 * time.Second
	DefaultAttempts = 3
)

// Options tune the link. The zero value suits every built-in board.
type Options struct {
	Baud     int
	Timeout  time.Duration // the longest wait for a sign of life
	Attempts int           // how often a request is sent before a fault becomes an error
	Log      hclog.Logger
}

// Port is what the link needs of a serial port.
type Port interface {
	io.ReadWriteCloser
	// SetReadTimeout makes Read return 0, nil after so long without a byte.
	SetReadTimeout(time.Duration) error
	// ResetOutputBuffer drops the bytes that are written but not yet sent.
	ResetOutputBuffer() error
}

// Device is a [device.Batcher] at the other end of a serial port.
type Device struct {
	name        string
	port        Port
	options     Options
	description frame.Description
	tag         uint16 // of the latest request
	unsettled   bool   // an exchange failed, so stale frames may be on their way
}

// Connect asks the device on an open port to describe itself. It takes the port over, and closes it on failure.
func Connect(ctx context.Context, name string, port Port, options Options) (*Device, error) {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	options.Attempts = cmp.Or(options.Attempts, DefaultAttempts)
	if options.Log == nil {
		options.Log = hclog.NewNullLogger()
	}
	// A random first tag keeps the replies to an earlier host from being taken for ours.
	d := &Device{name: name, port: port, options: options, tag: uint16(rand.Uint32())}
	err := d.retry(ctx, func() (err error) {
		d.description, err = d.identify(ctx)
		return err
	})
	if errors.Is(err, ErrSilent) {
		err = fmt.Errorf("%w; is it programmed, on this port, and built for %d baud?", err, cmp.Or(options.Baud, DefaultBaud))
	}
	if err != nil {
		_ = d.Close() // the first error is the one to report
		return nil, err
	}
	return d, nil
}

// Config returns the parameters that the device reported.
func (d *Device) Config() protocol.Config { return d.description.Core }

// ClockMHz returns the core clock that the device was built for.
func (d *Device) ClockMHz() float64 { return float64(d.description.ClockKHz) / 1e3 }

// Close closes the port.
func (d *Device) Close() error {
	_ = d.port.ResetOutputBuffer() // or Close would wait for bytes that nobody wants
	return d.port.Close()
}

// Solve runs the job on the device, and runs it again after a fault on the link.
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
	ask := request{
		kind: frame.Solve, payload: r.Words, reply: frame.Result, replyWords: r.ResponseWords,
		solvingBeats: r.MostBeats(d.description.HeartbeatLog2), progress: progress,
	}

	start := time.Now()
	var words []uint32
	err = d.retry(ctx, func() (err error) {
		if err = d.settle(ctx); err == nil {
			words, err = d.exchange(ctx, ask)
		}
		return err
	})
	if err != nil {
		return device.Batch{}, err
	}
	batch, err := r.Read(words)
	if err != nil {
		return batch, fmt.Errorf("%s: %w", d.name, err)
	}
	// The core loads and unloads at the line's pace.
	work := &batch.Work
	onLink := min(uint64(work.Phases[packet.Load])+uint64(work.Phases[packet.Unload]), work.Cycles)
	work.Elapsed = time.Since(start)
	work.OnLink = time.Duration(float64(work.Elapsed) * float64(onLink) / float64(max(work.Cycles, 1)))
	return batch, nil
}

func (d *Device) identify(ctx context.Context) (frame.Description, error) {
	words, err := d.exchange(ctx, request{kind: frame.Identify, reply: frame.Identity, replyWords: frame.DescriptionWords})
	if err != nil {
		return frame.Description{}, err
	}
	return frame.ParseDescription(words)
}

// settle flushes out stale frames after a failed exchange, and makes sure that the device is still the same.
func (d *Device) settle(ctx context.Context) error {
	if !d.unsettled {
		return nil
	}
	now, err := d.identify(ctx)
	if err == nil && now != d.description {
		d.unsettled = true
		return remote.ErrReprogrammed
	}
	return err
}

func (d *Device) retry(ctx context.Context, try func() error) error {
	return remote.Retry(ctx, d.name, d.options.Attempts, d.options.Log.With("port", d.name), try)
}

// TransferTime returns how long a job of so many cities and its tour spend on the wire, at ten bits a byte.
func TransferTime(cities, baud int) time.Duration {
	const escapesPerByte = 3.0 / 256
	words := len(packet.Request(golden.Job{})) + cities + packet.ResponseWords(cities)
	bytes := float64(4*words)*(1+escapesPerByte) + float64(2*len(frame.Frame{}.Encode()))
	return time.Duration(10 * bytes / float64(baud) * float64(time.Second))
}
