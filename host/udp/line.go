package udp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// The bounds of the wait before a board is prompted. The longest is far inside the board's lease.
const (
	shortestWait = time.Millisecond
	longestWait  = 100 * time.Millisecond
)

// stamp numbers a datagram. The wire has its low 16 bits.
type stamp int64

// line stamps what is sent, sifts what is heard, and prompts a board that has gone quiet.
type line struct {
	conn    Conn
	timeout time.Duration
	job     uint32

	sent      stamp
	sentAt    [64]time.Time // of the latest stamps
	timed     stamp         // the latest to have been counted in roundTrip
	roundTrip time.Duration // smoothed
	wire      []byte
}

func (l *line) send(d datagram.Datagram) error {
	l.sent++
	l.sentAt[int(l.sent)%len(l.sentAt)] = l.conn.Now()
	d.Version, d.Stamp, d.Job = datagram.Version, uint16(l.sent), l.job
	l.wire = d.Append(l.wire[:0])
	return l.conn.Send(l.wire)
}

// reply is a sound datagram about the present job.
type reply struct {
	datagram.Datagram
	echo stamp // the board had acted on this datagram when it spoke
}

// news is what a reply is worth.
type news int

const (
	nothingNew news = iota
	alive           // the core is at work
	advanced        // a segment got through
	finished
)

// converse passes replies to hear until it has finished, and calls prompt, less and less often, while none advances.
// Both kinds of progress are rationed by hear, so it ends whatever the board does.
func (l *line) converse(ctx context.Context, prompt func() error, hear func(reply) (news, error)) error {
	buffer := make([]byte, 2*datagram.MaxBytes)
	longest := min(longestWait, l.timeout/32)
	wait := l.firstWait(longest)
	lastProgress, lastHeard := l.conn.Now(), time.Time{}
	promptAt := lastProgress.Add(wait)
	for ctx.Err() == nil {
		n, err := l.conn.Receive(buffer, promptAt)
		if err != nil {
			return err
		}
		now, worth := l.conn.Now(), nothingNew
		if r, ok := l.sift(buffer[:n]); ok {
			if err = refusal(r); err == nil {
				worth, err = hear(r)
			}
			lastHeard = now
		}
		if worth >= alive {
			lastProgress = now
		}
		switch {
		case err != nil || worth == finished:
			return err
		case worth == advanced:
			wait = l.firstWait(longest)
			promptAt = now.Add(wait)
		case now.Sub(lastProgress) > l.timeout && now.Sub(lastHeard) > l.timeout/2:
			return silence(l.conn, l.timeout)
		case now.Sub(lastProgress) > l.timeout:
			return fmt.Errorf("%w: the board answers, but the job has not advanced for %v", ErrDamaged, l.timeout)
		case !now.Before(promptAt):
			if err := prompt(); err != nil {
				return err
			}
			wait = min(2*wait, longest)
			promptAt = now.Add(wait)
		}
	}
	return context.Cause(ctx)
}

func (l *line) firstWait(longest time.Duration) time.Duration {
	return min(max(2*l.roundTrip, shortestWait), longest)
}

// sift drops what is damaged, or left over from another job, and times the round trip of the rest.
func (l *line) sift(wire []byte) (reply, bool) {
	d, err := datagram.Parse(wire)
	if err != nil || d.Job != l.job || d.Kind < datagram.Identity {
		return reply{}, false
	}
	r := reply{d, l.sent - stamp(uint16(l.sent)-d.Stamp)}
	// A Result leaves when the core is ready, which says nothing of the network.
	if r.echo > l.timed && l.sent-r.echo < stamp(len(l.sentAt)) && d.Kind != datagram.Result && d.Kind != datagram.FinalResult {
		l.timed = r.echo
		l.roundTrip += (l.conn.Now().Sub(l.sentAt[int(r.echo)%len(l.sentAt)]) - l.roundTrip) / 4
	}
	return r, true
}

func refusal(r reply) error {
	switch {
	case r.Version != datagram.Version:
		return fmt.Errorf("%w: the board speaks version %d and this host version %d; rebuild the older one", ErrVersion, r.Version, datagram.Version)
	case r.Kind == datagram.Refused:
		return fmt.Errorf("%w: the board does not know a kind of datagram that this host sent", ErrVersion)
	}
	return nil
}

// ask sends a datagram without a payload until one of the given kinds comes back.
func (l *line) ask(ctx context.Context, question datagram.Kind, answers ...datagram.Kind) (answer reply, err error) {
	put := func() error { return l.send(datagram.Datagram{Header: datagram.Header{Kind: question}}) }
	first := l.sent + 1
	if err := put(); err != nil {
		return reply{}, err
	}
	err = l.converse(ctx, put, func(r reply) (news, error) {
		if answer = r; r.echo >= first && slices.Contains(answers, r.Kind) {
			return finished, nil
		}
		return nothingNew, nil
	})
	return answer, err
}
