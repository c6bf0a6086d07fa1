package parts

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Each part here consumes the streams that it is given. Only Through has registers in the way of the data;
// hdl.Buffer cuts a path that grows too long.

// Map returns the stream with f applied to each item, in the same cycle.
func Map[T, U any](s hdl.Stream[T], f func(T) U) hdl.Stream[U] {
	return hdl.Stream[U]{Valid: s.Valid, Ready: s.Ready, Data: f(s.Data)}
}

// Filter drops the items for which keep is clear.
func Filter[T any](m *hdl.Module, name string, s hdl.Stream[T], keep hdl.Signal) hdl.Stream[T] {
	kept := hdl.StreamOf(m, name, s.Valid.And(keep), s.Data)
	s.Ready.Set(kept.Ready.Or(keep.Not()))
	return kept
}

// Through is Map for a function with stages. The whole pipeline stalls while its result waits.
func Through[T, U any](m *hdl.Module, name string, s hdl.Stream[T], f func(*hdl.Pipeline, T) U) hdl.Stream[U] {
	stall := m.Wire(name+"_stall", hdl.Bit)
	p := m.ControlledPipeline(name, hdl.Control{Stall: stall})
	in := hdl.Enter(p, 0, When(s.Valid, s.Data))
	result := When(p.Valid(in.Valid), f(p, in.Data))
	result = hdl.At(p, hdl.Latency(p, result), result)
	out := hdl.StreamOf(m, name, result.Valid, result.Data)
	stall.Set(out.Valid.AndNot(out.Ready))
	s.Ready.Set(stall.Not())
	return out
}

// Fork gives each item to n streams, which take it each in its own time. No Valid depends on a Ready.
func Fork[T any](m *hdl.Module, name string, s hdl.Stream[T], n int) []hdl.Stream[T] {
	if n < 1 {
		m.Errorf("the fork %s needs at least one branch, not %d", name, n)
	}
	var branches []hdl.Stream[T]
	allServed := hdl.True
	for i := range n {
		own := fmt.Sprint(name, "_", i)
		taken := m.RegInit(own+"_taken", hdl.Bit, 0)
		branch := hdl.StreamOf(m, own, s.Valid.AndNot(taken), s.Data)
		taken.Set(taken.Or(branch.Fire()).AndNot(s.Fire()))
		branches, allServed = append(branches, branch), allServed.And(taken.Or(branch.Ready))
	}
	s.Ready.Set(allServed)
	return branches
}

// Joined is an item of each of two streams.
type Joined[A, B any] struct {
	A A
	B B
}

// Join waits for an item on both streams, and passes the two on together.
func Join[A, B any](m *hdl.Module, name string, a hdl.Stream[A], b hdl.Stream[B]) hdl.Stream[Joined[A, B]] {
	both := hdl.StreamOf(m, name, a.Valid.And(b.Valid), Joined[A, B]{a.Data, b.Data})
	a.Ready.Set(both.Fire())
	b.Ready.Set(both.Fire())
	return both
}

// Granted is an item, and the index of the stream from which it came.
type Granted[T any] struct {
	Source hdl.Signal
	Item   T
}

// Arbiter merges streams round robin, at an item a cycle. A stream that offers one waits for at most one of each other's.
func Arbiter[T any](parent *hdl.Module, name string, streams ...hdl.Stream[T]) hdl.Stream[Granted[T]] {
	if len(streams) == 0 {
		parent.Errorf("the arbiter %s needs at least one stream", name)
		return hdl.NewStream(parent, name, Granted[T]{})
	}
	m := parent.Child(name, "arbiter")
	var offers, readies []hdl.Signal
	var items []T
	for i, s := range streams {
		s = hdl.StreamIn(m, fmt.Sprint("s", i), s)
		offers, readies, items = append(offers, s.Valid), append(readies, s.Ready), append(items, s.Data)
	}
	slices.Reverse(offers)
	requests := hdl.Name(m, "requests", hdl.Cat(offers...))

	// The grant goes to the lowest request that is still due in this round, or else to the lowest of all.
	due := m.RegInit("due", requests.Type(), 0)
	candidates := hdl.Name(m, "candidates", hdl.Mux(requests.And(due).Any(), requests.And(due), requests))
	grant := hdl.Name(m, "grant", candidates.And(candidates.Neg()))
	out := hdl.StreamOf(m, "m", requests.Any(), Granted[T]{Encode(grant.Bits()), hdl.OneHot(grant.Bits(), items)})
	for i, ready := range readies {
		ready.Set(grant.Bit(i).And(out.Ready))
	}
	// An item that waits stays due, and so keeps its grant.
	m.If(out.Valid, func() { due.Set(grant.Neg().AndNot(Gate(out.Ready, grant))) })
	return hdl.StreamOut(m, "m", out)
}
