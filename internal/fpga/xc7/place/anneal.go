package main

import (
	"math"
	"slices"
)

// annealer tries moves, and takes those that shorten the weighted wires, or lengthen them little for the temperature.
type annealer struct {
	*placer
	temperature float32
	runs        [2][]siteID // scratch
	moved       []atomID
}

func (p *placer) anneal(sweeps int) {
	const (
		hot, cold       = 2.5, 0.08
		sweepsPerTiming = 3
		sliceMoveOdds   = 32
	)
	a := annealer{placer: p}
	for sweep := range sweeps {
		if sweep%sweepsPerTiming == 0 {
			p.reweigh()
		}
		a.temperature = float32(hot * math.Pow(cold/hot, float64(sweep)/float64(sweeps)))
		for id := range p.atoms {
			switch this := &p.atoms[id]; {
			case this.role == fixed:
			case this.role == whole:
				if block := p.blocks[this.block]; block[0] == atomID(id) {
					a.moveSites(atomID(id), len(block))
				}
			case (id+sweep)%sliceMoveOdds == 0:
				a.moveSites(atomID(id), 1)
			default:
				a.moveAtom(atomID(id))
			}
		}
	}
}

func (a *annealer) takes(growth float32) bool {
	const hopeless = 10
	return growth <= 0 || growth < hopeless*a.temperature && growth < a.temperature*float32(a.random.ExpFloat64())
}

// propose returns a site of the atom's kind, near the atom or near one that it is wired to, or none.
func (a *annealer) propose(id atomID) siteID {
	this, centre, links := &a.atoms[id], a.at[id], a.linksOf(id)
	reach, tries := 2, 2
	if this.kind != slice {
		reach, tries = 12, 100
	}
	if pick := a.random.IntN(3*len(links) + 1); pick < len(links) {
		centre = a.at[links[pick].to]
	}
	column, row := centre.cell()
	for range tries {
		dice := a.random.Uint64()
		across, up := int(dice&0xffff)*(2*reach+1)>>16-reach, int(dice>>16&0xffff)*(3*reach+1)>>16-3*reach/2
		if on := a.sitesAt(column+across, row+up)[dice>>32&1]; on != none && on != this.site && a.sites[on].kind == this.kind {
			return on
		}
	}
	return none
}

// growth returns what moving an atom would add to its wires, but for that to the atom with which it changes places.
func (a *annealer) growth(id, partner atomID, to point) (sum float32) {
	from := a.at[id]
	for _, l := range a.linksOf(id) {
		if there := a.at[l.to]; l.to != partner {
			sum += l.cost(to.distance(there)) - l.cost(from.distance(there))
		}
	}
	return sum
}

// moveAtom tries a lookup or a flop on another seat, in exchange for whatever has that.
func (a *annealer) moveAtom(id atomID) {
	this, on := &a.atoms[id], a.propose(id)
	if on == none {
		return
	}
	home, homeSeat, seat := this.site, int(this.seat), a.random.IntN(4)
	from, to := &a.sites[home], &a.sites[on]
	otherID := to.seats[this.role][seat]
	if otherID == none {
		if to.accepts(this, nil) && a.takes(a.growth(id, none, to.point)) {
			a.rise(this)
			a.sit(id, on, seat)
		}
		return
	}
	other := &a.atoms[otherID]
	if other.role != whole && to.accepts(this, other) && from.accepts(other, this) &&
		a.takes(a.growth(id, otherID, to.point)+a.growth(otherID, id, from.point)) {
		a.rise(this)
		a.rise(other)
		a.sit(id, on, seat)
		a.sit(otherID, home, homeSeat)
	}
}

// moveSites tries to exchange all that is on the atom's site, and on some above it, with another such run of sites.
func (a *annealer) moveSites(id atomID, height int) {
	if !a.findRun(0, a.atoms[id].site, height) || !a.findRun(1, a.propose(id), height) {
		return
	}
	a.moved = a.moved[:0]
	for side, run := range a.runs {
		for i, on := range run {
			opposite := a.runs[1-side][i]
			if slices.Contains(run, opposite) {
				return
			}
			for _, seats := range a.sites[on].seats {
				for _, sitter := range seats {
					if sitter == none || slices.Contains(a.moved[max(0, len(a.moved)-5):], sitter) {
						continue // a whole atom has several seats
					}
					if a.atoms[sitter].needsRAM && !a.sites[opposite].holdsRAM {
						return
					}
					a.moved = append(a.moved, sitter)
				}
			}
		}
	}
	before := a.movedLength()
	if a.exchange(); !a.takes(a.movedLength() - before) {
		a.exchange()
	}
}

// findRun lists sites from one upwards, and reports whether there are enough, and no block lies partly on them.
func (a *annealer) findRun(side int, on siteID, height int) bool {
	run := a.runs[side][:0]
	for ; on != none && len(run) < height; on = a.sites[on].above {
		if sitter := a.sites[on].seats[lookup][0]; sitter != none && a.atoms[sitter].role == whole {
			block := a.blocks[a.atoms[sitter].block]
			if start := len(run) - slices.Index(block, sitter); start < 0 || start+len(block) > height {
				return false
			}
		}
		run = append(run, on)
	}
	a.runs[side] = run
	return len(run) == height
}

func (a *annealer) movedLength() (sum float32) {
	for _, id := range a.moved {
		here := a.at[id]
		for _, l := range a.linksOf(id) {
			sum += l.cost(here.distance(a.at[l.to]))
		}
	}
	return sum
}

func (a *annealer) exchange() {
	for i, on := range a.runs[0] {
		one, other := &a.sites[on], &a.sites[a.runs[1][i]]
		one.contents, other.contents = other.contents, one.contents
	}
	for _, run := range a.runs {
		for _, on := range run {
			for _, seats := range a.sites[on].seats {
				for _, id := range seats {
					if id != none {
						a.atoms[id].site, a.at[id] = on, a.sites[on].point
					}
				}
			}
		}
	}
}
