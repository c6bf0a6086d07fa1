package finish

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// node is a city of a stretch, known by the place that it had there when the search began.
type node = int32

// neighbour is a node that is worth joining to another.
type neighbour struct {
	node     node
	distance float64
}

// graph is the distances between the cities of a stretch, and the edges that a search may add.
type graph struct {
	distance   func(a, b node) float64
	neighbours [][]neighbour // nearest first

	directed bool          // some way back differs from the way there
	incoming [][]neighbour // of a directed graph: those from which each node is near
}

// newGraph leaves its lists unfinished if ctx ends.
func newGraph(ctx context.Context, in *instance.Instance, cities []int) graph {
	g := graph{neighbours: make([][]neighbour, len(cities))}
	if in.Metric.OnGlobe() {
		g.linkGlobe(ctx, in, cities)
	} else if g.weigh(ctx, in, cities); g.directed {
		g.linkDirected(ctx)
	} else {
		g.linkMatrix(ctx)
	}
	return g
}

// averaged returns a directed graph with the mean of the two directions on each edge.
func (s *search) averaged(ctx context.Context) graph {
	cities := len(s.nodes)
	if s.gap != none {
		cities--
	}
	g := graph{neighbours: make([][]neighbour, cities)}
	g.distance = func(a, b node) float64 { return (s.length(a, b) + s.length(b, a)) / 2 }
	g.linkMatrix(ctx)
	return g
}

// link adds a neighbour in its rank, unless it is there.
func (g *graph) link(from, to node) {
	if !slices.ContainsFunc(g.neighbours[from], func(n neighbour) bool { return n.node == to }) {
		list := append(g.neighbours[from], neighbour{to, g.distance(from, to)})
		slices.SortStableFunc(list, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
		g.neighbours[from] = list
	}
}

// linkGlobe joins each city to the nearest few, and to the nearest in each quadrant, which reach across the seas.
func (g *graph) linkGlobe(ctx context.Context, in *instance.Instance, cities []int) {
	directions := make([]vector, len(cities))
	for n, city := range cities {
		directions[n] = in.Metric.Direction(in.Cities[city])
	}
	metric := in.Metric
	g.distance = func(a, b node) float64 { return metric.Arc(angleOf(directions[a].squaredDistance(directions[b]))) }
	tree := newTree(directions)
	for n := node(0); int(n) < len(cities) && ctx.Err() == nil; n++ {
		for other := range tree.around(n) {
			g.link(n, other)
		}
	}
}

// angleOf returns the angle under a chord of the unit sphere, given the chord's square.
func angleOf(squared float64) float64 {
	chord := math.Sqrt(squared)
	if squared < 1e-3 { // most edges, for which the series is as exact and much quicker
		return chord * (1 + squared*(1.0/24+squared*(3.0/640+squared*(5.0/7168))))
	}
	return 2 * math.Asin(min(chord/2, 1))
}

// weigh learns whether a matrix is directed. It gives a missing road a length that no gain elsewhere can pay for.
func (g *graph) weigh(ctx context.Context, in *instance.Instance, cities []int) {
	longest := 0.0
	for i := 0; i < len(cities) && ctx.Err() == nil; i++ {
		for _, other := range cities[:i] {
			there, back := in.Weight(cities[i], other), in.Weight(other, cities[i])
			g.directed = g.directed || there != back && (isRoad(there) || isRoad(back))
			for _, distance := range [...]float64{there, back} {
				if size := math.Abs(distance); size > longest && isRoad(size) {
					longest = size
				}
			}
		}
	}
	detour := min(2*float64(len(cities))*longest+1, instance.MaxCoordinate)
	g.distance = func(a, b node) float64 {
		if distance := in.Weight(cities[a], cities[b]); isRoad(distance) {
			return distance
		}
		return detour
	}
}

// nearestFew is how many neighbours each city of a matrix has.
const nearestFew = 8

// linkDirected joins each city to the nearest few in each direction.
func (g *graph) linkDirected(ctx context.Context) {
	cities := node(len(g.neighbours))
	g.incoming = make([][]neighbour, cities)
	for n := range cities {
		g.neighbours[n], g.incoming[n] = make(shortlist, 0, nearestFew), make(shortlist, 0, nearestFew)
	}
	for from := node(0); from < cities && ctx.Err() == nil; from++ {
		for i := range cities - 1 {
			to := (from + 1 + i) % cities // so that ties do not make one city the hub of all
			distance := g.distance(from, to)
			(*shortlist)(&g.neighbours[from]).offer(neighbour{to, distance})
			(*shortlist)(&g.incoming[to]).offer(neighbour{from, distance})
		}
	}
}

// linkMatrix joins each city to the nearest few, and along a shortest spanning tree, which reaches between clusters.
func (g *graph) linkMatrix(ctx context.Context) {
	// Prim's method measures each pair once, which serves for the nearest too.
	nearest := make([]shortlist, len(g.neighbours))
	type candidate struct {
		node   node
		toTree neighbour
	}
	var outside, branches []candidate
	for n := range node(len(nearest)) {
		nearest[n] = make(shortlist, 0, nearestFew)
		outside = append(outside, candidate{n, neighbour{distance: math.Inf(1)}})
	}
	for joined := node(0); len(outside) > 1 && ctx.Err() == nil; {
		outside = slices.DeleteFunc(outside, func(c candidate) bool { return c.node == joined })
		next := &outside[0]
		for i := range outside {
			c := &outside[i]
			distance := g.distance(joined, c.node)
			nearest[joined].offer(neighbour{c.node, distance})
			nearest[c.node].offer(neighbour{joined, distance})
			if distance <= c.toTree.distance { // ties go to the newest, so that no city becomes the hub of all
				c.toTree = neighbour{joined, distance}
			}
			if c.toTree.distance < next.toTree.distance {
				next = c
			}
		}
		branches, joined = append(branches, *next), next.node
	}
	for n := range nearest {
		g.neighbours[n] = nearest[n]
	}
	for _, b := range branches {
		g.link(b.node, b.toTree.node)
		if len(g.neighbours[b.toTree.node]) < 2*nearestFew {
			g.link(b.toTree.node, b.node)
		}
	}
}

// shortlist keeps the nearest of the neighbours that it is offered, in order, up to its capacity.
type shortlist []neighbour

// reach returns the distance below which an offer is kept.
func (l shortlist) reach() float64 {
	if len(l) < cap(l) {
		return math.Inf(1)
	}
	return l[len(l)-1].distance
}

func (l *shortlist) offer(n neighbour) {
	if n.distance >= l.reach() {
		return
	}
	list := (*l)[:min(len(*l)+1, cap(*l))]
	i := len(list) - 1
	for ; i > 0 && list[i-1].distance > n.distance; i-- {
		list[i] = list[i-1]
	}
	list[i], *l = n, list
}
