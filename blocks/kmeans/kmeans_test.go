package kmeans_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/kmeans"
	"github.com/tourmaline-hdl/tourmaline/blocks/lfsr"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

const capacity = 1024

type assignment struct {
	City     golden.Point
	Home     [golden.Ways]bool
	Distance golden.Cost
}

func TestClassifierEqualsGolden(t *testing.T) {
	for lanes := 1; lanes <= golden.Ways; lanes++ {
		m, config := hdl.NewModule("rig"), kmeans.Config{Lanes: lanes}
		var centroids [golden.Ways]kmeans.Centroid
		for i := range centroids {
			centroids[i] = kmeans.Centroid{Point: grid.PointShape(16), InUse: hdl.Shape(hdl.Bit)}
		}
		cities := hdl.StreamInput(m, "city", grid.PointShape(16))
		cities.Ready.Set(parts.Every(m, "pace", config.Beats()))
		out, _ := kmeans.Classify(m, "classifier", config,
			kmeans.ClassifierIn{Centroids: hdl.InputLike(m, "centroid", centroids), City: parts.When(cities.Fire(), cities.Data)})
		hdl.Output(m, "assignment", out)

		b, random := simtest.New(t, m), blocktest.Random(lanes)
		for trial := range 20 {
			coordBits, k := 2+14*(trial%2), 1+trial%golden.Ways // two bits make ties
			points, cities := blocktest.Cities(random, golden.Ways, coordBits), blocktest.Cities(random, 40, coordBits)
			for i, point := range points {
				simtest.Set(b, fmt.Sprint("centroid_", i, "_point"), point)
				simtest.Set(b, fmt.Sprint("centroid_", i, "_in_use"), i < k)
			}
			for i, got := range simtest.Transfer[assignment](b, "city", cities, "assignment", len(cities)) {
				nearest, distance := golden.Nearest(points[:k], cities[i])
				want := assignment{City: cities[i], Distance: distance}
				if want.Home[nearest] = true; got != want {
					t.Fatalf("%d lanes, centroids %v: got %+v, want %+v", lanes, points[:k], got, want)
				}
			}
		}
	}
}

func TestMeanDividesExactly(t *testing.T) {
	m, total := hdl.NewModule("rig"), hdl.Shape(hdl.U(16+11))
	hdl.Output(m, "mean", kmeans.Mean(m, "mean", blocktest.InputFlow(m, "sum", kmeans.Sum{X: total, Y: total, Count: hdl.Shape(hdl.U(11))})))
	b, random := simtest.New(t, m), blocktest.Random(1)
	for _, count := range []int{1, 2, 3, 7, 255, 1000, 1024, 2047} {
		for range 20 {
			sum := struct{ X, Y, Count int }{random.IntN(65535*count + 1), 65535 * count, count}
			got := simtest.Transfer[struct{ Point golden.Point }](b, "sum", []struct{ X, Y, Count int }{sum}, "mean", 1)[0].Point
			if want := (golden.Point{X: uint16(sum.X / count), Y: 65535}); got != want {
				t.Fatalf("%+v: got %v, want %v", sum, got, want)
			}
		}
	}
}

func newBench(t *testing.T, lanes int) *simtest.Bench {
	m := hdl.NewModule("rig")
	access, city, timing := blocktest.Memory(m, capacity)
	step := m.Wire("step", hdl.Bit)
	out := kmeans.New(m, "kmeans", kmeans.Config{Capacity: capacity, Lanes: lanes, MemoryLatency: timing.Latency}, kmeans.In{
		Start:    m.Input("start", hdl.Bit),
		Range:    grid.Range{Start: m.Input("first", parts.Index(capacity)), Count: m.Input("count", parts.Count(capacity))},
		Clusters: m.Input("clusters", hdl.U(3)),
		Paper:    m.Input("paper", hdl.Bit),
		Given:    blocktest.InputFlow(m, "given", grid.Tagged{Index: hdl.Shape(hdl.U(3)), Point: city.Data}),
		UseGiven: m.Input("use_given", hdl.Bit),
		City:     city,
		Ask:      m.Input("ask", hdl.U(3)),
		Random:   lfsr.New(m, "lfsr", lfsr.In{Seed: blocktest.InputFlow(m, "seed", hdl.Shape(lfsr.Word)), Step: step}),
	})
	step.Set(out.UsesRandom)
	hdl.Set(access.Read, out.Read)
	hdl.Set(access.Write, hdl.Zero(access.Write))
	m.Output("done", out.Done)
	hdl.Output(m, "centroid", out.Centroid)
	m.Output("size", out.Size)
	return simtest.New(t, m)
}

func TestCentroidsAndSizesEqualGolden(t *testing.T) {
	for _, lanes := range []int{1, 2, 3, 4, 5} {
		b, random := newBench(t, lanes), blocktest.Random(lanes)
		for trial, count := range []int{6, 7, 11, 20, 26, 100, 256, 257, 300, 512, 513, 1024} {
			cities, first := blocktest.Cities(random, count, []int{16, 16, 16, 1, 4}[trial%5]), random.IntN(capacity-count+1)
			paper, useGiven := trial%3 == 1, trial%4 == 2
			means, seeds := golden.Settings{Paper: paper}.KMeans(), golden.NewLFSR(uint32(trial), 0)
			want := means.Seed(cities, golden.ClustersFor(count), &seeds)
			if useGiven {
				want = blocktest.Cities(random, golden.Ways, 16)
				for i, centroid := range want {
					simtest.Set(b, "given_data", blocktest.Tagged{Index: i, Point: centroid})
					b.Pulse("given_valid")
				}
			}
			means.Settle(cities, want)
			var sizes [golden.Ways]int
			for _, city := range cities {
				nearest, _ := golden.Nearest(want, city)
				sizes[nearest]++
			}

			b.Set("first", first)
			b.Set("count", count)
			b.Set("clusters", golden.ClustersFor(count))
			simtest.Set(b, "paper", paper)
			simtest.Set(b, "use_given", useGiven)
			simtest.Feed(b, "seed", []int{trial})
			blocktest.Load(b, first, cities)
			b.Pulse("start")
			expectClusters(t, b, want, sizes)
		}
	}
}

// expectClusters runs the unit to its end, and fails unless it lists the centroids that have cities and knows each size.
func expectClusters(t *testing.T, b *simtest.Bench, centroids []golden.Point, sizes [golden.Ways]int) {
	t.Helper()
	var want []blocktest.Tagged
	for i, centroid := range centroids {
		if sizes[i] > 0 {
			want = append(want, blocktest.Tagged{Index: i, Point: centroid})
		}
	}
	got := simtest.Collect[blocktest.Tagged](b, "centroid", len(want))
	b.Run()
	if b.Until("done"); !slices.Equal(*got, want) {
		t.Fatalf("sizes %v: got %v, want %v", sizes, *got, want)
	}
	for i, size := range sizes {
		b.Set("ask", i)
		b.Step(1)
		b.Expect("size", size)
	}
}
