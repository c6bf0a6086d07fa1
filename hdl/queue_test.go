package hdl_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

type sample[T any] struct {
	Level T
	tags  [2]T
}

type stage func(m *hdl.Module, s hdl.Stream[sample[hdl.Signal]]) hdl.Stream[sample[hdl.Signal]]

func throughStage(s stage) *hdl.Module {
	m := hdl.NewModule("top")
	tag := hdl.Shape(hdl.U(40))
	in := hdl.StreamInput(m, "in", sample[hdl.Signal]{hdl.Shape(hdl.S(9)), [2]hdl.Signal{tag, tag}})
	hdl.StreamOutput(m, "out", s(m, in))
	return m
}

func fifoOf(depth int) stage {
	return func(m *hdl.Module, s hdl.Stream[sample[hdl.Signal]]) hdl.Stream[sample[hdl.Signal]] {
		out, level := hdl.FIFOWithLevel(m, "fifo", s, depth)
		m.Output("level", level)
		return out
	}
}

func buffer(m *hdl.Module, s hdl.Stream[sample[hdl.Signal]]) hdl.Stream[sample[hdl.Signal]] {
	return hdl.Buffer(m, "buffer", s)
}

func samples(n int) []sample[int] {
	items := make([]sample[int], n)
	for i := range items {
		items[i] = sample[int]{i - 150, [2]int{i << 30, 7 * i}}
	}
	return items
}

func TestQueuesKeepOrderUnderStalls(t *testing.T) {
	stages := map[string]stage{"buffer": buffer}
	for _, depth := range []int{1, 2, 3, 4, 5, 64, 100} {
		stages[fmt.Sprint("fifo", depth)] = fifoOf(depth)
	}
	want := samples(300)
	for name, s := range stages {
		t.Run(name, func(t *testing.T) {
			b := simtest.New(t, throughStage(s))
			for _, stalls := range [][2]float64{{0, 0}, {0.5, 0.5}, {0, 0.9}, {0.9, 0}} {
				b.Stall = stalls[0]
				simtest.Feed(b, "in", want)
				b.Stall = stalls[1]
				got := simtest.Collect[sample[int]](b, "out", len(want))
				b.Run()
				if diff := cmp.Diff(want, *got, cmp.AllowUnexported(sample[int]{})); diff != "" {
					t.Fatalf("stalls %v:\n%s", stalls, diff)
				}
				b.Step(3)
				b.Expect("out_valid", 0)
			}
		})
	}
}

func TestQueuesPassAnItemEveryCycle(t *testing.T) {
	for latency, s := range map[int]stage{1: buffer, 2: fifoOf(3)} {
		b := simtest.New(t, throughStage(s))
		b.Stall = 0
		simtest.Feed(b, "in", samples(50))
		simtest.Collect[sample[int]](b, "out", 50)
		if cycles := b.Run(); cycles != 50+latency {
			t.Errorf("50 items took %d cycles, want %d", cycles, 50+latency)
		}
	}
}

func TestFIFOHoldsExactlyItsDepth(t *testing.T) {
	for _, depth := range []int{1, 2, 5, 8, 128} {
		b := simtest.New(t, throughStage(fifoOf(depth)))
		simtest.Feed(b, "in", samples(depth))
		b.Run()
		b.Step(3)
		b.Expect("level", depth)
		b.Expect("in_ready", 0)
		b.Reset()
		b.Expect("level", 0)
		b.Expect("out_valid", 0)
	}
}
