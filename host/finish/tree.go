package finish

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// vector points from the middle of the globe to a city.
type vector [3]float64

func (v vector) squaredDistance(w vector) float64 {
	x, y, z := v[0]-w[0], v[1]-w[1], v[2]-w[2]
	return x*x + y*y + z*z
}

// longestAxis returns the index of the largest component.
func (v vector) longestAxis() (longest int) {
	for axis := range v {
		if math.Abs(v[axis]) > math.Abs(v[longest]) {
			longest = axis
		}
	}
	return longest
}

// tree is a k-d tree of the cities in space, where neither the date line nor a pole is special.
type tree struct {
	directions []vector
	root       *box
}

// box holds either two smaller boxes or a few nodes.
type box struct {
	low, high vector
	halves    [2]*box
	nodes     []node
}

func newTree(directions []vector) tree {
	nodes := make([]node, len(directions))
	for n := range nodes {
		nodes[n] = node(n)
	}
	t := tree{directions: directions}
	t.root = t.build(nodes)
	return t
}

func (t tree) build(nodes []node) *box {
	const leafNodes = 8
	b := &box{low: t.directions[nodes[0]], high: t.directions[nodes[0]]}
	var size vector
	for axis := range size {
		for _, n := range nodes {
			b.low[axis], b.high[axis] = min(b.low[axis], t.directions[n][axis]), max(b.high[axis], t.directions[n][axis])
		}
		size[axis] = b.high[axis] - b.low[axis]
	}
	if len(nodes) <= leafNodes {
		b.nodes = nodes
		return b
	}
	axis := size.longestAxis()
	slices.SortFunc(nodes, func(m, n node) int { return cmp.Compare(t.directions[m][axis], t.directions[n][axis]) })
	b.halves = [2]*box{t.build(nodes[:len(nodes)/2]), t.build(nodes[len(nodes)/2:])}
	return b
}

func (b *box) squaredDistance(v vector) float64 {
	var nearest vector
	for axis := range v {
		nearest[axis] = min(max(v[axis], b.low[axis]), b.high[axis])
	}
	return v.squaredDistance(nearest)
}

// survey is a search for the neighbours of one node. Its distances are squared chords.
type survey struct {
	tree
	centre    node
	at        vector
	u, v      int // the two axes that lie flattest on the globe there, and so part the quadrants
	nearest   shortlist
	quadrants [4]shortlist
}

// around yields the nodes that are nearest to one, and the nearest in each quadrant. Some may come twice.
func (t tree) around(centre node) iter.Seq[node] {
	const nearestFew, inQuadrant = 5, 2
	s := survey{tree: t, centre: centre, at: t.directions[centre], nearest: make(shortlist, 0, nearestFew)}
	up := s.at.longestAxis()
	s.u, s.v = (up+1)%3, (up+2)%3
	for q := range s.quadrants {
		s.quadrants[q] = make(shortlist, 0, inQuadrant)
	}
	s.visit(t.root, 0)
	return func(yield func(node) bool) {
		for _, n := range slices.Concat(s.nearest, slices.Concat(s.quadrants[:]...)) {
			if !yield(n.node) {
				return
			}
		}
	}
}

// touched reports which quadrants a box reaches into. The centre itself is in none, so its duplicates fill none.
func (s *survey) touched(low, high vector) [4]bool {
	left, right, below, above := low[s.u]-s.at[s.u], high[s.u]-s.at[s.u], low[s.v]-s.at[s.v], high[s.v]-s.at[s.v]
	return [4]bool{right > 0 && above >= 0, left <= 0 && above > 0, left < 0 && below <= 0, right >= 0 && below < 0}
}

func (s *survey) visit(b *box, distance float64) {
	reach := s.nearest.reach()
	for q, touched := range s.touched(b.low, b.high) {
		if touched {
			reach = max(reach, s.quadrants[q].reach())
		}
	}
	if distance >= reach {
		return
	}
	for _, n := range b.nodes {
		if n != s.centre {
			s.offer(n)
		}
	}
	if b.nodes == nil {
		distances, nearer := [2]float64{b.halves[0].squaredDistance(s.at), b.halves[1].squaredDistance(s.at)}, 0
		if distances[1] < distances[0] {
			nearer = 1
		}
		s.visit(b.halves[nearer], distances[nearer])
		s.visit(b.halves[1-nearer], distances[1-nearer])
	}
}

func (s *survey) offer(n node) {
	at := s.directions[n]
	offer := neighbour{n, s.at.squaredDistance(at)}
	s.nearest.offer(offer)
	for q, touched := range s.touched(at, at) {
		if touched {
			s.quadrants[q].offer(offer)
		}
	}
}
