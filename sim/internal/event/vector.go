package event

// This file builds operations of any width from operations on words.

func (g *graph) zeros(width int) vector { return build(width, func(int, int) ref { return zero }) }

func (g *graph) ones(width int) vector {
	return build(width, func(_, width int) ref { return g.mask(width) })
}

// field returns up to 64 bits of v.
func (g *graph) field(v vector, low, width int) ref {
	i, shift := low/64, low%64
	switch {
	case shift+width > 64:
		return g.join(g.field(v, low-shift+64, shift+width-64), g.field(v, low, 64-shift), 64-shift)
	case width == v.widthOf(i) || v.words[i] == zero:
		return v.words[i]
	}
	return g.add(term{opSlice, uint32(shift), v.words[i], zero, g.mask(width)})
}

func (g *graph) join(high, low ref, lowWidth int) ref {
	switch {
	case high == zero:
		return low
	case lowWidth == 0:
		return high
	}
	return g.add(term{opJoin, uint32(lowWidth), high, low, zero})
}

func (g *graph) slice(v vector, low, width int) vector {
	return build(width, func(i, width int) ref { return g.field(v, low+64*i, width) })
}

// concatenate joins parts, the least significant first.
func (g *graph) concatenate(parts ...vector) vector {
	var v vector
	for _, part := range parts {
		for done := 0; done < part.width; {
			filled := v.width % 64
			if filled == 0 {
				v.words = append(v.words, zero)
			}
			n, last := min(64-filled, part.width-done), &v.words[len(v.words)-1]
			*last = g.join(g.field(part, done, n), *last, filled)
			done, v.width = done+n, v.width+n
		}
	}
	return v
}

// fill returns what lies above the top of v: copies of its sign, or zeros.
func (g *graph) fill(v vector, width int, signed bool) vector {
	if !signed {
		return g.zeros(width)
	}
	return g.choose(g.field(v, v.width-1, 1), g.ones(width), g.zeros(width))
}

func (g *graph) extend(v vector, width int, signed bool) vector {
	if signed && width <= 64 {
		return single(width, g.add(term{opSignExtend, uint32(64 - v.width), v.words[0], zero, g.mask(width)}))
	}
	return g.concatenate(v, g.fill(v, width-v.width, signed))
}

func (g *graph) choose(cond ref, a, b vector) vector {
	return build(a.width, func(i, _ int) ref { return g.op(opMux, cond, a.words[i], b.words[i]) })
}

func wordwise(a, b vector, op func(a, b ref) ref) vector {
	return build(a.width, func(i, _ int) ref { return op(a.words[i], b.words[i]) })
}

func (g *graph) xor(a, b ref) ref { return g.op(opXor, a, b, zero) }

func (g *graph) not(v vector) vector { return wordwise(v, g.ones(v.width), g.xor) }

func reduce(v vector, op func(a, b ref) ref) ref {
	r := v.words[0]
	for _, word := range v.words[1:] {
		r = op(r, word)
	}
	return r
}

// sum is a + b for opAdd, and a - b for opSub.
func (g *graph) sum(op opcode, a, b vector) vector {
	carry := zero
	overflow := func(before, after ref) ref {
		if op == opSub {
			return g.op(opLt, before, after, zero)
		}
		return g.op(opLt, after, before, zero)
	}
	return build(a.width, func(i, width int) ref {
		partial := g.op(op, a.words[i], b.words[i], g.mask(width))
		total := partial
		if i > 0 {
			total = g.op(op, partial, carry, g.mask(width))
		}
		if i < len(a.words)-1 {
			carry = g.or(overflow(a.words[i], partial), overflow(partial, total))
		}
		return total
	})
}

// product multiplies operands of one width, wrapping.
func (g *graph) product(a, b vector) vector {
	row := func(j int) vector {
		return build(a.width, func(i, width int) ref {
			if i < j {
				return zero
			}
			return g.op(opMul, a.words[i-j], b.words[j], g.mask(width))
		})
	}
	carries := func(j int) vector {
		return build(a.width, func(i, width int) ref {
			if i <= j {
				return zero
			}
			return g.and(g.op(opMulHigh, a.words[i-j-1], b.words[j], zero), g.mask(width))
		})
	}
	total := row(0)
	for j := 1; j < len(b.words); j++ {
		total = g.sum(opAdd, total, g.sum(opAdd, row(j), carries(j-1)))
	}
	return total
}

func (g *graph) equal(a, b vector) ref {
	return reduce(wordwise(a, b, func(a, b ref) ref { return g.op(opEq, a, b, zero) }), g.and)
}

func (g *graph) differ(a, b vector) ref {
	return reduce(wordwise(a, b, func(a, b ref) ref { return g.op(opNe, a, b, zero) }), g.or)
}

// order is a < b for opLt, and a <= b for opLe.
func (g *graph) order(op opcode, a, b vector, signed bool) ref {
	var result ref
	for i := range a.words {
		sign := zero
		if signed && i == len(a.words)-1 {
			sign = g.constant(1 << (a.widthOf(i) - 1))
		}
		here := g.op(op, a.words[i], b.words[i], sign)
		if i > 0 {
			here = g.op(opMux, g.op(opEq, a.words[i], b.words[i], zero), result, here)
		}
		result = here
	}
	return result
}

func (g *graph) shiftLeft(v, amount vector) vector {
	if v.width <= 64 {
		return single(v.width, g.op(opShl, v.words[0], amount.words[0], g.mask(v.width)))
	}
	return g.barrel(v, amount, func(v vector, n int) vector { return g.concatenate(g.zeros(n), g.slice(v, 0, v.width-n)) })
}

func (g *graph) shiftRight(v, amount vector, signed bool) vector {
	switch {
	case v.width > 64:
		return g.barrel(v, amount, func(v vector, n int) vector { return g.extend(g.slice(v, n, v.width-n), v.width, signed) })
	case signed:
		return single(v.width, g.op(opSar, g.extend(v, 64, true).words[0], amount.words[0], g.mask(v.width)))
	}
	return single(v.width, g.op(opShr, v.words[0], amount.words[0], zero))
}

// barrel shifts by each set bit of amount in turn. The function shift never gets a distance as large as the width.
func (g *graph) barrel(v, amount vector, shift func(v vector, n int) vector) vector {
	for i := range amount.width {
		shifted := shift(v, min(1<<i, v.width-1))
		if 1<<i >= v.width {
			shifted = shift(shifted, 1)
		}
		v = g.choose(g.field(amount, i, 1), shifted, v)
	}
	return v
}
