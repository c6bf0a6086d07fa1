// Command tradeoff plots tour length against cycles for both refiners. `just bench-tradeoff` runs it.
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/plot"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func main() {
	cli.Main(cli.Command{
		Name:     "tradeoff",
		Args:     "FILE",
		Summary:  "Solve an instance in Verilator with both refiners on preset speed, and plot length against cycles.",
		Examples: []string{"tradeoff tsplib/pla33810.tsp --out tradeoff.svg"},
		Define:   define,
	})
}

func define(flags *pflag.FlagSet) cli.Action {
	out := flags.String("out", "tradeoff.svg", "the `FILE` to draw in")
	rounds := flags.UintSlice("rounds", []uint{16, 96, 256}, "`NUMBERS` of rounds, with commas; each makes two passes")

	return func(ctx context.Context, env cli.Env, args []string) error {
		if len(args) != 1 {
			return cli.BadInputf("give one FILE")
		}
		subject, err := bench.Read(args[0])
		if err := cmp.Or(err, output.Check(*out)); err != nil {
			return cli.BadInput(err)
		}
		chart := plot.Chart{
			Title:  subject.Name + " on preset speed, in Verilator; the labels are rounds",
			XLabel: "cycles a city", YLabel: "length over the optimum",
		}
		for _, refiner := range []golden.Refiner{golden.Chain, golden.Anneal} {
			curve, err := measure(ctx, env.Stdout, subject, refiner, *rounds)
			if err != nil {
				return fmt.Errorf("%v: %w", refiner, err)
			}
			chart.Curves = append(chart.Curves, curve)
		}
		return output.File(*out, chart.SVG)
	}
}

// measure solves the subject once for each number of rounds, and prints each result as it comes.
func measure(ctx context.Context, log io.Writer, subject bench.Subject, refiner golden.Refiner, rounds []uint) (plot.Curve, error) {
	curve := plot.Curve{Name: refiner.String()}
	board, err := boards.Load(boards.Default)
	if err != nil {
		return curve, err
	}
	design, err := board.Size(boards.Speed, func(c *protocol.Config) { c.Refiner = refiner })
	if err != nil {
		return curve, err
	}
	core, err := simulated.Start(ctx, simulated.Verilator, design.Core, simulated.Options{})
	if err != nil {
		return curve, err
	}
	defer core.Close()
	for _, asked := range rounds {
		n := uint16(asked)
		if n == 0 || uint(n) != asked {
			return curve, cli.BadInputf("--rounds must be from 1 to 65535, not %d", asked)
		}
		options := solver.Options{Effort: golden.Good, Rounds: &n, NoFinish: true}
		row, err := bench.Measure(ctx, subject, []device.Device{core}, options, 1)
		if err != nil {
			return curve, err
		}
		mark := plot.Mark{X: row.Cycles / float64(row.Cities), Y: row.Ratio, Label: fmt.Sprint(n)}
		fmt.Fprintf(log, "%-6v %5d rounds  ratio %.4f  %6.1f cycles a city\n", refiner, n, mark.Y, mark.X)
		curve.Marks = append(curve.Marks, mark)
	}
	return curve, nil
}
