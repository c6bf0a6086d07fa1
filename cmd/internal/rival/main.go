// Command rival gives solve the processor time that Concorde's linkern takes, and plots both programs' tour lengths.
// `just bench-rival` runs it.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/host/plot"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
)

func main() {
	cli.Main(cli.Command{
		Name:     "rival",
		Args:     "FILE...",
		Summary:  "Solve TSPLIB files with linkern and with tourmaline on one core, and plot length against time.",
		Examples: []string{"rival --linkern concorde/LINKERN/linkern --tourmaline build/tourmaline tsplib/pr2392.tsp"},
		Define:   define,
	})
}

// budgets are linkern's kicks: one for so many cities, or only one for 0.
var budgets = []struct {
	name          string
	citiesPerKick int
}{{"1", 0}, {"n/20", 20}, {"n/4", 4}}

func define(flags *pflag.FlagSet) cli.Action {
	var p programs
	flags.StringVar(&p.linkern, "linkern", "linkern", "the `PROGRAM` linkern")
	flags.StringVar(&p.tourmaline, "tourmaline", "tourmaline", "the `PROGRAM` tourmaline")
	seeds := flags.Int("seeds", 3, "average over `N` seeds")
	out := flags.String("out", "rival.svg", "the `FILE` to draw in")

	return func(ctx context.Context, env cli.Env, paths []string) error {
		_, noLinkern := exec.LookPath(p.linkern)
		_, noTourmaline := exec.LookPath(p.tourmaline)
		if len(paths) == 0 || *seeds < 1 {
			return cli.BadInputf("give a FILE, and at least one seed")
		} else if err := cmp.Or(errors.Join(noLinkern, noTourmaline), output.Check(*out)); err != nil {
			return cli.BadInput(err)
		}
		table := bench.Table{Header: []string{"instance", "`good`"}, Notes: []string{"Each cell is ratio / CPU seconds."}}
		for _, b := range budgets {
			table.Header = append(table.Header, "linkern, kicks "+b.name, "in that time")
		}
		means := make([]run, len(table.Header)-1)
		for _, path := range paths {
			subject, err := bench.Read(path)
			if err != nil {
				return cli.BadInput(err)
			}
			env.Log.Info("measuring", "instance", subject.Name)
			row := make([]run, len(means))
			for seed := 1; seed <= *seeds; seed++ { // to linkern, 0 means the time of day
				runs, err := p.race(ctx, path, subject, seed)
				if err != nil {
					return err
				}
				for i, r := range runs {
					row[i].add(r, *seeds)
					means[i].add(r, *seeds*len(paths))
				}
			}
			table.Add(cells(subject.Name, row)...)
		}
		table.Add(cells("mean", means)...)
		if _, err := io.WriteString(env.Stdout, table.String()); err != nil {
			return err
		}
		return output.File(*out, chart(means, len(paths)).SVG)
	}
}

func cells(name string, runs []run) []string {
	row := []string{name}
	for _, r := range runs {
		row = append(row, fmt.Sprintf("%.4f / %.2f", r.ratio, r.seconds))
	}
	return row
}

// chart draws the runs of a race.
func chart(runs []run, instances int) plot.Chart {
	mark := func(r run, label string) plot.Mark { return plot.Mark{X: r.seconds, Y: r.ratio, Label: label} }
	ours, theirs := plot.Curve{Name: "tourmaline"}, plot.Curve{Name: "linkern"}
	ours.Marks = append(ours.Marks, mark(runs[0], "good"))
	for i, b := range budgets {
		theirs.Marks = append(theirs.Marks, mark(runs[1+2*i], b.name))
		if limited := runs[2+2*i]; limited.seconds > runs[0].seconds && limited.ratio < runs[0].ratio {
			ours.Marks = append(ours.Marks, mark(limited, ""))
		}
	}
	return plot.Chart{
		Title:  fmt.Sprintf("The mean of %d instances, on one core; linkern's labels are its kicks", instances),
		XLabel: "CPU seconds", YLabel: "length over the optimum", Curves: []plot.Curve{ours, theirs},
	}
}
