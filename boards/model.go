package boards

import "github.com/tourmaline-hdl/tourmaline/blocks/core"

// Estimate predicts yosys's counts for a whole board top around the core.
func Estimate(family Family, c core.Config) Resources {
	if family == ICE40 {
		return Resources{LUT: 2000 + 100*c.CoordBits + 700*c.Lanes + 4000*(c.Engines+c.Refiners), FF: 3000,
			BRAM: float64(ceilDiv(c.Capacity, 2048)*c.CoordBits + 10*ceilDiv(c.Clusters, 128)), DSP: 2 * c.Lanes}
	}
	banks := ceilDiv(c.Capacity, 1024)
	if c.PackedPool {
		banks = ceilDiv(c.Capacity, 9216) * ceilDiv(c.CoordBits, 2)
	}
	total := Resources{LUT: 6000 + 14*banks, FF: 6000 + 50*banks, BRAM: float64(banks + 1 + ceilDiv(c.Clusters, 256)), DSP: 2 * c.Lanes}.
		Plus(Resources{LUT: 3500, FF: 3500, BRAM: 1, DSP: 2 * c.Lanes}.Times(c.Engines)).
		Plus(Resources{LUT: 3000, FF: 3000, BRAM: float64(6 * ceilDiv(c.Window, 1024))}.Times(c.Refiners))
	if c.NoDSP {
		total.LUT, total.DSP = total.LUT+250*total.DSP, 0
	}
	return total
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
