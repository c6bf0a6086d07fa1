package finish

import "slices"

// ring is a closed tour in an array, which can take back its changes.
type ring struct {
	nodes  []node  // at each place
	places []int32 // of each node
	log    []span  // the reversals since it was last cleared
}

// span is a run of places, which may wrap round.
type span struct{ from, count int32 }

func newRing(size int) ring {
	r := ring{nodes: make([]node, size), places: make([]int32, size)}
	for n := range node(size) {
		r.nodes[n], r.places[n] = n, n
	}
	return r
}

func (r *ring) size() int32 { return int32(len(r.nodes)) }

// wrap brings back a place that is less than a turn off the array.
func (r *ring) wrap(place int32) int32 {
	if place < 0 {
		return place + r.size()
	} else if place >= r.size() {
		return place - r.size()
	}
	return place
}

func (r *ring) at(place int32) node { return r.nodes[r.wrap(place)] }

// beside returns the next node in a direction, which is 1 or -1.
func (r *ring) beside(n node, direction int32) node { return r.at(r.places[n] + direction) }

func (r *ring) joins(a, b node) bool {
	gap := r.places[a] - r.places[b]
	return gap == 1 || gap == -1 || gap == r.size()-1 || gap == 1-r.size()
}

// turn reverses the path from first to last, which leads away from the node outside, or else the rest of the ring if
// that is shorter.
func (r *ring) turn(outside, first, last node) {
	if r.beside(outside, 1) != first {
		first, last = last, first
	}
	s := span{r.places[first], r.wrap(r.places[last]-r.places[first]) + 1}
	if 2*s.count > r.size() {
		s = span{r.places[last] + 1, r.size() - s.count}
	}
	r.reverse(s)
}

func (r *ring) reverse(s span) {
	r.log = append(r.log, s)
	i := r.wrap(s.from)
	j := r.wrap(i + s.count - 1)
	for range s.count / 2 {
		a, b := r.nodes[j], r.nodes[i]
		r.nodes[i], r.nodes[j], r.places[a], r.places[b] = a, b, i, j
		i, j = r.wrap(i+1), r.wrap(j-1)
	}
}

func (r *ring) undo() {
	for i := len(r.log) - 1; i >= 0; i-- {
		r.reverse(r.log[i])
	}
	r.log = r.log[:0]
}

// swap exchanges two stretches in a row, which start at a place, and keeps the ring's direction. With the rest they are
// three, and exchanging any two gives the same ring, so the longest stays where it is.
func (r *ring) swap(from, first, second int32) {
	if rest := r.size() - first - second; first > max(second, rest) {
		from, first, second = r.wrap(from+first), second, rest
	} else if second > rest {
		from, first, second = r.wrap(from-rest), rest, first
	}
	r.reverse(span{from, first})
	r.reverse(span{from + first, second})
	r.reverse(span{from, first + second})
}

// before returns, in the space given, the nodes as undo would leave them.
func (r *ring) before(space []node) []node {
	changes := slices.Clone(r.log)
	r.undo()
	space = append(space[:0], r.nodes...)
	for _, s := range changes {
		r.reverse(s)
	}
	return space
}
