package hdl

import (
	"math/big"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Switch is a choice by the value of a signal.
type Switch struct {
	chain   *Conditional
	subject Signal
	taken   map[int]bool
	*coverage
}

// coverage stands behind a pointer, like all that a copy of a Switch must share.
type coverage struct {
	patterns    []pattern // of all arms so far
	hasPatterns bool      // some came from Pattern, so that arms may overlap
}

// Switch starts a chain of Ifs on the value of subject. If its cases cover every value, it needs no Default.
func (m *Module) Switch(subject Signal) *Switch {
	meet(m, subject)
	c := &Conditional{module: m, parent: m.scope}
	m.scope.statements = append(m.scope.statements, statement{chain: c, section: m.section})
	return &Switch{c, subject, map[int]bool{}, &coverage{}}
}

// Case adds the arm for one value.
func (s *Switch) Case(value int, body func()) *Switch { return s.Cases([]int{value}, body) }

// Cases adds one arm for several values.
func (s *Switch) Cases(values []int, body func()) *Switch {
	matches, width := False, s.subject.Width()
	var patterns []pattern
	for _, value := range values {
		if s.taken[value] {
			s.chain.module.Errorf("this Switch already has a case for %d", value)
			return s
		}
		s.taken[value], matches = true, matches.Or(s.subject.Is(value))
		everyBit, bits := netlist.Wrap(big.NewInt(-1), width), netlist.Wrap(big.NewInt(int64(value)), width)
		patterns = append(patterns, pattern{everyBit, bits})
	}
	return s.add(matches, patterns, body)
}

// Pattern adds the arm for the values that match a pattern; see [Signal.Matches]. Of several arms that match, the first
// applies.
func (s *Switch) Pattern(text string, body func()) *Switch {
	p, _ := parsePattern(text, s.subject.Width())
	s.hasPatterns = true
	return s.add(s.subject.Matches(text), []pattern{p}, body)
}

func (s *Switch) add(matches Signal, patterns []pattern, body func()) *Switch {
	isNew := func(p pattern) bool { return !p.isCoveredBy(s.patterns) }
	if matches.isPoisoned() {
		s.chain.ElseIf(matches, body)
		return s
	}
	if s.hasPatterns && len(patterns) > 0 && !slices.ContainsFunc(patterns, isNew) {
		s.chain.module.warnf(DeadStatement, "this arm can never apply, since earlier arms take all its values")
		return s
	}
	if s.patterns = append(s.patterns, patterns...); s.isComplete() {
		s.chain.Else(body)
	} else {
		s.chain.ElseIf(matches, body)
	}
	return s
}

// Default adds the arm for all other values, if there are any.
func (s *Switch) Default(body func()) {
	if !s.isComplete() {
		s.chain.Else(body)
	}
}

func (s *Switch) isComplete() bool {
	if s.hasPatterns {
		return pattern{new(big.Int), new(big.Int)}.isCoveredBy(s.patterns)
	}
	return s.subject.Width() < 31 && len(s.taken) == 1<<s.subject.Width()
}

// Matches returns whether s fits a pattern such as "10??_0001", which has a character for each bit, the highest
// first. A ? or a - matches either value. Underscores and blanks are for the eye.
func (s Signal) Matches(text string) Signal {
	p, ok := parsePattern(text, s.Width())
	if !ok {
		return refuse([]Signal{s}, "the pattern %q must have a 0, 1, ? or - for each bit of a %v", text, s.Type())
	}
	t := U(s.Width())
	return s.AsUnsigned().And(ConstBig(t, p.care)).Eq(ConstBig(t, p.value))
}

// pattern stands for the numbers that equal value in the bits of care.
type pattern struct{ care, value *big.Int }

func parsePattern(text string, width int) (p pattern, ok bool) {
	digits := strings.NewReplacer("_", "", " ", "", "-", "?").Replace(text)
	if len(digits) != width || strings.Trim(digits, "01?") != "" {
		return p, false
	}
	p.care, _ = new(big.Int).SetString(strings.NewReplacer("0", "1", "?", "0").Replace(digits), 2)
	p.value, _ = new(big.Int).SetString(strings.ReplaceAll(digits, "?", "0"), 2)
	return p, true
}

func (p pattern) overlaps(q pattern) bool {
	differ := new(big.Int).Xor(p.value, q.value)
	return differ.And(differ, p.care).And(differ, q.care).Sign() == 0
}

// isCoveredBy reports whether each number of p matches one of the others. It halves p until that is plain.
func (p pattern) isCoveredBy(others []pattern) bool {
	others = slices.DeleteFunc(slices.Clone(others), func(q pattern) bool { return !p.overlaps(q) })
	share, split := new(big.Rat), 0
	for _, q := range others {
		open := new(big.Int).AndNot(q.care, p.care)
		if open.Sign() == 0 {
			return true
		}
		split = open.BitLen() - 1
		fixed := uint(strings.Count(open.Text(2), "1"))
		share.Add(share, new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), fixed)))
	}
	if share.Cmp(big.NewRat(1, 1)) < 0 { // together they have too few numbers
		return false
	}
	care := new(big.Int).SetBit(p.care, split, 1)
	return pattern{care, p.value}.isCoveredBy(others) &&
		pattern{care, new(big.Int).SetBit(p.value, split, 1)}.isCoveredBy(others)
}
