package golden

// Route is a sub-problem of at most Ways points: cities of a leaf, or centroids of a split.
type Route struct {
	Points  []Point
	Anchors      // not used when Closed
	Closed  bool // a tour (Algorithm A2), not a path between the anchors (Algorithm A3)
	PinEnds bool // the entry and exit points stay where SelectEnds put them
}

// SelectEnds returns the points' indices with the entry first and the exit last. The entry is the point nearest to
// the anchor before, and the exit is the nearest of the others to the anchor after. Ties go to the lower index.
func (m Metric) SelectEnds(points []Point, anchors Anchors) []int {
	nearest := func(anchor Point, except int) int {
		best := -1
		for i, p := range points {
			if i != except && (best < 0 || m.Distance(p, anchor) < m.Distance(points[best], anchor)) {
				best = i
			}
		}
		return best
	}
	entry := nearest(anchors.Before, -1)
	exit := nearest(anchors.After, entry)

	order := append(make([]int, 0, Ways), entry)
	for i := range points {
		if i != entry && i != exit {
			order = append(order, i)
		}
	}
	if exit >= 0 {
		order = append(order, exit)
	}
	return order
}

// order holds the indices of a route's points, in visiting order.
type order [Ways]int

// costs tabulates the route's distances, and returns a function that measures an order from anchor to anchor.
func (r Route) costs(m Metric) func(order) Cost {
	var enter, leave [Ways]Cost
	var between [Ways][Ways]Cost
	for i, p := range r.Points {
		enter[i], leave[i] = m.Distance(r.Before, p), m.Distance(p, r.After)
		for j, q := range r.Points {
			between[i][j] = m.Distance(p, q)
		}
	}
	last := len(r.Points) - 1
	return func(o order) Cost {
		cost := enter[o[0]] + leave[o[last]]
		for i := range last {
			cost += between[o[i]][o[i+1]]
		}
		return cost
	}
}
