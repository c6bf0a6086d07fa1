package link

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/internal/remote"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// The faults after which a request is sent again.
var (
	ErrSilent    = remote.ErrSilent
	ErrDamaged   = remote.ErrDamaged
	ErrRestarted = remote.ErrRestarted
)

// The faults that another attempt would not mend.
var (
	ErrVersion = remote.ErrVersion
	ErrHung    = remote.ErrHung
)

// request is one frame to send, with what may come back.
type request struct {
	kind         frame.Kind
	payload      []uint32
	reply        frame.Kind
	replyWords   int    // at most
	solvingBeats uint64 // at most
	progress     device.Progress
}

const (
	pollInterval = 20 * time.Millisecond
	// staleBytes is more than a system buffers of an earlier request, which the device must hear out before ours.
	staleBytes = 1 << 17
)

// exchange sends a request and returns the payload of its reply. It listens while it sends, because only the
// device's heartbeats tell a slow link from a dead one.
func (d *Device) exchange(ctx context.Context, r request) (payload []uint32, err error) {
	if err := d.port.SetReadTimeout(pollInterval); err != nil {
		return nil, fmt.Errorf("the port failed: %w", err)
	}
	d.tag++
	wire := frame.Frame{Header: frame.Header{Version: frame.Version, Kind: r.kind, Tag: d.tag}, Payload: r.payload}.Encode()
	out := startSending(ctx, d.port, wire)
	defer func() {
		if stopErr := out.stop(d.options.Timeout); stopErr != nil {
			payload, err = nil, stopErr
		}
		d.unsettled = err != nil
	}()

	in := listener{request: r, out: out, tag: d.tag, receivingBeats: uint64(len(wire) + staleBytes), lastSign: time.Now()}
	in.decoder.MaxPayload = max(r.replyWords, frame.DescriptionWords)
	buffer := make([]byte, 4096)
	for ctx.Err() == nil {
		in.report()
		n, err := d.port.Read(buffer)
		if err != nil {
			return nil, fmt.Errorf("the port failed; was the device unplugged? %w", err)
		}
		for _, b := range buffer[:n] {
			if reply, err := in.hear(b); err != nil {
				return nil, err
			} else if reply != nil {
				in.replied = len(reply.Payload)
				in.report()
				return reply.Payload, nil
			}
		}
		if time.Since(in.lastSign) > d.options.Timeout {
			return nil, fmt.Errorf("%w for %v", ErrSilent, d.options.Timeout)
		}
	}
	return nil, context.Cause(ctx)
}

// listener judges what the device says during one exchange. Each sign of life is rationed, so the exchange ends
// whatever the device does.
type listener struct {
	request
	out            *sender
	tag            uint16
	decoder        frame.Decoder
	receivingBeats uint64 // still allowed
	solving        bool
	replied        int // words of the reply so far
	lastSign       time.Time
}

// hear takes one byte, and returns the reply or a fault once there is one.
func (l *listener) hear(b byte) (*frame.Frame, error) {
	header, words, open := l.decoder.Partial()
	inReply := open && header.Tag == l.tag && header.Kind == l.reply
	if inReply && words > l.replied {
		l.replied, l.lastSign = words, time.Now()
	}
	f, err := l.decoder.Feed(b)
	switch {
	case inReply && (err != nil || b == frame.Start) && header.Version == frame.Version:
		return nil, fmt.Errorf("%w: the reply did not arrive whole", ErrDamaged)
	case f == nil:
		return nil, nil
	case f.Version != frame.Version && f.Tag == l.tag:
		return nil, fmt.Errorf("%w: the device speaks version %d and this host version %d; rebuild the older one",
			ErrVersion, f.Version, frame.Version)
	}

	// Neither a reset nor a damaged request can be trusted to repeat the tag. A job follows a clean exchange,
	// so during one they cannot be stale.
	ours, inJob := f.Tag == l.tag, l.kind == frame.Solve
	switch {
	case f.Kind == frame.Restarted && inJob:
		return nil, ErrRestarted
	case f.Kind == frame.Damaged && (ours || inJob):
		return nil, fmt.Errorf("%w: the request failed its checksum", ErrDamaged)
	case f.Kind == frame.Receiving:
		return nil, l.spend(&l.receivingBeats)
	case !ours:
		return nil, nil
	case f.Kind == frame.Solving:
		l.solving = true
		l.report()
		return nil, l.spend(&l.solvingBeats)
	case f.Kind == frame.Refused:
		return nil, fmt.Errorf("the device does not know request %#x", l.kind)
	case f.Kind == l.reply:
		return f, nil
	}
	return nil, nil
}

func (l *listener) spend(beats *uint64) error {
	if *beats == 0 {
		return ErrHung
	}
	*beats--
	l.lastSign = time.Now()
	return nil
}

func (l *listener) report() {
	switch {
	case l.progress == nil:
	case l.replied > 0:
		l.progress("receiving", int64(l.replied), int64(l.replyWords))
	case l.solving:
		l.progress("solving", 0, 0)
	default:
		l.progress("sending", l.out.sent.Load(), l.out.total)
	}
}

// sender writes a request in the background.
type sender struct {
	port   Port
	sent   atomic.Int64
	total  int64
	cancel context.CancelFunc
	done   chan error
}

func startSending(ctx context.Context, port Port, wire []byte) *sender {
	ctx, cancel := context.WithCancel(ctx)
	s := &sender{port: port, total: int64(len(wire)), cancel: cancel, done: make(chan error, 1)}
	go func() { s.done <- s.write(ctx, wire) }()
	return s
}

func (s *sender) write(ctx context.Context, wire []byte) error {
	for chunk := range slices.Chunk(wire, 256) {
		for len(chunk) > 0 && ctx.Err() == nil {
			n, err := s.port.Write(chunk)
			if err != nil {
				return fmt.Errorf("the port failed; was the device unplugged? %w", err)
			}
			chunk = chunk[n:]
			s.sent.Add(int64(n))
		}
	}
	return nil
}

// stop ends the writing. A write that is blocked on a full buffer is freed by emptying the buffer.
func (s *sender) stop(patience time.Duration) error {
	s.cancel()
	deadline := time.After(patience)
	for {
		select {
		case err := <-s.done:
			return err
		case <-deadline:
			return errors.New("the port takes no more bytes")
		case <-time.After(pollInterval):
			_ = s.port.ResetOutputBuffer() // if it fails, the deadline passes
		}
	}
}
