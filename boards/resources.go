package boards

import (
	"fmt"
	"strings"
)

// Resources counts the parts of an FPGA that a design uses or a device has.
type Resources struct {
	LUT  int     `toml:"lut" json:"lut"` // LUT RAM included
	FF   int     `toml:"ff" json:"ff"`
	BRAM float64 `toml:"bram" json:"bram"` // RAMB36, of which a RAMB18 is half; or DP16KD; or iCE40 4-kbit blocks
	DSP  int     `toml:"dsp" json:"dsp"`
}

// Plus returns the sum.
func (r Resources) Plus(o Resources) Resources {
	return Resources{r.LUT + o.LUT, r.FF + o.FF, r.BRAM + o.BRAM, r.DSP + o.DSP}
}

// Times returns the resources of n copies.
func (r Resources) Times(n int) Resources {
	return Resources{r.LUT * n, r.FF * n, r.BRAM * float64(n), r.DSP * n}
}

// MaxLUTPercent is the share of a device's LUTs that a design may take. The rest is room to route.
const MaxLUTPercent = 75

const maxCellPercent = 93

// Holds returns an error that names each resource of which the board has too little.
func (b Board) Holds(need Resources) error {
	var short []string
	have := b.Resources
	if budget := have.LUT * MaxLUTPercent / 100; need.LUT > budget {
		short = append(short, fmt.Sprintf("%d LUTs of the %d allowed (%d%% of %d)", need.LUT, budget, MaxLUTPercent, have.LUT))
	}
	if need.FF > have.FF {
		short = append(short, fmt.Sprintf("%d flip-flops of %d", need.FF, have.FF))
	}
	// An iCE40's cell is a LUT and a flip-flop, but about half the flip-flops find no LUT to share one with.
	if cells, budget := need.LUT+need.FF/2, have.LUT*maxCellPercent/100; b.Family == ICE40 && cells > budget {
		short = append(short, fmt.Sprintf("about %d logic cells of the %d that nextpnr can route", cells, budget))
	}
	if need.BRAM > have.BRAM {
		short = append(short, fmt.Sprintf("%g block RAMs (BRAM) of %g", need.BRAM, have.BRAM))
	}
	if need.DSP > have.DSP {
		short = append(short, fmt.Sprintf("%d DSPs of %d", need.DSP, have.DSP))
	}
	if short == nil {
		return nil
	}
	return fmt.Errorf("the design does not fit %s: it needs %s", b.Name, strings.Join(short, ", and "))
}
