package sim

import (
	"fmt"
	"slices"
	"strings"
)

// Channel is the ports of a ready/valid stream. Ready is the zero Port for a flow, which has no back-pressure.
type Channel struct {
	Valid, Ready Port
	Data         []Port // at most 64 bits each
}

// Beat is what moves through a channel in one cycle: a value for each data port.
type Beat []uint64

// NewChannel finds a channel by the names of its ports. For a flow, ready is empty.
func NewChannel(s Simulator, valid, ready string, data ...string) (c Channel, err error) {
	find := func(name string) Port {
		p, missing := s.Port(name)
		if missing != nil {
			err = missing
		} else if p.Type.Width() > 64 {
			err = fmt.Errorf("%s is wider than the 64 bits that a channel's port can have", name)
		}
		return p
	}
	c.Valid = find(valid)
	if ready != "" {
		c.Ready = find(ready)
	}
	for _, name := range data {
		c.Data = append(c.Data, find(name))
	}
	return c, err
}

// FindChannel finds the ports of an hdl.Stream or an hdl.Flow: NAME_valid, NAME_ready if it exists, and every NAME_data port.
func FindChannel(s Simulator, name string) (Channel, error) {
	ready, data := "", []string{}
	for _, p := range s.Ports() {
		switch {
		case p.Name == name+"_ready":
			ready = p.Name
		case p.Name == name+"_data" || strings.HasPrefix(p.Name, name+"_data_"):
			data = append(data, p.Name)
		}
	}
	return NewChannel(s, name+"_valid", ready, data...)
}

func (c Channel) hasReady() bool { return c.Ready.owner != nil }

// Progress is what has moved through a channel.
type Progress struct {
	Moved                 int
	FirstCycle, LastCycle uint64 // the Simulator's Cycle just before the edges that moved the first and the last beat
}

func (p *Progress) count(cycle uint64) {
	if p.Moved++; p.Moved == 1 {
		p.FirstCycle = cycle
	}
	p.LastCycle = cycle
}

// Source feeds beats into a design. Once it offers a beat, it holds it until it is taken.
type Source struct {
	Channel
	Beats []Beat
	Stall float64 // the chance, in each cycle, of not offering the next beat
	Progress

	offering bool
}

func (src *Source) finished() bool { return src.Moved >= len(src.Beats) }

func (src *Source) drive(s Simulator, stall bool) {
	if !src.offering && !src.finished() && !stall {
		src.offering = true
		for i, p := range src.Data {
			s.Set(p, src.Beats[src.Moved][i])
		}
	}
	s.Set(src.Valid, level(src.offering))
}

// observe reports whether a beat moves at the coming edge.
func (src *Source) observe(s Simulator) bool {
	if !src.offering || src.hasReady() && s.Get(src.Ready) == 0 {
		return false
	}
	src.offering = false
	src.count(s.Cycle())
	return true
}

// Sink collects beats from a design. It fails if the design withdraws or changes a beat that has not been taken.
type Sink struct {
	Channel
	Count int                     // how many beats to take, unless there is a Done
	Done  func(beats []Beat) bool // called after each beat, with all so far
	Stall float64                 // the chance, in each cycle, of not being ready
	Beats []Beat                  // the result
	Progress

	ready, done bool
	waiting     Beat // offered and not yet taken
}

func (snk *Sink) finished() bool { return snk.done || snk.Done == nil && snk.Moved >= snk.Count }

func (snk *Sink) drive(s Simulator, stall bool) {
	snk.ready = !snk.finished() && !(stall && snk.hasReady())
	if snk.hasReady() {
		s.Set(snk.Ready, level(snk.ready))
	}
}

// observe reports whether a beat moves at the coming edge.
func (snk *Sink) observe(s Simulator) (bool, error) {
	var beat Beat
	if !snk.finished() && s.Get(snk.Valid) != 0 {
		beat = make(Beat, len(snk.Data))
		for i, p := range snk.Data {
			beat[i] = s.Get(p)
		}
	}
	if snk.waiting != nil && s.Err() == nil && (beat == nil || !slices.Equal(beat, snk.waiting)) {
		return false, fmt.Errorf("in cycle %d, %s fell or its data changed before the beat was taken", s.Cycle(), snk.Valid.Name)
	}
	if snk.waiting = beat; beat == nil || !snk.ready {
		return false, nil
	}
	snk.waiting, snk.Beats = nil, append(snk.Beats, beat)
	snk.count(s.Cycle())
	snk.done = snk.Done != nil && snk.Done(snk.Beats)
	return true, nil
}

func level(high bool) uint64 {
	if high {
		return 1
	}
	return 0
}
