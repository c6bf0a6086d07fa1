package golden

import "slices"

// Cluster is a range of the pool, with the point that stands for its cities.
type Cluster struct {
	Range
	Centroid Point
	Depth    int // splits above it
}

// place tells the cluster from the job's others. A cluster and its first child differ in Count.
func (c Cluster) place() uint32 { return uint32(c.Start)<<12 ^ uint32(c.Count) }

// StackLimit is the most clusters that may be waiting in a subtree when another is split by k-means.
// Beyond it clusters are halved, which adds at most 20 more.
const StackLimit = 32

// recursion splits and routes the clusters of a job. The job's Cities are the pool, and are rearranged.
type recursion struct {
	Job
	metric Metric
}

func newRecursion(config Config, job Job) (recursion, error) {
	if err := config.Validate(); err != nil {
		return recursion{}, err
	}
	if err := job.Validate(config); err != nil {
		return recursion{}, err
	}
	job.Cities = slices.Clone(job.Cities)
	return recursion{job, config.Metric}, nil
}

// anchorsOf returns the centroids on either side of a cluster of the table, or the job's anchors at its ends.
func (r recursion) anchorsOf(table []Cluster, i int) Anchors {
	n := len(table)
	anchors := Anchors{table[(i+n-1)%n].Centroid, table[(i+1)%n].Centroid}
	if r.Anchors != nil && i == 0 {
		anchors.Before = r.Anchors.Before
	}
	if r.Anchors != nil && i == n-1 {
		anchors.After = r.Anchors.After
	}
	return anchors
}

// split divides a cluster by k-means, or into halves if that leaves it whole. The children are in visiting order.
func (r recursion) split(c Cluster, anchors Anchors, k int) []Cluster {
	cities := r.Cities[c.Start:c.End()]
	random := NewLFSR(r.Seed, c.place())

	var centroids []Point
	if c.Depth == 0 && r.Centroids != nil {
		centroids = slices.Clone(r.Centroids[:])
	} else {
		centroids = r.KMeans().Seed(cities, k, &random)
	}
	r.KMeans().Settle(cities, centroids)

	var sizes [Ways]int
	for _, city := range cities {
		nearest, _ := Nearest(centroids, city)
		sizes[nearest]++
	}
	var filled []int
	route := Route{Anchors: anchors, Closed: r.isClosed(c)}
	for i, centroid := range centroids {
		if sizes[i] > 0 {
			filled, route.Points = append(filled, i), append(route.Points, centroid)
		}
	}
	if len(filled) == 1 {
		half := c.Count / 2
		return []Cluster{
			{Range{c.Start, c.Count - half}, route.Points[0], c.Depth + 1},
			{Range{c.End() - half, half}, route.Points[0], c.Depth + 1},
		}
	}

	children, ranges := make([]Cluster, 0, Ways), make([]Range, len(centroids))
	offset := 0
	for _, next := range route.Anneal(r.metric, r.Paper, &random) {
		i := filled[next]
		ranges[i] = Range{offset, sizes[i]}
		children = append(children, Cluster{Range{c.Start + offset, sizes[i]}, centroids[i], c.Depth + 1})
		offset += sizes[i]
	}
	Partition(cities, centroids, ranges)
	return children
}

// ways returns the k of a cluster's split.
func (c Cluster) ways() int {
	if c.Depth == 0 {
		return Ways
	}
	return ClustersFor(c.Count)
}

func (r recursion) isClosed(c Cluster) bool { return c.Depth == 0 && r.Anchors == nil }

// routeLeaf puts the cities of a cluster of at most Ways in visiting order.
func (r recursion) routeLeaf(c Cluster, anchors Anchors) {
	cities := r.Cities[c.Start:c.End()]
	random := NewLFSR(r.Seed, c.place())
	route := Route{Points: slices.Clone(cities), Anchors: anchors, Closed: r.isClosed(c), PinEnds: r.PinEnds}
	for at, i := range route.Anneal(r.metric, r.Paper, &random) {
		cities[at] = route.Points[i]
	}
}

// SolveSubtree puts one cluster of the job's cities in visiting order, in place and depth first.
// It touches no other cities, and returns the count of leaves at each depth.
func SolveSubtree(metric Metric, job Job, root Cluster, anchors Anchors) (leaves []int) {
	r := recursion{job, metric}
	before := anchors.Before
	for waiting := []Cluster{root}; len(waiting) > 0; {
		c := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		after := anchors.After
		if len(waiting) > 0 {
			after = waiting[len(waiting)-1].Centroid
		}

		if c.Count > Ways {
			k := c.ways()
			if len(waiting) >= StackLimit {
				k = 1
			}
			children := r.split(c, Anchors{before, after}, k)
			slices.Reverse(children)
			waiting = append(waiting, children...)
			continue
		}

		r.routeLeaf(c, Anchors{before, after})
		leaves = addLeaves(leaves, c.Depth, 1)
		if before = r.Cities[c.End()-1]; r.Paper {
			before = c.Centroid
		}
	}
	return leaves
}

func addLeaves(leaves []int, depth, count int) []int {
	for len(leaves) <= depth {
		leaves = append(leaves, 0)
	}
	leaves[depth] += count
	return leaves
}
