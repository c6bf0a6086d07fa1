package main

import (
	"cmp"
	"fmt"
	"slices"
)

// spread finds each atom a place with short wires and enough room. It alternates between two placements: one that has
// the shortest wires but is crowded, and one that has room but is rough. Each pulls on the other ever more strongly.
func (p *placer) spread() error {
	fields, err := p.fields()
	if err != nil {
		return err
	}
	for id, a := range p.atoms {
		if a.role != fixed {
			p.at[id] = p.sites[p.random.IntN(len(p.sites))].point
		}
	}
	const (
		firstPull, lastPull, growth = 0.002, 1.2, 1.07
		timedFrom                   = 0.03
	)
	s := newSolver(p)
	for pull := float32(firstPull); pull < lastPull; pull *= growth {
		s.solve(pull)
		copy(p.at, s.at)
		for _, f := range fields {
			p.share(f.region, f.atoms)
		}
		if pull > timedFrom {
			p.reweigh()
		}
	}
	return nil
}

// field is the atoms that compete for one kind of room.
type field struct {
	*region
	atoms []atomID
}

// area is in seats.
func (a *atom) area() float32 {
	if a.role == whole {
		return 4
	}
	return 1
}

func (p *placer) fields() (fields []field, err error) {
	for _, f := range []struct {
		name    string
		kind    siteKind
		isFlops bool
		fill    float32 // the rest is for routing, and for flip-flops that cannot share a slice
	}{{"LUTs", slice, false, 0.78}, {"flip-flops", slice, true, 0.6}, {"block RAMs", blockRAM, false, 1}, {"DSPs", multiplier, false, 1}} {
		var atoms []atomID
		var places []point
		var area float32
		for id := range p.atoms {
			if a := &p.atoms[id]; a.role != fixed && a.kind == f.kind && (a.role == flop) == f.isFlops {
				atoms, area = append(atoms, atomID(id)), area+a.area()
			}
		}
		for _, s := range p.sites {
			if s.kind == f.kind {
				places = append(places, s.point)
			}
		}
		if len(atoms) == 0 {
			continue
		}
		full := area / float32(4*len(places))
		if fmt.Fprintf(p.log, "%s take %.0f%% of their seats\n", f.name, 100*full); full > 1 {
			return nil, fmt.Errorf("the die has too few %s", f.name)
		}
		fields = append(fields, field{newRegion(places, 4*max(f.fill, full)), atoms})
	}
	return fields, nil
}

// region is a part of the die, halved again and again down to single places.
type region struct {
	room     float32
	place    point // if it has no halves
	halves   [2]*region
	isAcross bool // the cut is at a row
	cut      float32
}

func (r *region) along(p point) float32 {
	if r.isAcross {
		return p.y
	}
	return p.x
}

func newRegion(places []point, roomEach float32) *region {
	low, high := places[0], places[0]
	for _, p := range places {
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	r := &region{room: roomEach * float32(len(places)), place: low, isAcross: high.y-low.y > high.x-low.x}
	if low == high {
		return r
	}
	slices.SortFunc(places, func(a, b point) int { return cmp.Compare(r.along(a), r.along(b)) })
	middle := (r.along(low) + r.along(high)) / 2
	n := slices.IndexFunc(places, func(p point) bool { return r.along(p) > middle })
	r.cut = (r.along(places[n-1]) + r.along(places[n])) / 2
	r.halves = [2]*region{newRegion(places[:n], roomEach), newRegion(places[n:], roomEach)}
	return r
}

// share moves atoms to places in a region. Each stays on its side of the cut unless that is overfull, and then those
// nearest to the cut go over.
func (p *placer) share(r *region, atoms []atomID) {
	if len(atoms) == 0 || r.halves[0] == nil {
		for _, id := range atoms {
			p.at[id] = r.place
		}
		return
	}
	var n int
	var lower, all float32
	for i, id := range atoms {
		area := p.atoms[id].area()
		if all += area; r.along(p.at[id]) < r.cut {
			atoms[i], atoms[n] = atoms[n], id
			n, lower = n+1, lower+area
		}
	}
	scale := max(1, all/r.room)
	if wanted := min(max(lower, all-scale*r.halves[1].room), scale*r.halves[0].room); wanted != lower {
		slices.SortFunc(atoms, func(a, b atomID) int { return cmp.Compare(r.along(p.at[a]), r.along(p.at[b])) })
		for n, lower = 0, 0; n < len(atoms) && lower+p.atoms[atoms[n]].area()/2 < wanted; n++ {
			lower += p.atoms[atoms[n]].area()
		}
	}
	p.share(r.halves[0], atoms[:n])
	p.share(r.halves[1], atoms[n:])
}
