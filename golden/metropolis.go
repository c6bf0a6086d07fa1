package golden

import (
	"math"
	"math/bits"
)

// Log is a base-2 logarithm in eighths. Temperatures are kept as Logs, so that scaling one is an addition
// and geometric cooling a subtraction.
type Log int

// LogOf approximates the logarithm of a cost by its top four bits, as a tiny floating-point number. It takes 0 for 1.
func LogOf(c Cost) Log {
	if c == 0 {
		return 0
	}
	exponent := bits.Len64(uint64(c)) - 1
	return Log(8*exponent) + Log(c<<3>>exponent&7)
}

// Exp undoes LogOf.
func (l Log) Exp() Cost {
	if l < 0 {
		return 0
	}
	return Cost(8+l&7) << (l >> 3) >> 3
}

// ChanceBits is the number of random bits behind one acceptance test.
const ChanceBits = 6

// minusLnU holds the logarithm of -ln(u) at evenly spaced u.
var minusLnU = func() (table [1 << ChanceBits]Log) {
	for i := range table {
		u := (float64(i) + 0.5) / float64(len(table))
		table[i] = Log(math.Round(8 * math.Log2(-math.Log(u))))
	}
	return table
}()

// Allowance returns T * -ln(u) for the u that chance selects. Accepting a move whose change in cost is less than
// this is the Metropolis rule, u < exp(-change/T), without an exponential.
func Allowance(temperature Log, chance int) Cost {
	return (temperature + minusLnU[chance]).Exp()
}
