package pool_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/kmeans"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestMemoriesKeepTheOrderOfAccesses(t *testing.T) {
	for _, shape := range []struct {
		packed           bool
		words, coordBits int
	}{
		{false, 16, 16}, {false, 1500, 12}, {false, 9000, 16}, {false, 70_000, 16},
		{true, 100, 16}, {true, 20_000, 16}, {true, 10_000, 14}, {true, 7000, 15}, {true, 5000, 9},
	} {
		t.Run(fmt.Sprintf("%+v", shape), func(t *testing.T) {
			m, build := hdl.NewModule("rig"), pool.Banked[grid.Point]
			if shape.packed {
				build = pool.Packed[grid.Point]
			}
			city, timing := build(m, "memory", shape.words, blocktest.InputAccess(m, shape.words, shape.coordBits))
			hdl.Output(m, "city", city)
			b, random := simtest.New(t, m), blocktest.Random(shape.words)

			// Few rows in every bank make reads and writes meet often.
			address := func() int {
				return min(random.IntN(shape.words/protocol.BankWords+1)*protocol.BankWords+random.IntN(2), shape.words-1)
			}
			model, answers, lastWrite := map[int]golden.Point{}, map[int]golden.Point{}, -timing.WriteInterval
			for cycle := range 4000 {
				want, isDue := answers[cycle]
				if got := simtest.Get[golden.Point](b, "city_data"); simtest.Get[bool](b, "city_valid") != isDue || isDue && got != want {
					t.Fatalf("cycle %d: got %v, want %v if an answer is due: %v", cycle, got, want, isDue)
				}
				reads, writes := random.IntN(4) > 0, random.IntN(4) > 0 && cycle-lastWrite >= timing.WriteInterval
				read, write := address(), blocktest.Store{Address: address(), Word: blocktest.Cities(random, 1, shape.coordBits)[0]}
				if reads {
					answers[cycle+timing.Latency] = model[read]
				}
				if writes {
					model[write.Address], lastWrite = write.Word, cycle
				}
				simtest.Set(b, "read_valid", reads)
				simtest.Set(b, "read_data", read)
				simtest.Set(b, "write_valid", writes)
				simtest.Set(b, "write_data", write)
				b.Step(1)
			}
		})
	}
}

func TestRowsWasteNoBit(t *testing.T) {
	for wordBits, want := range map[int][2]int{32: {8, 9}, 28: {7, 9}, 24: {2, 3}, 18: {1, 2}} {
		if banks, words := pool.RowShape(wordBits); [2]int{banks, words} != want {
			t.Errorf("%d bits: got %d words in %d banks, want %d in %d", wordBits, words, banks, want[1], want[0])
		}
	}
}

func TestPartitionEqualsGoldenUnderStalls(t *testing.T) {
	const capacity = 512
	m := hdl.NewModule("rig")
	access, city, _ := blocktest.Memory(m, capacity)
	var centroids [golden.Ways]kmeans.Centroid
	for i := range centroids {
		centroids[i] = kmeans.Centroid{Point: hdl.InputLike(m, fmt.Sprint("centroid_", i), city.Data), InUse: hdl.True}
	}
	sorted, _ := kmeans.Classify(m, "classifier", kmeans.Config{Lanes: golden.Ways}, kmeans.ClassifierIn{Centroids: centroids, City: city})
	span := grid.Range{Start: hdl.Shape(parts.Index(capacity)), Count: hdl.Shape(parts.Count(capacity))}
	out := pool.Partition(m, "partition", pool.PartitionIn{
		Target: blocktest.InputFlow(m, "target", pool.Target{Cluster: hdl.Shape(hdl.U(3)), Range: span}),
		Start:  m.Input("start", hdl.Bit),
		Sorted: parts.When(sorted.Valid, pool.Sorted{City: sorted.Data.City, Home: sorted.Data.Home}),
		Tick:   blocktest.Stalls(m).Or(m.Input("hurry", hdl.Bit)),
	})
	hdl.Set(access, out.Access)
	m.Output("done", out.Done)

	type target struct {
		Cluster int
		Range   golden.Range
	}
	b, random := simtest.New(t, m), blocktest.Random(1)
	for trial, count := range []int{1, 2, 6, golden.InHand - 1, golden.InHand, golden.InHand + 1, 50, 100, 200, 333, capacity} {
		cities, points := blocktest.Cities(random, count, 16), blocktest.Cities(random, golden.Ways, 16)
		ranges := make([]golden.Range, golden.Ways)
		for _, city := range cities {
			home, _ := golden.Nearest(points, city)
			ranges[home].Count++
		}
		var targets []target
		start := 0
		for _, c := range random.Perm(golden.Ways) {
			simtest.Set(b, fmt.Sprint("centroid_", c), points[c])
			ranges[c].Start, start = start, start+ranges[c].Count
			if ranges[c].Count > 0 {
				targets = append(targets, target{c, ranges[c]})
			}
		}

		b.Set("hurry", trial%2)
		simtest.Feed(b, "target", targets)
		blocktest.Load(b, 0, cities)
		b.Pulse("start")
		b.Until("done")
		b.Step(1)
		golden.Partition(cities, points, ranges)
		if got := blocktest.Dump[golden.Point](b, 0, count); !slices.Equal(got, cities) {
			t.Fatalf("%d cities: got %v, want %v", count, got, cities)
		}
		b.Step(20) // until the dump has left the classifier
	}
}
