// Package metropolis decides by how much a move may lengthen a route. It has no exponential and no multiplier.
//
// The rule u < exp(-change/T) is the same as change < T * -ln(u). Temperatures are base-2 logarithms in eighths, so the
// product is a table of -ln(u), an addition and a shift.
package metropolis

import (
	"math"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// fractionBits is the number of a logarithm's bits that lie below the point.
const fractionBits = 3

// LogType returns the type of the logarithm of a cost of so many bits. Its two greatest values are never logarithms.
func LogType(costBits int) hdl.Type { return parts.Count(costBits<<fractionBits + 1) }

// Log returns the position of the cost's leading one, followed by the three bits below it. It takes 0 for 1.
func Log(p *hdl.Pipeline, name string, cost hdl.Signal) hdl.Signal {
	return parts.Piped(p, name, "logarithm", cost, func(p *hdl.Pipeline, cost hdl.Signal) hdl.Signal {
		width := cost.Width()
		exponent := hdl.U(LogType(width).Width() - fractionBits)
		leads, logs := make([]hdl.Signal, width), make([]hdl.Signal, width)
		padded := hdl.Cat(hdl.False, cost, hdl.Const(hdl.U(fractionBits), 0))
		held := hdl.At(p, 1, cost).Extend(width + fractionBits).Shl(fractionBits)
		for bit := range width {
			leads[bit] = padded.High(width - bit + 1).Is(1)
			logs[bit] = hdl.Cat(hdl.Const(exponent, bit), held.Slice(bit, fractionBits))
		}
		return p.Stage("log", hdl.OneHot(hdl.Stage(p, "leads", leads), logs))
	})
}

// Draw is one use of the rule.
type Draw struct {
	Temperature hdl.Signal // a signed logarithm, with room for 56 less and 18 more
	Chance      hdl.Signal // golden.ChanceBits random bits
}

// Latency is the number of stages of Allowance.
const Latency = 2

// Allowance returns T * -ln(u), which must fit in so many bits. A move is accepted if its change in cost is less.
func Allowance(p *hdl.Pipeline, name string, draw Draw, bits int) hdl.Signal {
	return parts.Piped(p, name, "metropolis", draw, func(p *hdl.Pipeline, draw Draw) hdl.Signal {
		level := p.Stage("level", draw.Temperature.Add(minusLnU(draw.Chance).Resize(draw.Temperature.Width())))
		mantissa := hdl.Cat(hdl.True, level.Low(fractionBits)).Extend(bits + fractionBits)
		shifted := mantissa.ShlBy(level.Slice(fractionBits, hdl.BitsFor(bits-1)))
		return p.Stage("allowance", parts.Gate(level.MSB().Not(), shifted.High(bits)))
	})
}

// minusLnU returns the logarithm of -ln(u), for u in the middle of the chance's share of (0, 1).
func minusLnU(chance hdl.Signal) hdl.Signal {
	const bits = 7
	table := make([]uint64, 1<<golden.ChanceBits)
	for i := range table {
		u := float64(2*i+1) / float64(2*len(table))
		table[i] = uint64(int64(math.Round(math.Log2(math.Log(1/u))*(1<<fractionBits)))) % (1 << bits)
	}
	return hdl.Lookup(chance, hdl.S(bits), table)
}
