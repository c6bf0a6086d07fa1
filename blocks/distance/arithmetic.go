package distance

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// squareByAdders returns n² from a pipelined tree of adders. A square has each cross product twice,
// so the row for a bit needs only the bits above it.
func squareByAdders(p *hdl.Pipeline, name string, n hdl.Signal) hdl.Signal {
	width := n.Width()

	// sum adds the rows of so many bits from first upwards, and divides by 4^first.
	var sum func(first, bits int) hdl.Signal
	sum = func(first, bits int) hdl.Signal {
		above := width - first - 1
		if bits == 1 && above == 0 {
			return n.MSB()
		} else if bits == 1 {
			return hdl.Cat(n.High(above).And(n.Bit(first).Repeat(above)), hdl.False, n.Bit(first))
		}
		half := bits / 2
		total := sum(first, half).AddWide(timesPowerOfTwo(sum(first+half, bits-half), 2*half))
		needed := min(width-first+bits+1, 2*(width-first))
		return p.Stage(fmt.Sprintf("%s_rows_%d_to_%d", name, first, first+bits-1), total.Resize(needed))
	}
	return sum(0, width)
}

// squareRoot returns the integer part of the root, found a bit in each stage.
func squareRoot(p *hdl.Pipeline, n hdl.Signal) hdl.Signal {
	bits := (n.Width() + 1) / 2
	n = n.Extend(2 * bits)
	root, rest := hdl.False, hdl.False
	for found := 1; found <= bits; found++ {
		lowered := hdl.Cat(rest, n.Slice(2*(bits-found), 2))
		reduced := lowered.SubWide(hdl.Cat(root, hdl.False, hdl.True))
		fits := reduced.MSB().Not()
		rest = p.Stage(fmt.Sprint("rest_", found), hdl.Mux(fits, reduced.Low(found+1), lowered.Low(found+1)))
		root = p.Stage(fmt.Sprint("root_", found), hdl.Cat(root, fits).Low(found))
	}
	return root
}
