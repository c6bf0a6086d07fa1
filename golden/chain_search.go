package golden

import "github.com/tourmaline-hdl/tourmaline/internal/chainrule"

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

// step cuts the edge that arrives at an index.
//
// A near step cuts on the loose end's side of t3, and so reverses the cities before the cut. A far step cuts on the
// other side, which closes those cities into a loop. The next step must then open the loop again, near or far.
type step struct {
	cut   index
	isFar bool
}

// chain is a row of steps.
type chain struct {
	gain     Cost // the edges cut less the edges joined; zero for a vacant slot
	looseEnd cityID
	side     side // of t1, on which the first edge was cut
	hasLoop  bool
	length   uint8
	steps    [chainrule.Depth]step
}

// lane keeps the chains of most gain among those whose last cut was on one side of t3.
type lane struct {
	slots [chainrule.Slots]chain
	worst uint8
}

// take returns the slot for a chain that gains more than the worst.
func (l *lane) take(gain Cost) *chain {
	slot := &l.slots[l.worst]
	if gain > l.slots[l.worst^1].gain {
		l.worst ^= 1
	}
	return slot
}

func (l *lane) threshold() Cost { return l.slots[l.worst].gain }

func (l *lane) clear() { l.slots[0].gain, l.slots[1].gain, l.worst = 0, 0, 0 }

// beam holds the chains of one length, by side.
type beam [2]lane

// search is a beam search for the best move from one city.
type search struct {
	*chainWindow
	t1       cityID
	beams    [2]beam
	best     chain
	bestGain Cost // of the best chain, once closed
}

// run reports whether a move from t1 shortens the path.
func (s *search) run(w *chainWindow, t1 cityID) bool {
	s.chainWindow, s.t1, s.bestGain = w, t1, 0
	now, next := &s.beams[0], &s.beams[1]
	for side := range side(2) {
		now[side].clear()
		if city, ok := s.beside(s.places[t1], side); ok {
			now[side].slots[0] = chain{gain: s.distance(t1, city), looseEnd: city, side: side}
		}
	}
	for now[ahead].slots[0].gain|now[behind].slots[0].gain != 0 {
		next[ahead].clear()
		next[behind].clear()
		for side := range now {
			for slot := range now[side].slots {
				if c := &now[side].slots[slot]; c.gain > 0 {
					s.tryClosing(c)
					s.extend(c, next)
				}
			}
		}
		now, next = next, now
	}
	return s.bestGain > 0
}

// beside returns the city on one side of a place, unless the window ends there.
func (s *search) beside(at place, side side) (cityID, bool) {
	at += 1 - 2*place(side)
	if at > s.last {
		return 0, false
	}
	return s.path[at], true
}

func (s *search) tryClosing(c *chain) {
	if c.hasLoop || c.gain <= s.bestGain {
		return
	}
	if gain := c.gain - s.distance(c.looseEnd, s.t1); gain > s.bestGain {
		s.best, s.bestGain = *c, gain
	}
}

// extend offers the next beam every step from a chain whose new edge leaves more gain than the best move has.
func (s *search) extend(c *chain, next *beam) {
	if int(c.length) == chainrule.Depth {
		return
	}
	near, endAt := &s.near[c.looseEnd], s.places[c.looseEnd]
	for rank, t3 := range near.cities {
		joined, at := c.gain-near.distances[rank], s.places[t3]
		if joined <= s.bestGain || t3 == s.t1 || at-endAt+1 <= 2 {
			continue
		}
		var t traced
		for side := range side(2) {
			t4, ok := s.beside(at, side)
			if !ok {
				continue
			}
			gain := joined + s.distance(t3, t4)
			if gain <= next[side].threshold() {
				continue
			}
			if !t.isKnown {
				t = c.trace(s.indexOf(at, c.side))
			}
			if t.isCut[side] {
				continue
			}
			longer, isFar := next[side].take(gain), side == t.far
			*longer = *c
			longer.gain, longer.looseEnd, longer.hasLoop = gain, t4, isFar && !c.hasLoop
			longer.steps[c.length] = step{t.index, isFar}
			if isFar {
				longer.steps[c.length].cut++
			}
			longer.length++
		}
	}
}

// indexOf numbers a place before any step.
func (s *search) indexOf(at place, first side) index {
	if first == ahead {
		return index(at - s.places[s.t1] - 1)
	}
	return index(s.places[s.t1] - 1 - at)
}

// traced is where a chain's steps have taken a city.
type traced struct {
	index   index
	far     side    // the side that now faces away from the loose end
	isCut   [2]bool // by side: that edge is gone, or may not be cut
	isKnown bool
}

func (c *chain) trace(at index) traced {
	t := traced{far: c.side, isKnown: true}
	t.isCut[t.far^1] = at == 0
	loop := index(0) // the size of the loop, while there is one
	for _, s := range c.steps[:c.length] {
		if at == s.cut {
			t.isCut[t.far^1] = true
		} else if at == s.cut-1 {
			t.isCut[t.far] = true
		}
		if s.isFar && loop == 0 {
			loop = s.cut
			continue
		}
		if at < s.cut {
			at, t.far = s.cut-1-at, t.far^1
		} else if at < loop {
			at, t.far = loop+s.cut-1-at, t.far^1
		}
		if s.isFar && at < loop {
			at, t.far = loop-1-at, t.far^1
		}
		loop = 0
	}
	if c.hasLoop && at >= loop {
		t.isCut = [2]bool{true, true}
	}
	t.index = at
	return t
}

// makeBestMove does to the path what trace does to an index.
func (s *search) makeBestMove() {
	f := frame{origin: s.places[s.t1] + 1, stride: 1}
	if s.best.side == behind {
		f = frame{origin: s.places[s.t1], stride: ^place(0)}
	}
	loop := index(0)
	for _, step := range s.best.steps[:s.best.length] {
		if step.isFar && loop == 0 {
			loop = step.cut
			continue
		}
		s.apply(f.mirror(0, step.cut))
		if loop > 0 {
			s.apply(f.mirror(step.cut, loop))
		}
		if step.isFar {
			s.apply(f.mirror(0, loop))
		}
		loop = 0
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
