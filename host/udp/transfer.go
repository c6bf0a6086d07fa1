package udp

import (
	"context"
	"slices"
	"time"

	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// widestWindow is the most segments of a request that are in flight: 280 µs of a gigabit link. It is more than the
// board has slots for, since the core empties them as fast as they fill, as long as none is missing.
const widestWindow = 32

// piece is a segment of the request or of the response.
type piece struct {
	words   []uint32
	arrived bool
	asked   stamp // the latest datagram that carried it, or asked for it again; 0 if there is none, or it was lost
}

// half is the request or the response.
type half struct {
	pieces []piece
	base   int // all before it have arrived, and the board has done with them
}

// transfer is one attempt at a job.
//
// Every reply says which datagram the board had last acted on, and which segments it then held or had sent. So a loss
// is known from the next reply, whichever that is, and no timer ever repeats a segment.
type transfer struct {
	*line
	progress device.Progress

	out, in half
	window  int
	repeats int

	beats, mostBeats          uint64
	requestEnded, answerBegan time.Time
}

func newTransfer(l *line, request []uint32, responseWords int, mostBeats uint64, progress device.Progress) *transfer {
	t := &transfer{line: l, progress: progress, window: widestWindow, mostBeats: mostBeats}
	for words := range slices.Chunk(request, datagram.SegmentWords) {
		t.out.pieces = append(t.out.pieces, piece{words: words})
	}
	t.in.pieces = make([]piece, datagram.Segments(responseWords))
	return t
}

func (t *transfer) run(ctx context.Context) error {
	if answer, err := t.ask(ctx, datagram.Open, datagram.Receiving, datagram.Busy); err != nil {
		return err
	} else if answer.Kind == datagram.Busy {
		return ErrBusy
	}
	if err := t.fillWindow(); err != nil {
		return err
	}
	return t.converse(ctx, func() error { return t.fetch(datagram.Poll, 0) }, t.hear)
}

func (t *transfer) hear(r reply) (news, error) {
	defer t.report()
	switch r.Kind {
	case datagram.NoJob:
		return nothingNew, ErrRestarted
	case datagram.Receiving:
		if t.requestEnded.IsZero() {
			return t.hearOfRequest(r), t.fillWindow()
		}
	case datagram.Solving, datagram.Result, datagram.FinalResult:
		return t.hearOfResponse(r)
	}
	return nothingNew, nil
}

// fillWindow sends each segment in the window that has neither arrived nor is on its way.
func (t *transfer) fillWindow() error {
	for n := t.out.base; n < min(t.out.base+t.window, len(t.out.pieces)); n++ {
		p := &t.out.pieces[n]
		if p.arrived || p.asked != 0 {
			continue
		}
		header := datagram.Header{Kind: datagram.Request, Segment: uint16(n)}
		if n == len(t.out.pieces)-1 {
			header.Kind = datagram.FinalRequest
		}
		if err := t.send(datagram.Datagram{Header: header, Payload: p.words}); err != nil {
			return err
		}
		p.asked = t.sent
	}
	return nil
}

func (t *transfer) hearOfRequest(r reply) (worth news) {
	base := min(int(r.Base), len(t.out.pieces))
	if base > t.out.base {
		t.window = min(t.window+base-t.out.base, widestWindow)
		t.out.base, worth = base, advanced
	}
	for n := t.out.base; n < min(t.out.base+widestWindow, len(t.out.pieces)); n++ {
		switch p := &t.out.pieces[n]; {
		case p.arrived:
		case n < base+datagram.Slots && r.Slots.Has(n):
			p.arrived, worth = true, advanced
		case p.asked != 0 && p.asked <= r.echo:
			// Behind a gap the board keeps only what its slots hold.
			p.asked, t.window = 0, datagram.Slots
			t.repeats++
		}
	}
	return worth
}

func (t *transfer) hearOfResponse(r reply) (worth news, err error) {
	if t.requestEnded.IsZero() {
		t.requestEnded, worth = t.conn.Now(), advanced
		t.mostBeats += uint64(r.Beats) // the core could not start before
	}
	if t.keep(r) {
		worth = advanced
	}
	if t.answerBegan.IsZero() && (r.Kind != datagram.Solving || r.Slots != 0) {
		t.answerBegan = t.conn.Now()
	}
	if t.in.base == len(t.in.pieces) {
		return finished, nil
	}
	if t.answerBegan.IsZero() && uint64(r.Beats) > t.beats {
		if t.beats, worth = uint64(r.Beats), max(worth, alive); t.beats > t.mostBeats {
			return worth, ErrHung
		}
	}

	var lost datagram.SlotSet
	for n := max(int(r.Base), t.in.base); n < min(int(r.Base)+datagram.Slots, len(t.in.pieces)); n++ {
		if p := &t.in.pieces[n]; r.Slots.Has(n) && !p.arrived && p.asked <= r.echo {
			p.asked, lost = t.sent+1, lost|datagram.SlotOf(n)
			t.repeats++
		}
	}
	if lost != 0 || r.Kind != datagram.Solving {
		err = t.fetch(datagram.Fetch, lost)
	}
	return worth, err
}

// keep stores the segment in a reply, and reports whether it was new.
func (t *transfer) keep(r reply) bool {
	n, isFinal := int(r.Segment), r.Kind == datagram.FinalResult
	if r.Kind == datagram.Solving || n >= len(t.in.pieces) || t.in.pieces[n].arrived {
		return false
	}
	t.in.pieces[n].words, t.in.pieces[n].arrived = r.Payload, true
	if isFinal {
		t.in.pieces = t.in.pieces[:n+1] // a refusal is shorter than a tour
	}
	for t.in.base < len(t.in.pieces) && t.in.pieces[t.in.base].arrived {
		t.in.base++
	}
	return true
}

func (t *transfer) fetch(kind datagram.Kind, again datagram.SlotSet) error {
	return t.send(datagram.Datagram{Header: datagram.Header{Kind: kind, Base: uint16(t.in.base), Slots: again}})
}

func (t *transfer) response() (words []uint32) {
	for _, p := range t.in.pieces {
		words = append(words, p.words...)
	}
	return words
}

func (t *transfer) report() {
	switch {
	case t.progress == nil:
	case !t.answerBegan.IsZero():
		t.progress("receiving", int64(t.in.base), int64(len(t.in.pieces)))
	case !t.requestEnded.IsZero():
		t.progress("solving", 0, 0)
	default:
		t.progress("sending", int64(t.out.base), int64(len(t.out.pieces)))
	}
}
