package main

import (
	"cmp"
	"fmt"
	"slices"
)

// accepts reports whether a site has the controls that an atom needs, once another atom, if any, has left.
func (c *contents) accepts(a, leaving *atom) bool {
	isFreed := c.sharers == 0 || c.sharers == 1 && leaving != nil && leaving.controls != 0
	return a.controls == 0 || a.controls == c.controls || isFreed
}

func (p *placer) sit(id atomID, on siteID, seat int) {
	a, s := &p.atoms[id], &p.sites[on]
	a.site, a.seat, p.at[id] = on, int8(seat), s.point
	if a.controls != 0 {
		s.controls, s.sharers = a.controls, s.sharers+1
	}
	if a.role != whole {
		s.seats[a.role][seat] = id
		return
	}
	for i := range 4 {
		if s.seats[lookup][i] = id; a.barred>>i&1 == 1 {
			s.seats[flop][i] = id
		}
	}
}

// rise takes a lookup or a flop off its seat.
func (p *placer) rise(a *atom) {
	s := &p.sites[a.site]
	if s.seats[a.role][a.seat] = none; a.controls != 0 {
		s.sharers--
	}
}

// offset is a step on the grid.
type offset struct {
	columns, rows int16
	distance      float32
}

// seatAll gives every atom a seat near its place. Those with the least choice go first.
func (p *placer) seatAll() error {
	var offsets []offset
	for columns := -p.columns; columns <= p.columns; columns++ {
		for rows := -p.rows; rows <= p.rows; rows++ {
			distance := point{float32(columns) * columnPitch, float32(rows)}.distance(point{})
			offsets = append(offsets, offset{int16(columns), int16(rows), distance})
		}
	}
	slices.SortStableFunc(offsets, func(a, b offset) int { return cmp.Compare(a.distance, b.distance) })

	for _, id := range p.seatingOrder() {
		a := &p.atoms[id]
		best := p.nearestSite(id, offsets)
		switch {
		case best == none:
			return fmt.Errorf("there is no room left for %s", a.members[0].name)
		case a.role != whole:
			p.sit(id, best, slices.Index(p.sites[best].seats[a.role][:], none))
		default:
			for _, part := range p.blocks[a.block] {
				p.sit(part, best, 0)
				best = p.sites[best].above
			}
		}
	}
	return nil
}

// seatingOrder lists the first atom of each block, and every lookup and flop.
func (p *placer) seatingOrder() (order []atomID) {
	users := map[controlSet]int{}
	for id, a := range p.atoms {
		if users[a.controls]++; a.role < whole || a.role == whole && p.blocks[a.block][0] == atomID(id) {
			order = append(order, atomID(id))
		}
	}
	choice := make([]int, len(p.atoms))
	for _, id := range order {
		switch a := &p.atoms[id]; {
		case a.needsRAM:
			choice[id] = -len(p.atoms)
		case a.role == whole:
			choice[id] = -len(p.blocks[a.block])
		case a.controls == 0:
			choice[id] = len(p.atoms)
		default:
			choice[id] = users[a.controls]
		}
	}
	slices.SortStableFunc(order, func(a, b atomID) int { return cmp.Compare(choice[a], choice[b]) })
	return order
}

func (p *placer) nearestSite(id atomID, offsets []offset) siteID {
	const newControlsCost = 3 // the detour that is worth making to join flip-flops of one's own kind
	a := &p.atoms[id]
	column, row := p.at[id].cell()
	best, bestCost := siteID(none), float32(0)
	for _, o := range offsets {
		if best != none && o.distance >= bestCost {
			break
		}
		for _, on := range p.sitesAt(column+int(o.columns), row+int(o.rows)) {
			if on == none || !p.hasRoom(on, a) {
				continue
			}
			cost := o.distance
			if a.role != whole && a.controls != 0 && p.sites[on].sharers == 0 {
				cost += newControlsCost
			}
			if best == none || cost < bestCost {
				best, bestCost = on, cost
			}
		}
	}
	return best
}

func (p *placer) hasRoom(on siteID, a *atom) bool {
	s := &p.sites[on]
	if s.kind != a.kind || a.needsRAM && !s.holdsRAM {
		return false
	}
	if a.role != whole {
		return s.accepts(a, nil) && slices.Contains(s.seats[a.role][:], none)
	}
	for range p.blocks[a.block] {
		if on == none || p.sites[on].contents != vacant {
			return false
		}
		on = p.sites[on].above
	}
	return true
}
