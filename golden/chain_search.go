package golden

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// A search cuts an edge at the city t1, which leaves a loose end. Each step joins the loose end to a nearby city, t3,
// and cuts an edge of the stored path from there to t4, the new loose end. Joining that to t1 closes the chain.
//
// Nothing is written meanwhile. The cities are numbered from the loose end round to t1, as if the window's ends were
// joined, and a step only says how that numbering changes.

// index counts from the loose end. It wraps, as though the window's ends were joined by cities that do not exist.
type index uint16

// side is a direction in the stored path.
type side uint8

const (
	ahead side = iota
	behind
)

// of returns the place on this side of another.
func (s side) of(p place) place { return p + 1 - 2*place(s) }

// edgeAt returns the cut on this side of a place.
func (s side) edgeAt(p place) place { return p + 1 - place(s) }

// step cuts the edge that arrives at an index.
//
// A near step cuts on the loose end's side of t3, and so reverses the cities before the cut. A far step cuts on the
// other side, which closes those cities into a loop. The next step must then open the loop again, near or far.
type step struct {
	cut   index
	loop  index // the size of the loop that it opens again, or zero
	isFar bool
}

// chain is a row of steps.
type chain struct {
	gain     Cost // the edges cut less the edges joined
	looseEnd cityID
	side     side  // of t1, on which the first edge was cut
	loop     index // the size of the loop that its last step left, or zero
	length   uint8
	steps    [chainrule.Depth]step
	cuts     [chainrule.Depth + 1]place // the edges that it has cut, in the stored path
	cutBits  uint64                     // their places modulo 64, to spare most searches of them
}

func (c *chain) hasCut(edge place) bool {
	return c.cutBits>>(edge%64)&1 != 0 && slices.Contains(c.cuts[:c.length+1], edge)
}

func (c *chain) cut(edge place) { c.cuts[c.length], c.cutBits = edge, c.cutBits|1<<(edge%64) }

// offer is a step that could lengthen a chain.
type offer struct {
	gain Cost  // zero for a vacant slot
	from uint8 // the chain's place in the beam
	t3   place
}

// lane keeps the offers of most gain among those that cut on one side of t3.
type lane struct {
	slots [chainrule.Slots]offer
	worst uint8
}

func (l *lane) threshold() Cost { return l.slots[l.worst&1].gain }

// take puts an offer that gains more than the worst in its slot.
func (l *lane) take(o offer) {
	l.slots[l.worst&1] = o
	l.worst ^= uint8(isLess(l.slots[^l.worst&1].gain, o.gain))
}

// search is a beam search for the best move from one city.
type search struct {
	*chainWindow
	t1       cityID
	origin   place // of t1
	beams    [2][2 * chainrule.Slots]chain
	best     chain
	bestGain Cost // of the best chain, once closed
}

// run reports whether a move from t1 shortens the path.
func (s *search) run(t1 cityID) bool {
	s.t1, s.origin, s.bestGain = t1, s.places[t1], 0
	beam, next := s.beams[0][:0], s.beams[1][:0]
	for side := range side(2) {
		if edge := side.edgeAt(s.origin); s.edges[edge] > 0 {
			beam = append(beam, chain{gain: s.edges[edge], looseEnd: s.path[side.of(s.origin)], side: side})
			beam[len(beam)-1].cut(edge)
		}
	}
	levels := 1
	for ; len(beam) > 0; levels++ {
		var lanes [2]lane
		for i := range beam {
			s.tryClosing(&beam[i])
			s.offerSteps(&beam[i], uint8(i), &lanes)
		}
		for side := range side(2) {
			for _, o := range &lanes[side].slots {
				if o.gain > 0 {
					next = append(next, beam[o.from])
					s.lengthen(&next[len(next)-1], o, side)
				}
			}
		}
		beam, next = next, beam[:0]
	}
	price := s.tariff.FailedLevel
	if s.bestGain > 0 {
		price = s.tariff.FoundLevel
	}
	s.credit -= levels * price
	return s.bestGain > 0
}

func (s *search) tryClosing(c *chain) {
	if c.loop > 0 || c.gain <= s.bestGain {
		return
	}
	if gain := c.gain - s.distance(c.looseEnd, s.t1); gain > s.bestGain {
		s.best, s.bestGain = *c, gain
	}
}

// offerSteps offers the lanes every step from a chain whose new edge leaves more gain than the best move has.
func (s *search) offerSteps(c *chain, from uint8, lanes *[2]lane) {
	if c.length == chainrule.Depth {
		return
	}
	near, endAt := &s.near[c.looseEnd], s.places[c.looseEnd]
	for rank, t3 := range &near.cities {
		joined := c.gain - near.distances[rank]
		if joined <= s.bestGain {
			continue
		}
		at := s.places[t3]
		gainAhead, gainBehind := joined+s.edges[ahead.edgeAt(at)], joined+s.edges[behind.edgeAt(at)]
		winsAhead, winsBehind := gainAhead > lanes[ahead].threshold(), gainBehind > lanes[behind].threshold()
		if !winsAhead && !winsBehind || at == s.origin || at-endAt+1 <= 2 {
			continue
		}
		if c.loop > 0 {
			if traced, _ := s.trace(c, at); traced >= c.loop {
				continue
			}
		}
		if winsAhead && !c.hasCut(ahead.edgeAt(at)) {
			lanes[ahead].take(offer{gainAhead, from, at})
		}
		if winsBehind && !c.hasCut(behind.edgeAt(at)) {
			lanes[behind].take(offer{gainBehind, from, at})
		}
	}
}

// lengthen adds a step to a chain.
func (s *search) lengthen(c *chain, o offer, side side) {
	at, far := s.trace(c, o.t3)
	next := step{cut: at, loop: c.loop, isFar: side == far}
	c.loop = 0
	if next.isFar {
		if next.cut++; next.loop == 0 {
			c.loop = next.cut
		}
	}
	c.steps[c.length] = next
	c.gain, c.looseEnd, c.length = o.gain, s.path[side.of(o.t3)], c.length+1
	c.cut(side.edgeAt(o.t3))
}

// trace returns the index to which a chain's steps take a place, and the side that then faces away from the loose end.
func (s *search) trace(c *chain, p place) (at index, far side) {
	at, far = index(p-s.origin-1), c.side
	if c.side == behind {
		at = index(s.origin - 1 - p)
	}
	for _, step := range c.steps[:c.length] {
		if step.loop == 0 && !step.isFar {
			at, far = mirror(at, far, 0, step.cut)
		} else if step.loop > 0 {
			at, far = mirror(at, far, 0, step.cut)
			at, far = mirror(at, far, step.cut, step.loop)
			if step.isFar {
				at, far = mirror(at, far, 0, step.loop)
			}
		}
	}
	return at, far
}

// mirror returns what becomes of an index and a side when the indices between two cuts are reversed.
func mirror(at index, far side, from, to index) (index, side) {
	if at-from < to-from {
		at, far = from+to-1-at, far^1
	}
	return at, far
}

// makeBestMove does to the path what trace does to an index.
func (s *search) makeBestMove() {
	f := frame{origin: s.best.cuts[0], stride: s.best.side.of(0)}
	for _, step := range s.best.steps[:s.best.length] {
		if step.loop == 0 && !step.isFar {
			s.apply(f.mirror(0, step.cut))
		} else if step.loop > 0 {
			s.apply(f.mirror(0, step.cut))
			s.apply(f.mirror(step.cut, step.loop))
			if step.isFar {
				s.apply(f.mirror(0, step.loop))
			}
		}
	}
}

// frame lays the indices on the path: the cut at index i is that at origin + i*stride. The stride is 1 or -1.
type frame struct{ origin, stride place }

// mirror returns the flip that reverses the indices between two cuts. The window's ends must stay where they are,
// so if they lie between, it reverses all the other cities instead, and the frame turns round with them.
func (f *frame) mirror(from, to index) flip {
	a, b := f.origin+f.stride*place(from), f.origin+f.stride*place(to)
	if (a > b) == (f.stride == 1) {
		f.origin, f.stride = a+b-f.origin, -f.stride
	}
	return flip{min(a, b), max(a, b)}
}
