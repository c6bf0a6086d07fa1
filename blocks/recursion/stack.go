package recursion

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// stackDepth holds golden.StackLimit clusters, one more split, and the halvings of the largest pool.
const stackDepth = 64

// stack holds the clusters that wait their turn. Its top shows two cycles after a push or a pop.
type stack struct {
	size   hdl.Signal
	top    node
	pushed hdl.Flow[node]
}

func newStack(m *hdl.Module, shape node) stack {
	s := stack{size: m.RegInit("waiting", parts.Index(stackDepth), 0), pushed: parts.Line(m, "pushed", shape)}
	nodes := parts.NewRAM(m, "stack", shape, stackDepth, hdl.LUTRAM)
	nodes.Write(parts.When(s.pushed.Valid, parts.Store[node]{Address: s.size.Plus(1), Word: s.pushed.Data}))
	s.top = nodes.Read("stack_top", s.size)
	return s
}

func (s stack) isEmpty() hdl.Signal { return s.size.Is(0) }

func (s stack) push(n node) {
	parts.Send(s.pushed, n)
	s.size.Set(s.size.Plus(1))
}

func (s stack) pop() node {
	s.size.Set(s.size.Minus(1))
	return s.top
}
