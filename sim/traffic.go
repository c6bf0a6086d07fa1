package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// ErrHung is wrapped by the error of every watchdog.
var ErrHung = errors.New("the simulation hangs")

// DefaultMaxCycles is the budget of a Traffic that names none.
const DefaultMaxCycles = 1_000_000

// Traffic drives a design's streams, with random stalls. Every simulator sees the same inputs in the same cycles.
// In a design with several clocks, each stream moves on the clock of its Valid, and cycles are those of the first.
type Traffic struct {
	Sources []*Source
	Sinks   []*Sink
	Seed    uint64 // of the stalls

	MaxCycles uint64        // the watchdog's budget for the whole run; DefaultMaxCycles if zero
	Timeout   time.Duration // its limit on the wall clock; none if zero

	// Progress, if set, is called several times a second with the cycles run so far. It may read the Simulator.
	Progress func(cycles uint64)
}

// Run steps s until every source is empty and every sink is satisfied, and leaves the streams idle.
// While it only waits for the design, it runs many cycles at a time.
func (t Traffic) Run(ctx context.Context, s Simulator) error {
	if err := t.check(); err != nil {
		return err
	}
	r := run{Traffic: t, ctx: ctx, sim: s, firstCycle: s.Cycle(), started: time.Now()}
	r.MaxCycles = cmp.Or(t.MaxCycles, DefaultMaxCycles)
	r.stalls = rand.New(rand.NewPCG(t.Seed, 0))
	if own := unwrap(s); own != nil && len(own.clocks) > 1 {
		return r.onEachClock(own)
	}
	for {
		if r.drive(t.Sources, t.Sinks); t.finished() {
			return s.Err()
		}
		if err := r.advance(); err != nil {
			return err
		}
	}
}

func (t Traffic) check() error {
	for _, src := range t.Sources {
		if i := slices.IndexFunc(src.Beats, func(b Beat) bool { return len(b) != len(src.Data) }); i >= 0 {
			return fmt.Errorf("beat %d for %s has %d values for %d data ports", i, src.Valid.Name, len(src.Beats[i]), len(src.Data))
		}
	}
	return nil
}

func (t Traffic) finished() bool {
	return !slices.ContainsFunc(t.Sources, func(src *Source) bool { return !src.finished() }) &&
		!slices.ContainsFunc(t.Sinks, func(snk *Sink) bool { return !snk.finished() })
}

// run is the state of one Traffic.Run.
type run struct {
	Traffic
	ctx               context.Context
	sim               Simulator
	firstCycle        uint64
	started, reported time.Time
	stalls            *rand.Rand
	pace              pace
	awaited           []Condition
}

func (r *run) cycles() uint64 { return r.sim.Cycle() - r.firstCycle }

func (r *run) drive(sources []*Source, sinks []*Sink) {
	for _, src := range sources {
		src.drive(r.sim, r.stalls.Float64() < src.Stall)
	}
	for _, snk := range sinks {
		snk.drive(r.sim, r.stalls.Float64() < snk.Stall)
	}
}

// onEachClock is Run for several clocks, with a listener for each stream.
func (r *run) onEachClock(own *simulator) (err error) {
	move := func(c Channel, atEdge func()) (stop func()) {
		return own.listen(max(indexOfClock(own.clocks, own.portClocks[c.Valid.Name]), 0), true, atEdge)
	}
	for i, src := range r.Sources {
		defer move(src.Channel, func() {
			src.observe(r.sim)
			r.drive(r.Sources[i:i+1], nil)
		})()
	}
	for i, snk := range r.Sinks {
		defer move(snk.Channel, func() {
			_, broken := snk.observe(r.sim)
			err = cmp.Or(err, broken)
			r.drive(nil, r.Sinks[i:i+1])
		})()
	}
	for r.drive(r.Sources, r.Sinks); err == nil && !r.finished(); {
		failure := cmp.Or(r.watchdog(), r.sim.Step())
		err = cmp.Or(err, failure)
	}
	return cmp.Or(err, r.sim.Err())
}

// advance runs one cycle or, if the next move is up to the design, as many as pass before it.
func (r *run) advance() error {
	if err := r.watchdog(); err != nil {
		return err
	}
	busy := false
	r.awaited = r.awaited[:0]
	for _, src := range r.Sources {
		if src.observe(r.sim) || !src.offering && !src.finished() {
			busy = true
		} else if src.offering {
			r.awaited = append(r.awaited, High(src.Ready))
		}
	}
	for _, snk := range r.Sinks {
		moved, err := snk.observe(r.sim)
		if err != nil {
			return err
		}
		if moved || !snk.ready && !snk.finished() {
			busy = true
		} else if snk.ready {
			r.awaited = append(r.awaited, High(snk.Valid))
		}
	}
	if busy {
		return r.sim.Step()
	}
	for {
		limit, began := min(r.pace.cycles(), r.MaxCycles-r.cycles()), time.Now()
		steps, err := r.sim.RunUntil(limit, r.awaited...)
		if err != nil || steps < limit {
			return err
		}
		r.pace.adapt(time.Since(began))
		if err := r.watchdog(); err != nil {
			return err
		}
	}
}

func (r *run) watchdog() error {
	now := time.Now()
	if r.Progress != nil && now.Sub(r.reported) >= paceInterval {
		r.reported = now
		r.Progress(r.cycles())
	}
	switch {
	case r.ctx.Err() != nil:
		return context.Cause(r.ctx)
	case r.cycles() >= r.MaxCycles:
		return fmt.Errorf("%w: not finished within %d cycles (%s)", ErrHung, r.MaxCycles, r.status())
	case r.Timeout > 0 && now.Sub(r.started) > r.Timeout:
		return fmt.Errorf("%w: not finished within %v, after %d cycles (%s)", ErrHung, r.Timeout, r.cycles(), r.status())
	}
	return nil
}

func (r *run) status() string {
	var parts []string
	for _, src := range r.Sources {
		parts = append(parts, fmt.Sprintf("%s sent %d of %d", src.Valid.Name, src.Moved, len(src.Beats)))
	}
	for _, snk := range r.Sinks {
		parts = append(parts, fmt.Sprintf("%s gave %d", snk.Valid.Name, snk.Moved))
	}
	return strings.Join(parts, ", ")
}

const paceInterval = 100 * time.Millisecond

// pace cuts a long run into pieces of about paceInterval, so that watchdogs get their turn.
type pace struct{ doublings int }

func (p *pace) cycles() uint64 { return 16 << p.doublings }

// adapt takes the time of a full piece.
func (p *pace) adapt(took time.Duration) {
	if took < paceInterval/2 && p.doublings < 24 {
		p.doublings++
	} else if took > 2*paceInterval && p.doublings > 0 {
		p.doublings--
	}
}
