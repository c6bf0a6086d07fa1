package paper

import (
	"context"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow/synth"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/bench"
)

// Units is Table III: yosys's 7-series counts for one distance unit of each metric.
func (s *Study) Units(ctx context.Context) ([]bench.Table, error) {
	table := bench.Table{
		Header: []string{"route metric", "LUTs", "FFs", "DSPs", "stages", "cell delay, ns"},
		Notes:  []string{"Cell delay is that of the slowest stage, without routing."},
	}
	for i, metric := range golden.Metrics() {
		if s.Options.Progress != nil {
			s.Options.Progress("synthesizing", int64(i), int64(len(golden.Metrics())))
		}
		m := hdl.NewModule("unit")
		p, point := m.Pipeline("measure"), grid.PointShape(s.Config.CoordBits)
		length := distance.Unit{Metric: metric}.Between(p, "between", hdl.InputLike(m, "a", point), hdl.InputLike(m, "b", point))
		stages := p.Latency(length)
		m.Output("length", length)
		design, err := hdl.Elaborate(m)
		if err != nil {
			return nil, err
		}
		report, err := synth.Run(ctx, synth.Job{Family: boards.Series7, Verilog: design.Verilog(), Top: design.Name(), Timed: design.Name(),
			Runs: synth.FlatRun})
		if err != nil {
			return nil, err
		}
		table.Add(metric.String(), fmt.Sprint(report.Total.LUT), fmt.Sprint(report.Total.FF), fmt.Sprint(report.Total.DSP),
			fmt.Sprint(stages), fmt.Sprintf("%.2f", float64(report.LongestPS)/1000))
	}
	return []bench.Table{table}, nil
}
