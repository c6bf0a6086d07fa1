package golden

// LFSR is the solver's only source of chance: Marsaglia's 32-bit xorshift, a linear feedback shift register of full
// period that yields a whole new word at each step.
type LFSR uint32

// NewLFSR seeds the register of one sub-problem. place tells it from the job's other sub-problems,
// so that no result depends on the order in which they are solved.
func NewLFSR(seed, place uint32) LFSR {
	r := LFSR(seed ^ place)
	if r == 0 {
		r = 1
	}
	r.Next() // spread the few bits in which neighbouring places differ
	r.Next()
	return r
}

// Next returns the current word and steps the register.
func (r *LFSR) Next() Random {
	word := *r
	*r ^= *r << 13
	*r ^= *r >> 17
	*r ^= *r << 5
	return Random(word)
}

// Random is a word of random bits.
type Random uint32

// Take removes the n lowest bits and returns them.
func (r *Random) Take(n int) int {
	field := int(*r & (1<<n - 1))
	*r >>= n
	return field
}

// Below uses up n bits on a number less than limit.
func (r *Random) Below(limit, n int) int { return r.Take(n) * limit >> n }
