package parts_test

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var word = hdl.Shape(hdl.U(16))

func numbers(from, n int) []int {
	items := make([]int, n)
	for i := range items {
		items[i] = from + i
	}
	return items
}

func TestStreamsForkAndJoinUnderStalls(t *testing.T) {
	m := hdl.NewModule("top")
	branches := parts.Fork(m, "copy", hdl.StreamInput(m, "in", word), 3)
	cubes := parts.Through(m, "cube", branches[0], func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal {
		square := parts.Piped(p, "square", "square", x, func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal { return p.Stage("xx", x.Mul(x)) })
		return p.Stage("xxx", square.Mul(x))
	})
	doubles := hdl.FIFO(m, "wait", parts.Map(branches[1], func(x hdl.Signal) hdl.Signal { return x.Shl(1) }), 2)
	both := parts.Join(m, "both", cubes, doubles)
	odd := parts.Filter(m, "kept", branches[2], branches[2].Data.Bit(0))
	hdl.StreamOutput(m, "out", both)
	hdl.StreamOutput(m, "odd", odd)
	m.Assert(parts.KeepsOffer(m, "both", both).And(parts.KeepsOffer(m, "odd", odd)), "offers are kept")
	simtest.NoWarnings(t, simtest.Elaborate(t, m))
	simtest.Lint(t, m)

	b := simtest.New(t, m)
	odds := simtest.Collect[int](b, "odd", 100)
	for i, got := range simtest.Transfer[parts.Joined[int, int]](b, "in", numbers(0, 200), "out", 200) {
		if got.A != i*i*i || got.B != 2*i || (*odds)[i/2] != i|1 {
			t.Fatalf("%d gave %v and %d", i, got, (*odds)[i/2])
		}
	}
}

func arbitrated(n int) (*hdl.Module, []hdl.Stream[hdl.Signal], hdl.Stream[parts.Granted[hdl.Signal]]) {
	m := hdl.NewModule("top")
	var ins []hdl.Stream[hdl.Signal]
	for i := range n {
		ins = append(ins, hdl.StreamInput(m, fmt.Sprint("in", i), hdl.Shape(hdl.U(8))))
	}
	out := parts.Arbiter(m, "arbiter", ins...)
	hdl.StreamOutput(m, "out", out)
	return m, ins, out
}

func TestArbiterTakesTurnsAtFullRate(t *testing.T) {
	for _, n := range []int{1, 2, 5} {
		m, _, _ := arbitrated(n)
		simtest.Lint(t, m)
		b := simtest.New(t, m)
		b.Stall = 0
		for i := range n {
			simtest.Feed(b, fmt.Sprint("in", i), numbers(0, 10))
		}
		got := simtest.Collect[struct{ Source, Item int }](b, "out", 10*n)
		if cycles := b.Run(); cycles != 10*n {
			t.Errorf("%d items took %d cycles", 10*n, cycles)
		}
		for i, g := range *got {
			if g.Source != i%n || g.Item != i/n {
				t.Fatalf("%d streams gave %v", n, *got)
			}
		}
	}
}

func TestProveTheArbiter(t *testing.T) {
	const n = 3
	m, ins, out := arbitrated(n)
	var fires []hdl.Signal
	for i, in := range ins {
		name := fmt.Sprint("in", i)
		m.Assume(parts.KeepsOffer(m, name, in), "sources keep their offers")
		m.Assert(in.Fire().Eq(out.Fire().And(out.Data.Source.Is(i))), "an item is taken just when it leaves")
		m.If(in.Fire(), func() { m.Assert(out.Data.Item.Eq(in.Data), "it leaves unchanged") })
		passed := m.RegInit(name+"_passed", parts.Count(n), 0)
		m.If(in.Fire().Or(in.Valid.Not()), func() { passed.SetTo(0) }).ElseIf(out.Fire(), func() { passed.Set(passed.Plus(1)) })
		m.Assert(passed.Below(n), "no source starves")
		m.Cover(passed.Is(n-1), "a source waits for all the others")
		fires = append(fires, in.Fire())
	}
	m.Assert(parts.AtMostOne(fires...), "grants exclude each other")
	m.Assert(parts.KeepsOffer(m, "out", out), "it keeps its offer")

	design, bounded := simtest.Elaborate(t, m), formal.Options{Depth: 10}
	exclusion := formal.Options{Depth: 1, Induction: true, Only: "exclude"}
	simtest.Prove(t, design, bounded)
	simtest.Prove(t, design, exclusion)
	simtest.Disprove(t, design, exclusion, formal.Fault{Old: "(-candidates)", New: "(~due)"}, "exclude")
	simtest.Disprove(t, design, bounded, formal.Fault{Old: "m_ready ? grant", New: "1'b0 ? grant"}, "starves")
}
