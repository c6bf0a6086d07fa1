package boards

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// MaxLUTPercent is the share of a device's LUTs that a design may take. The rest is room to route.
// A 7-series design may take a little more.
const MaxLUTPercent = 75

// Holds returns an error that names each resource of which the board has too little.
func (b Board) Holds(need Resources) error {
	var short []string
	have, family := b.Resources, families.OrFirst(b.Family)
	allowed := cmp.Or(family.PlacedPercent, MaxLUTPercent)
	if budget := have.LUT * allowed / 100; need.LUT > budget {
		short = append(short, fmt.Sprintf("%d LUTs of the %d allowed (%d%% of %d)", need.LUT, budget, allowed, have.LUT))
	}
	if need.FF > have.FF {
		short = append(short, fmt.Sprintf("%d flip-flops of %d", need.FF, have.FF))
	}
	// Where a cell is a LUT and a flip-flop, about half the flip-flops find no LUT to share one with.
	percent := family.CellPercent
	if cells, budget := need.LUT+need.FF/2, have.LUT*percent/100; percent != 0 && cells > budget {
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
