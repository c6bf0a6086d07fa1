package recursion

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/anneal"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/kmeans"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// work is what the datapath tells the controller.
type work struct {
	access      pool.Access[grid.Point]
	stop        hdl.Flow[anneal.Stop] // its data stays until the next
	size        hdl.Signal            // the cities that the stop stands for
	partitioned hdl.Signal
}

// datapath joins the k-means unit, the annealer and the partition round the memory.
func (u *unit) datapath(busy hdl.Signal) (w work) {
	m, settings, count := u.m, u.in.Settings, u.current.Count
	city := parts.When(u.in.City.Valid.And(busy), u.in.City.Data)
	first := u.start.Resize(parts.Index(u.Capacity).Width())

	usesRandom := m.Wire("uses_random", hdl.Bit)
	place := u.start.Resize(lfsr.Word.Width()).Shl(12).Xor(count.Extend(lfsr.Word.Width()))
	random := lfsr.New(m, "lfsr", lfsr.In{Seed: parts.When(u.seed, settings.Seed.Xor(place)), Step: usesRandom})

	means := kmeans.Config{Capacity: u.Capacity, Lanes: u.Lanes, NoDSP: u.Distance.NoDSP, MemoryLatency: u.Memory.Latency}
	stopTag := m.Wire("stop_tag", parts.Index(golden.Ways))
	clusters := kmeans.New(m, "kmeans", means, kmeans.In{
		Start: u.cluster, Range: grid.Range{Start: first, Count: count}, Clusters: hdl.Next(m, "ways", u.ways()),
		Paper: settings.Paper, Given: u.in.Given, UseGiven: settings.UseGiven.And(u.isRoot), Random: random, Ask: stopTag,
		City: parts.When(city.Valid.AndNot(u.isLeaf), city.Data), // a leaf is read faster than a few lanes could take it
	})

	leafRead, leafScanned := parts.Scan{Start: u.readLeaf, From: first, Count: count.Low(3), Stride: hdl.True, Tick: hdl.True}.Run(m, "leaf")
	leafCity := parts.When(city.Valid.And(u.isLeaf), grid.Tagged{Index: clusters.Centroid.Data.Index, Point: city.Data})
	route := anneal.New(m, "annealer", u.Distance, anneal.In{
		Load:    parts.Either(leafCity, clusters.Centroid),
		Start:   parts.Later(m, "leaf_scanned", leafScanned, u.Memory.Latency-2).Or(clusters.Done),
		Anchors: u.anchors,
		Mode:    anneal.Mode{Closed: u.isRoot.And(settings.Closed), PinEnds: u.isLeaf.And(settings.PinEnds), Paper: settings.Paper},
		Random:  random,
		Tick:    parts.Every(m, "write_pace", u.Memory.WriteInterval),
	})
	usesRandom.Set(clusters.UsesRandom.Or(route.UsesRandom))

	// Each stop takes its share from the end of what is left of the range.
	stopTag.Set(route.Stop.Data.Index)
	sized := parts.Capture(m, "sized", route.Stop)
	size := hdl.Name(m, "size", hdl.Mux(u.isLeaf, count.Like(1), clusters.Size))
	edge := m.Reg("share_start", first.Type())
	m.If(u.seed, func() { edge.Set(first.Add(count.Resize(edge.Width()))) })
	m.If(sized.Valid, func() { edge.Set(edge.Sub(size.Resize(edge.Width()))) })
	w.stop, w.size = parts.Register(m, "stop", sized), hdl.Next(m, "stop_size", size)

	stop := w.stop.Data
	isShare := w.stop.Valid.AndNot(u.isLeaf.Or(stop.IsFirst.And(stop.IsLast)))
	moved := pool.Partition(m, "partition", pool.PartitionIn{
		Target: parts.When(isShare, pool.Target{Cluster: stop.Index, Range: grid.Range{Start: edge, Count: w.size}}),
		Start:  u.partition,
		Sorted: parts.When(clusters.Assignment.Valid, pool.Sorted{City: clusters.Assignment.Data.City, Home: clusters.Assignment.Data.Home}),
		Tick:   parts.Every(m, "partition_pace", max(means.Beats(), u.Memory.WriteInterval)),
	})
	leafWrite := parts.When(w.stop.Valid.And(u.isLeaf), pool.Store[grid.Point]{Address: edge, Word: stop.Point})
	w.access.Read = parts.Either(moved.Access.Read, parts.Either(leafRead, clusters.Read))
	w.access.Write, w.partitioned = parts.Either(moved.Access.Write, leafWrite), moved.Done
	return w
}

// ways is Algorithm A1's rule for k. With the stack nearly full it asks for one cluster, which is then halved.
func (u *unit) ways() hdl.Signal {
	ways := hdl.Const(parts.Count(golden.Ways), golden.Ways)
	k := ways
	for _, rule := range []struct{ most, k int }{{19, 4}, {15, 3}, {10, 2}} {
		k = hdl.Mux(u.current.Count.Below(rule.most+1), ways.Like(rule.k), k)
	}
	return hdl.Mux(u.isRoot, ways, hdl.Mux(u.stack.size.AtLeast(golden.StackLimit), ways.Like(1), k))
}
