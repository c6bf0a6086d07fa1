package synth

import (
	"context"
	"fmt"
	"io"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// CompareMetrics synthesizes a distance unit alone in each metric, and writes a Markdown table like the paper's Table III.
func CompareMetrics(ctx context.Context, w io.Writer, d boards.Design) error {
	fmt.Fprintln(w, "| Metric | LUTs | FFs | DSPs | Stages | Longest path, ns of cell delay |\n|---|---|---|---|---|---|")
	for _, metric := range golden.Metrics() {
		m := hdl.NewModule("distance_unit")
		p, point := m.Pipeline(""), grid.PointShape(d.Core.CoordBits)
		unit := distance.Unit{Metric: metric, NoDSP: d.Core.NoDSP}
		length := unit.Between(p, "unit", hdl.InputLike(m, "a", point), hdl.InputLike(m, "b", point))
		m.Output("length", length)
		stages := p.Latency(length)
		design, err := hdl.Elaborate(m)
		if err != nil {
			return err
		}
		r, err := Run(ctx, Job{Family: d.Board.Family, Verilog: design.Verilog(), Top: design.Name(), Timed: design.Name(), NoDSP: unit.NoDSP})
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "| %s | %d | %d | %d | %d | %.2f |\n", metric, r.Total.LUT, r.Total.FF, r.Total.DSP, stages, float64(r.LongestPS)/1e3)
	}
	return nil
}
