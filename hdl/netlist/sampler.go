package netlist

import (
	"crypto/sha256"
	"math/big"
	"math/rand/v2"
)

// Sampler evaluates the logic of one module on a few fixed patterns of its inputs, registers and memories.
// The zero Sampler is ready to use.
type Sampler struct {
	patterns [12]map[*Node]*Node // all zeros, all ones, then random
}

// Varies reports whether n takes two values. If it does, no tool can fold it into a constant.
func (s *Sampler) Varies(n *Node) bool {
	for pattern := 1; pattern < len(s.patterns); pattern++ {
		if s.sample(n, pattern).Value.Cmp(s.sample(n, 0).Value) != 0 {
			return true
		}
	}
	return false
}

// sample returns the constant that n is under a pattern.
func (s *Sampler) sample(n *Node, pattern int) *Node {
	if known := s.patterns[pattern][n]; known != nil {
		return known
	}
	var value *big.Int
	switch n.Op {
	case Const:
		return n
	case Input, Output, Reg:
		value = patternFor(n.Name, n.Width, pattern)
	case Read:
		value = patternFor(n.Memory.Name, n.Width, pattern)
	case Wire:
		value = s.sample(n.Args[0], pattern).Value
	case Mux:
		value = s.sample(n.Args[2-s.sample(n.Args[0], pattern).Value.Bit(0)], pattern).Value
	default:
		sampled := *n
		sampled.Args = make([]*Node, len(n.Args))
		for i, arg := range n.Args {
			sampled.Args[i] = s.sample(arg, pattern)
		}
		value = sampled.evaluate()
	}
	if s.patterns[pattern] == nil {
		s.patterns[pattern] = map[*Node]*Node{}
	}
	s.patterns[pattern][n] = &Node{Op: Const, Width: n.Width, Value: Wrap(value, n.Width)}
	return s.patterns[pattern][n]
}

// patternFor depends on the name alone, so that an edit elsewhere in the module changes nothing.
func patternFor(name string, width, pattern int) *big.Int {
	if pattern < 2 {
		return big.NewInt(int64(-pattern))
	}
	bytes := make([]byte, (width+7)/8)
	rand.NewChaCha8(sha256.Sum256(append([]byte(name), byte(pattern)))).Read(bytes)
	return new(big.Int).SetBytes(bytes)
}
