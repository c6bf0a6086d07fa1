package tile

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Pass is one cut of a ring into tiles.
type Pass struct {
	ring  *Ring
	Tiles []Tile
}

// Tile is a piece of the plane with every strand of the tour that crosses it. Different tiles may be read and answered
// at the same time.
type Tile struct {
	ring   *Ring
	turn   turn
	places []int32 // of its cities in the ring, in the order of its path
	change change
}

// Begin starts a pass. Where the whole ring lies in one tile, the draw says where its path starts.
func (r *Ring) Begin(cut *Cut, draw uint32) *Pass {
	tiles := make([]Tile, cut.tiles)
	for i := range tiles {
		tiles[i] = Tile{ring: r, turn: cut.turn, places: make([]int32, 0, len(r.order)/len(tiles)+1)}
	}
	for place, city := range r.order {
		t := &tiles[cut.tileOf[city]]
		t.places = append(t.places, int32(place))
	}
	for i := range tiles {
		// The edge from the last city back to the first cannot change, so let it be one that is fixed anyway.
		places := tiles[i].places
		start := int(draw % uint32(len(places)))
		for range places {
			if r.isFixed(places[(start+len(places)-1)%len(places)], places[start]) {
				break
			}
			start = (start + 1) % len(places)
		}
		tiles[i].places = slices.Concat(places[start:], places[:start])
	}
	return &Pass{r, tiles}
}

// Splice ends the pass, and returns by how much the ring is shorter. A tile without an answer stays as it was.
func (p *Pass) Splice() (gain float64) {
	changes := make([]change, len(p.Tiles))
	for i, t := range p.Tiles {
		changes[i] = t.change
	}
	p.ring.order, gain = splice(p.ring.order, changes)
	return gain
}

// Size returns the number of the tile's cities.
func (t *Tile) Size() int { return len(t.places) }

// City returns the index among the ring's points of one of the tile's cities.
func (t *Tile) City(i int) int { return int(t.ring.order[t.places[i]]) }

// Path returns the tile's cities in tour order, and which of the edges between them may not be cut.
//
// A device only approximates distances, and its error depends on the direction. Turned points make it err differently
// in each pass, which gives shorter tours, since only what truly gains is kept.
func (t *Tile) Path(isTurned bool) (points []instance.Point, fixed []bool) {
	points, fixed = make([]instance.Point, t.Size()), make([]bool, t.Size()-1)
	for i := range points {
		if points[i] = t.ring.points[t.City(i)]; isTurned {
			points[i] = t.turn.of(points[i])
		}
	}
	for i := range fixed {
		fixed[i] = t.ring.isFixed(t.places[i], t.places[i+1])
	}
	return points, fixed
}

// Answer takes the indices of the path's points in their new order, each once. It reports false, and takes nothing, if
// that moves an end of the path or cuts a fixed edge.
func (t *Tile) Answer(order []int) bool {
	n := t.Size()
	if len(order) != n || order[0] != 0 || order[n-1] != n-1 {
		return false
	}
	isKept := make([]bool, n-1) // the edge from each point to the next
	var joined [][2]int
	for i := 1; i < n; i++ {
		if a, b := order[i-1], order[i]; a-b == 1 || b-a == 1 {
			isKept[min(a, b)] = true
		} else {
			joined = append(joined, [2]int{a, b})
		}
	}

	var cuts, cityAt []int32
	loose := make([]end, n) // each point's next end that waits for a join. If it has two, they are in a row.
	for i, isKept := range isKept {
		if isKept {
			continue
		}
		if t.ring.isFixed(t.places[i], t.places[i+1]) {
			return false
		}
		if len(cuts) == 0 || cuts[len(cuts)-1] != t.places[i-1] {
			loose[i] = end(len(cityAt))
		}
		loose[i+1] = end(len(cityAt) + 1)
		cuts, cityAt = append(cuts, t.places[i]), append(cityAt, int32(t.City(i)), int32(t.City(i+1)))
	}
	joins := make([]end, len(cityAt))
	for _, edge := range joined {
		from, to := loose[edge[0]], loose[edge[1]]
		joins[from], joins[to], loose[edge[0]], loose[edge[1]] = to, from, from+1, to+1
	}
	t.change = change{cuts, joins, exchanges(joins, cityAt, t.ring.distance)}
	return true
}

// exchanges groups the ends that hang together by a cut edge, a new edge or a city.
func exchanges(joins []end, cityAt []int32, distance func(a, b int) float64) (all []exchange) {
	isSeen, ends := make([]bool, len(joins)), make([]end, 0, len(joins))
	see := func(e end) {
		if !isSeen[e] {
			isSeen[e], ends = true, append(ends, e)
		}
	}
	for first := range end(len(joins)) {
		start := len(ends)
		var cut, joined float64
		see(first)
		for i := start; i < len(ends); i++ {
			e := ends[i]
			see(e ^ 1)
			see(joins[e])
			if twin := e - 1 + 2*(e&1); twin >= 0 && int(twin) < len(joins) && cityAt[twin] == cityAt[e] {
				see(twin)
			}
			if e&1 == 0 {
				cut += distance(int(cityAt[e]), int(cityAt[e^1]))
			}
			if e < joins[e] {
				joined += distance(int(cityAt[e]), int(cityAt[joins[e]]))
			}
		}
		if len(ends) > start {
			all = append(all, exchange{ends[start:], cut - joined})
		}
	}
	return all
}
