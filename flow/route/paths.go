package route

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Path leads from one clocked cell to another of the same clock.
type Path struct {
	From, To   string
	PS, WirePS int // in all, and in the wires; without clock skew
	Wires      int
}

func (p Path) String() string {
	return fmt.Sprintf("%5.2f ns, %4.2f in %d wires  %s -> %s", float64(p.PS)/1e3, float64(p.WirePS)/1e3, p.Wires, p.From, p.To)
}

var (
	synthesisSuffix = regexp.MustCompile(`(\[\d+\])?(\$|_?TRELLIS_|_LUT4_|_CCU2C_).*`)
	copyNumber      = regexp.MustCompile(`\d+`)
)

// Worst returns the slowest path into each register, slowest first. nextpnr itself shows only one for each clock.
// Names that differ only in numbers count as one.
func (d *Delays) Worst() []Path {
	s := search{d, map[arrival]*Path{}}
	worst := map[string]Path{}
	for _, c := range d.checks {
		found := s.slowest(arrival{c.data, d.source(c.clock)})
		if found == nil {
			continue
		}
		p := *found
		p.PS, p.From, p.To = p.PS+c.ps, plainName(p.From), plainName(c.data.cell)
		if key := copyNumber.ReplaceAllString(p.To, ""); p.PS > worst[key].PS {
			worst[key] = p
		}
	}
	return slices.SortedFunc(maps.Values(worst), func(a, b Path) int { return cmp.Or(b.PS-a.PS, strings.Compare(a.To, b.To)) })
}

func plainName(cell string) string {
	return cmp.Or(synthesisSuffix.ReplaceAllString(cell, ""), cell)
}

// source returns the pin that drives a clock input.
func (d *Delays) source(clock pin) pin {
	if arcs := d.arcs[clock]; len(arcs) > 0 {
		return arcs[0].from
	}
	return pin{}
}

// arrival is a pin, as reached from the cells of one clock.
type arrival struct{ at, clock pin }

type search struct {
	*Delays
	known map[arrival]*Path // nil where no path leads
}

func (s search) slowest(a arrival) (slowest *Path) {
	if p, ok := s.known[a]; ok {
		return p
	}
	s.known[a] = nil // which also ends any loop
	for _, arc := range s.arcs[a.at] {
		var p Path
		if s.clocks[arc.from] {
			if s.source(arc.from) != a.clock {
				continue
			}
			p.From = arc.from.cell
		} else if before := s.slowest(arrival{arc.from, a.clock}); before != nil {
			p = *before
		} else {
			continue
		}
		p.PS += arc.ps
		if arc.isWire && arc.ps > 0 {
			p.WirePS, p.Wires = p.WirePS+arc.ps, p.Wires+1
		}
		if slowest == nil || p.PS > slowest.PS {
			slowest = &p
		}
	}
	s.known[a] = slowest
	return slowest
}
