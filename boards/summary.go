package boards

import (
	"fmt"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// String says in a few lines what was chosen.
func (d Design) String() string {
	c := d.Core
	refinement := "no refinement (efforts fast and paper only)"
	if c.Refiners > 0 {
		refinement = fmt.Sprintf("%s refiners %d, window %d", c.Refiner, c.Refiners, c.Window)
	}
	pool, multipliers := "", ""
	if c.PackedPool {
		pool = ", packed"
	}
	if c.NoDSP {
		multipliers = ", no DSPs"
	}
	lines := []string{
		fmt.Sprintf("board     %s (%s), preset %s, %g MHz", d.Board.Name, d.Board.Part, d.Preset, d.Board.CoreMHz),
		fmt.Sprintf("capacity  %d cities of %d+%[2]d bits%s, clusters %d", c.Capacity, c.CoordBits, pool, c.Clusters),
		fmt.Sprintf("solver    lanes %d, engines %d, %s, %s metric%s", c.Lanes, c.Engines, refinement, c.Metric, multipliers),
		"estimate  " + d.Estimate.Of(d.Board.Resources),
	}
	if routed := families.OrFirst(d.Board.Family).RoutedLUTs; routed != 0 && d.Estimate.LUT > routed {
		lines = append(lines, fmt.Sprintf("caution   the open tools have built no design of more than %d LUTs; this one may need Vivado", routed))
	}
	if station, err := d.Board.PHY.Station(); d.Board.Transport == Ethernet && err == nil {
		lines = append(lines, fmt.Sprintf("ethernet  %s, up to %d Mbit/s, at %s, MAC %s",
			strings.ToUpper(string(d.Board.PHY.Interface)), d.Board.PHY.Interface.Megabits(), station.Addr(), station.HardwareAddr()))
	}
	return strings.Join(lines, "\n")
}
