package golden

import "slices"

// A window's temperature, relative to each city's Scale, starts near 1/3 and falls geometrically to 1/13.
const (
	windowHeat    Log = -13
	windowCooling Log = 17
)

// segmentLengths are the moves to draw from: 0 is a 2-opt move, and the others are Or-opt moves of so many cities.
var segmentLengths = [8]int{0, 0, 0, 0, 1, 1, 2, 3}

// neighbourRanks are the neighbours to draw from, the nearer ones more often.
var neighbourRanks = [16]int{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5}

// window is a path under refinement. Cities are known by their index in the path as it came.
type window struct {
	metric Metric
	cities []Point
	near   []Neighbourhood
	path   []int // the city at each place
	places []int // the place of each city
	change Cost  // in length, so far
}

// RefineWindow anneals a path of two or more cities whose ends stay fixed. It returns their indices in the new order,
// or in the old one unless the new is shorter.
//
// A round makes one proposal at each place. Rounds run from alternate ends, and the last eighth accept only gains.
func (m Metric) RefineWindow(cities []Point, rounds int, random LFSR) []int {
	w := window{metric: m, cities: cities, near: m.Neighbourhoods(cities), path: make([]int, len(cities))}
	for i := range w.path {
		w.path[i] = i
	}
	unchanged := slices.Clone(w.path)
	w.places = slices.Clone(w.path)

	warmRounds := rounds - rounds/8
	for round := range rounds {
		temperature := windowHeat - windowCooling*Log(round)/Log(warmRounds)
		for at := 1; at < len(cities); at++ {
			w.propose(at, random.Next(), temperature, round < warmRounds)
		}
		slices.Reverse(w.path)
		w.renumber(0, len(cities))
	}

	if w.change >= 0 {
		return unchanged
	}
	if rounds%2 == 1 {
		slices.Reverse(w.path)
	}
	return w.path
}

// propose tries to join the city a, at the given place, to one of its neighbours, b.
//
// An Or-opt move lifts the segment a..e from between p and n, and drops it between b and c, which is next to b.
// A 2-opt move has the same change in length with an empty segment, for which e is p and n is a.
func (w *window) propose(at int, word Random, temperature Log, warm bool) {
	chance, length, side, rank := word.Take(ChanceBits), segmentLengths[word.Take(3)], word.Take(1), neighbourRanks[word.Take(4)]
	a := w.path[at]
	b := w.near[a].Nearest[rank]

	// The edge b-c ends at place cut. With side 1, which 2-opt never takes, c comes after b. These are random,
	// so arithmetic is quicker than branches.
	side = min(side, length)
	cut, placeOfC, last := w.places[b]+side, w.places[b]-1+2*side, len(w.path)-1
	margin := max(1-length, 0) // to reverse a single city is no move either
	touches := uint(cut-at+margin) <= uint(length+2*margin)
	if cut < 1 || cut > last || at+length > last || touches {
		return
	}

	p, e, n, c := w.path[at-1], w.path[at+length-1], w.path[at+length], w.path[placeOfC]
	change := w.distance(p, n) + w.distance(a, b) + w.distance(e, c) - w.distance(p, a) - w.distance(e, n) - w.distance(b, c)
	var allowance Cost
	if warm {
		allowance = Allowance(temperature+w.near[a].Scale, chance)
	}
	if change < allowance {
		w.change += change
		w.move(at, length, cut, side == 0)
	}
}

// move carries the segment of that length at place at to the cut, or for length 0 reverses what lies between the two.
func (w *window) move(at, length, cut int, flip bool) {
	if flip {
		slices.Reverse(w.path[at : at+length])
	}
	from, to := min(at, cut), max(at+length, cut)
	switch span := w.path[from:to]; {
	case length == 0:
		slices.Reverse(span)
	case cut > at:
		rotate(span, length)
	default:
		rotate(span, len(span)-length)
	}
	w.renumber(from, to)
}

func (w *window) renumber(from, to int) {
	for place := from; place < to; place++ {
		w.places[w.path[place]] = place
	}
}

func (w *window) distance(a, b int) Cost { return w.metric.Distance(w.cities[a], w.cities[b]) }
