package golden

import (
	"math/bits"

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

// bearing is an index, doubled, and in its lowest bit the side that faces away from the loose end. A reversal turns both
// in one subtraction.
type bearing uint16

func (b bearing) index() index { return index(int16(b) >> 1) } // the sign restores the top bit
func (b bearing) far() side    { return side(b & 1) }

// mirror reverses the indices between two cuts, which it holds as bearings.
type mirror struct{ from, to bearing }

// chain is a row of steps. Each cuts the edge that arrives at an index.
//
// A near step cuts on the loose end's side of t3, and so reverses the cities before the cut. A far step cuts on the
// other side, which closes those cities into a loop. The next step must then open the loop again, near or far.
type chain struct {
	gain     Cost    // the edges cut less the edges joined
	steps    stepSet // its own, and the first cut
	looseEnd cityID
	side     side    // of t1, on which the first edge was cut
	flips    uint8   // of the mirrors
	loop     bearing // the cut that ends the loop that its last step left, or zero
	mirrors  [chainrule.MoveFlips]mirror
}

// stepSet has a bit for each step that a search has taken, in any of its chains.
type stepSet uint64

const mostSteps = 2 + 2*chainrule.Slots*chainrule.Depth

var _ stepSet = 1 << (mostSteps - 1) // they must fit

func (c *chain) reverse(from, to bearing) {
	c.mirrors[c.flips] = mirror{from, to}
	c.flips++
}

// offer is a step that could lengthen a chain. Below its gain it holds the chain's place in the beam and the neighbour's
// rank, inverted, so that of two equal gains the earlier offer is the greater.
type offer int64

const (
	rankBits   = 3
	sourceBits = rankBits + 2
	noOffer    = offer(1<<sourceBits - 1) // of no gain
)

func newOffer(gain Cost, from, rank int) offer {
	return (offer(gain)<<sourceBits | noOffer) ^ offer(from<<rankBits|rank)
}

func (o offer) gain() Cost { return Cost(o >> sourceBits) }
func (o offer) from() int  { return int(^o&noOffer) >> rankBits }
func (o offer) rank() int  { return int(^o) & (1<<rankBits - 1) }

// lane keeps the two offers of most gain among those that cut on one side of t3. A better offer takes the slot of the
// worse of them.
type lane struct {
	worse, better offer
	worseSlot     uint
}

func (l lane) with(o offer) lane {
	return lane{max(l.worse, min(l.better, o)), max(l.better, o), l.worseSlot ^ isLess(Cost(l.better), Cost(o))}
}

func (l lane) slots() (slots [chainrule.Slots]offer) {
	slots[l.worseSlot&1], slots[^l.worseSlot&1] = l.worse, l.better
	return slots
}

// search is a beam search for the best move from one city.
type search struct {
	*chainWindow
	t1       cityID
	origin   place // of t1
	beams    [2][2 * chainrule.Slots]chain
	best     chain
	bestGain Cost // of the best chain, once closed

	steps int
	cuts  [mostSteps]place // the edge that each step cut, in the stored path
}

// run reports whether a move from t1 shortens the path.
func (s *search) run(t1 cityID) bool {
	s.t1, s.origin, s.bestGain, s.steps = t1, s.places[t1], 0, 0
	beam, next := s.beams[0][:0], s.beams[1][:0]
	for side := range side(2) {
		if edge := side.edgeAt(s.origin); s.edges[edge] > 0 {
			beam = beam[:len(beam)+1]
			c := &beam[len(beam)-1]
			c.gain, c.looseEnd, c.side = s.edges[edge], s.path[side.of(s.origin)], side
			c.flips, c.loop, c.steps = 0, 0, s.cut(edge)
		}
	}
	levels := 1
	for ; len(beam) > 0; levels++ {
		lanes := [2]lane{{noOffer, noOffer, 0}, {noOffer, noOffer, 0}}
		for i := range beam {
			c := &beam[i]
			if gain := c.gain - s.distance(c.looseEnd, t1); gain > s.bestGain && c.loop == 0 {
				s.best, s.bestGain = *c, gain
			}
			if levels <= chainrule.Depth {
				s.offerSteps(c, i, &lanes)
			}
		}
		for side := range side(2) {
			for _, o := range lanes[side].slots() {
				if o > noOffer {
					next = next[:len(next)+1]
					s.lengthen(&next[len(next)-1], &beam[o.from()], o, side)
				}
			}
		}
		beam, next = next, beam[:0]
	}
	for _, edge := range s.cuts[:s.steps] {
		s.cutBy[edge] = 0
	}
	price := s.tariff.FailedLevel
	if s.bestGain > 0 {
		price = s.tariff.FoundLevel
	}
	s.credit -= levels * price
	return s.bestGain > 0
}

// cut notes that a new step cuts an edge, and returns that step.
func (s *search) cut(edge place) stepSet {
	step := stepSet(1) << (s.steps & 63)
	s.cuts[s.steps] = edge
	s.cutBy[edge] |= step
	s.steps++
	return step
}

// offerSteps offers the lanes every step from a chain whose new edge leaves more gain than the best move has.
func (s *search) offerSteps(c *chain, from int, lanes *[2]lane) {
	t, near := s.tables, &s.near[c.looseEnd]
	for ranks := s.promising(c, near, lanes); ranks != 0; ranks &= ranks - 1 {
		rank := bits.TrailingZeros(ranks)
		at, joined := t.places[near.cities[rank]], c.gain-near.distances[rank]
		if at == s.origin || c.loop > 0 && s.trace(c, at) >= c.loop {
			continue
		}
		lanes[ahead] = lanes[ahead].with(newOffer(t.gain(c, joined, ahead.edgeAt(at)), from, rank))
		lanes[behind] = lanes[behind].with(newOffer(t.gain(c, joined, behind.edgeAt(at)), from, rank))
	}
}

// gain returns a chain's gain once it has cut another edge, or 0 if it has cut that already.
func (t *tables) gain(c *chain, joined Cost, edge place) Cost {
	gain := joined + t.edges[edge]
	if t.cutBy[edge]&c.steps != 0 {
		gain = 0
	}
	return gain
}

// promising returns a bit for each neighbour that is not next to the loose end already, and that would leave more gain
// than both the best move and a lane's worse offer. It takes no branch, since none could be foreseen.
func (s *search) promising(c *chain, near *nearby, lanes *[2]lane) (ranks uint) {
	t, before := s.tables, s.places[c.looseEnd]-1
	spare, overAhead, overBehind := c.gain-s.bestGain, c.gain-lanes[ahead].worse.gain(), c.gain-lanes[behind].worse.gain()
	for rank := Neighbours - 1; rank >= 0; rank-- {
		at := t.places[near.cities[rank]]
		most := min(spare, max(overAhead+t.edges[at+1], overBehind+t.edges[at]))
		ranks = 2*ranks + isLess(near.distances[rank], most)&isLess(2, Cost(at-before))
	}
	return ranks
}

// lengthen makes c a shorter chain with one more step.
func (s *search) lengthen(c, shorter *chain, o offer, side side) {
	t3 := s.places[s.near[shorter.looseEnd].cities[o.rank()]]
	at := s.trace(shorter, t3)
	isFar := bearing(1 ^ side ^ at.far()) // a number, to spare branches
	cut, loop := at&^1+2*isFar, shorter.loop
	c.mirrors, c.flips, c.side, c.loop = shorter.mirrors, shorter.flips, shorter.side, 0
	if loop == 0 {
		c.reverse(0, cut)
		c.flips -= uint8(isFar) // a far step reverses nothing yet
		c.loop = cut & -isFar
	} else {
		c.reverse(0, cut)
		c.reverse(cut, loop)
		c.reverse(0, loop)
		c.flips -= uint8(isFar ^ 1) // a near step does without the third
	}
	c.gain, c.looseEnd, c.steps = o.gain(), s.path[side.of(t3)], shorter.steps|s.cut(side.edgeAt(t3))
}

// trace returns the bearing to which a chain's steps take a place. Inlined, its loop would run out of registers.
//
//go:noinline
func (s *search) trace(c *chain, p place) bearing {
	behind := bearing(c.side)
	at := (2*bearing(p-s.origin) ^ -behind) - 2*(1-behind) // counted from the loose end, on either side of t1
	for _, m := range c.mirrors[:c.flips] {
		mirrored := m.from + m.to - 1 - at
		if at-m.from < m.to-m.from {
			at = mirrored
		}
	}
	return at
}

// makeBestMove does to the path what trace does to an index.
func (s *search) makeBestMove() {
	f := frame{origin: s.best.side.edgeAt(s.origin), stride: s.best.side.of(0)}
	for _, m := range s.best.mirrors[:s.best.flips] {
		s.apply(f.mirror(m.from.index(), m.to.index()))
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
