package main

import "strings"

// The delays here follow nextpnr's reports. They only steer the placement: nextpnr alone says whether a clock is met.

func outputDelay(p pin) float32 {
	switch p.Type {
	case flopType:
		return 0.35
	case ram18Type, ram36Type:
		return 2.45
	case dspType:
		return 0.5
	case carryType:
		if p.port != "CO3" {
			return 0.2
		}
	}
	return 0
}

// inputDelay returns the delay through a cell, or the setup time if the path ends there.
func inputDelay(p pin) (ns float32, isEnd bool) {
	switch {
	case p.Type == lutType && p.port[0] == 'A':
		return 0.13, false
	case p.port == "CIN":
		return 0.11, false
	case p.Type == carryType:
		return 0.42, false
	case p.Type == flopType && p.port == "D":
		return 0.1, true
	case p.Type == flopType:
		return 0.3, true
	case p.Type == dspType && !strings.HasPrefix(p.port, "PCIN"):
		return 1.5, true
	}
	return 0.7, true
}

const nsPerRow = 0.022

func (p *placer) delay(a *arc) float32 {
	if a.wire == none {
		return a.cellNS
	}
	rows := p.length(&p.wires[a.wire])
	return a.cellNS + 0.4 + nsPerRow*rows + 0.025*min(rows, 8)
}

// time finds the slowest path through each wire, and returns the slowest of all.
func (p *placer) time() (worstNS float32) {
	clear(p.before)
	clear(p.after)
	for i := range p.arcs {
		if a := &p.arcs[i]; !a.isEnd {
			p.before[a.to] = max(p.before[a.to], p.before[a.from]+p.delay(a))
		}
	}
	for i := range p.wires {
		p.wires[i].pathNS = 0
	}
	for i := len(p.arcs) - 1; i >= 0; i-- {
		a := &p.arcs[i]
		rest := p.delay(a)
		if !a.isEnd {
			rest += p.after[a.to]
		}
		p.after[a.from] = max(p.after[a.from], rest)
		path := p.before[a.from] + rest
		if worstNS = max(worstNS, path); a.wire != none {
			p.wires[a.wire].pathNS = max(p.wires[a.wire].pathNS, path)
		}
	}
	return worstNS
}

// reweigh makes the wires of slow paths heavier. Urgency fades slowly, or a path that was mended would slip back.
func (p *placer) reweigh() {
	const (
		margin      = 0.8 // of the period, since the router takes detours
		mostUrgency = 12
		fading      = 0.1
	)
	slowNS := max(margin*p.periodNS, 0.75*p.time())
	for i := range p.wires {
		w := &p.wires[i]
		slowness := w.pathNS / slowNS
		for range 3 { // to the eighth power
			slowness *= slowness
		}
		w.urgency += fading * (mostUrgency*slowness - w.urgency)
		// The other wires of the path may grow too, so this one gets a part of the slack.
		reach := p.length(w) + 1 + max(0, slowNS-w.pathNS)/nsPerRow/3
		for _, l := range w.links {
			p.links[l].weight, p.links[l].reach = w.share+w.urgency, reach
		}
	}
}
