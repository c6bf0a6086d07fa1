package golden

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// cityID is a city's index in the path as it came.
type cityID uint16

// place is a position in the path. As a cut, it names the edge that arrives there.
type place uint16

// flip reverses the cities from one cut up to another.
type flip struct{ from, to place }

// chainWindow is a path under chained Lin-Kernighan search.
type chainWindow struct {
	metric Metric
	cities []Point
	near   []nearby
	*tables
	last place

	queue  cityQueue // the cities from which a search may gain
	log    []flip    // of the present descent
	change Cost      // in length, over the log

	tariff chainrule.Tariff
	credit int
}

// tables have an entry for every 16-bit index, which spares the searches all checks of bounds. Only a window's own
// entries are touched.
type tables struct {
	path   [1 << 16]cityID
	places [1 << 16]place
	edges  [1 << 16]Cost    // the length at each cut; uncuttable if it is fixed, and beyond the ends
	cutBy  [1 << 16]stepSet // the steps of the present search that cut each edge
}

var spareTables = sync.Pool{New: func() any { return new(tables) }}

const uncuttable Cost = -1 << 50

// ChainWindow shortens a path of 2 to 4,096 cities whose ends stay fixed, by chained Lin-Kernighan search. It returns
// their indices in the new order, which is never longer than the old.
//
// It searches from every city, and then from the ends of each edge that changed, until nothing gains. After that it
// kicks the path, once for every 4,096 of rounds times cities, repairs it likewise, and undoes both if the path grew.
func (m Metric) ChainWindow(cities []Point, rounds int, random LFSR) []int {
	return m.chainWindow(cities, rounds, random, chainRules{tariff: chainrule.ByKicks})
}

// chainRules are what the revisions and the kinds of job add to ChainWindow. Either function may be nil.
type chainRules struct {
	tariff    chainrule.Tariff
	isFixed   func(cut int) bool                // the edge that arrives at a city of the path as it came may not be cut
	isSettled func(city int, near *nearby) bool // the city does not start in the queue
}

// awayFrom settles each city whose neighbours all lie on its own side of the cut that an earlier pass made there.
func awayFrom(seam int) func(int, *nearby) bool {
	return func(city int, near *nearby) bool {
		return !slices.ContainsFunc(near.cities[:], func(other cityID) bool { return int(other) > seam != (city > seam) })
	}
}

func (m Metric) chainWindow(cities []Point, rounds int, random LFSR, rules chainRules) []int {
	n := len(cities)
	w := chainWindow{metric: m, cities: cities, near: m.survey(cities), last: place(n - 1), queue: newCityQueue(n)}
	w.tariff, w.credit = rules.tariff, rounds*n<<rules.tariff.RoundShift
	w.tables = spareTables.Get().(*tables)
	defer spareTables.Put(w.tables)
	for i := range n {
		w.path[i], w.places[i], w.edges[i] = cityID(i), place(i), uncuttable
		if i > 0 && (rules.isFixed == nil || !rules.isFixed(i)) {
			w.edges[i] = m.Distance(cities[i-1], cities[i])
		}
		if rules.isSettled == nil || !rules.isSettled(i, &w.near[i]) {
			w.queue.push(cityID(i))
		}
	}
	w.edges[n] = uncuttable
	w.descend(chainrule.FlipsPerEdge * (n - 1))

	start := 0
	for w.credit -= w.tariff.Draw; w.credit >= 0; w.credit -= w.tariff.Draw {
		// Masks stand in for multipliers: the start walks round the window by steps of less than its length.
		word, reach := random.Next(), 1<<(bits.Len(uint(n-1))-1)-1
		start = (start + word.Take(chainrule.StrideBits)&reach) % n
		cuts := [4]place{place(start)}
		for i := range 3 {
			cuts[i+1] = cuts[i] + 1 + place(word.Take(chainrule.SegmentBits)&(reach>>1))
		}
		if cuts[3] <= w.last && min(w.edges[cuts[0]], w.edges[cuts[1]], w.edges[cuts[2]], w.edges[cuts[3]]) != uncuttable {
			w.kick(cuts)
		}
	}

	order := make([]int, n)
	for at, city := range w.path[:n] {
		order[at] = int(city)
	}
	return order
}

// kick makes the three segments between the cuts, A B C, into C B A. It keeps the repaired path unless that is longer.
func (w *chainWindow) kick(cuts [4]place) {
	w.log, w.change = w.log[:0], 0
	for i := range 3 {
		w.apply(flip{cuts[i], cuts[i+1]})
	}
	w.apply(flip{cuts[0], cuts[3]})
	w.descend(chainrule.RepairFlips)
	if w.change > 0 {
		for _, f := range slices.Backward(w.log) {
			w.reverse(f)
		}
	}
}

// descend searches from the queued cities and makes each move that it finds. It gives up when the log reaches the
// limit, or when the path is exactly as long as before its kick, which nearly always means that it is the same path.
func (w *chainWindow) descend(limit int) {
	s := search{chainWindow: w}
	for isOver := false; !w.queue.isEmpty(); {
		if city := w.queue.pop(); !isOver && s.run(city) {
			s.makeBestMove()
			isOver = w.change == 0 || len(w.log) >= limit
		}
	}
}

// apply makes a flip, logs and measures it, and queues the cities at its two cuts.
func (w *chainWindow) apply(f flip) {
	if f.to-f.from < 2 {
		return
	}
	a, b, c, d := w.path[f.from-1], w.path[f.from], w.path[f.to-1], w.path[f.to]
	for _, city := range [...]cityID{a, b, d, c} {
		w.queue.push(city)
	}
	w.log = append(w.log, f)
	w.change += w.reverse(f)
}

// reverse makes a flip, and returns by how much the path grew.
func (w *chainWindow) reverse(f flip) (change Cost) {
	if w.credit -= w.tariff.Flip; w.tariff.PaysForPairs {
		w.credit -= int(f.to-f.from) / 2
	}
	path, places := &w.path, &w.places
	for i, j := f.from, f.to-1; i < j; i, j = i+1, j-1 {
		a, b := path[i], path[j]
		path[i], path[j], places[a], places[b] = b, a, j, i
	}
	slices.Reverse(w.edges[f.from+1 : f.to])
	for _, cut := range [...]place{f.from, f.to} {
		length := w.distance(path[cut-1], path[cut])
		change, w.edges[cut] = change+length-w.edges[cut], length
	}
	return change
}

func (w *chainWindow) distance(a, b cityID) Cost { return w.metric.Distance(w.cities[a], w.cities[b]) }

// cityQueue is first in, first out. It holds a city only once, so it is never full.
type cityQueue struct {
	ring        []cityID // a power of two of them
	first, next int
	holds       []bool
}

func newCityQueue(cities int) cityQueue {
	return cityQueue{ring: make([]cityID, 1<<bits.Len(uint(cities))), holds: make([]bool, cities)}
}

func (q *cityQueue) isEmpty() bool { return q.first == q.next }

func (q *cityQueue) push(city cityID) {
	if !q.holds[city] {
		q.ring[q.next&(len(q.ring)-1)], q.holds[city] = city, true
		q.next++
	}
}

func (q *cityQueue) pop() cityID {
	city := q.ring[q.first&(len(q.ring)-1)]
	q.first, q.holds[city] = q.first+1, false
	return city
}
