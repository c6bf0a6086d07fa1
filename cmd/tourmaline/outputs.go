package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/plot"
	"github.com/tourmaline-hdl/tourmaline/host/tourfile"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// outputFlags name the files that a solve writes its tours to.
type outputFlags struct {
	flags        *pflag.FlagSet
	tour, plot   string
	plotClusters bool

	writeTour tourfile.Writer
	writePlot plot.Writer
}

func addOutputFlags(flags *pflag.FlagSet) *outputFlags {
	f := &outputFlags{flags: flags}
	flags.StringVar(&f.tour, "tour", "",
		"write the tour to `FILE`, as its name says: .tour (TSPLIB), .csv, .gpx, .geojson, .svg or .drl")
	flags.StringVar(&f.plot, "plot", "", "draw the tour in `FILE`, as its name says: .svg or .png")
	flags.BoolVar(&f.plotClusters, "plot-clusters", false, "colour the plot by the clusters of the top split")
	return f
}

// takeStdout reports whether an output goes to standard output, where a result in words must then not go.
func (f *outputFlags) takeStdout() bool { return f.tour == standardStream || f.plot == standardStream }

// check refuses outputs that clash with each other or with what the command reads, the board's description included.
func (f *outputFlags) check(env cli.Env, inputs []string, json bool, others ...string) error {
	switch {
	case f.plotClusters && f.plot == "":
		return cli.BadInputf("--plot-clusters needs --plot FILE")
	case f.takeStdout() && (json || f.tour == f.plot):
		return cli.BadInputf("only one of --tour, --plot and --json can go to standard output")
	}
	inputs = slices.Clone(inputs)
	if f.flags.Changed("board") {
		board := f.flags.Lookup("board").Value.String()
		if _, err := os.Stat(board); err == nil {
			inputs = append(inputs, board, filepath.Join(board, "board.toml"))
		}
	}
	if f.flags.Changed("rtl") {
		verilog, _ := os.ReadDir(f.flags.Lookup("rtl").Value.String()) // the back end reports a bad folder
		for _, file := range verilog {
			if filepath.Ext(file.Name()) == ".v" {
				inputs = append(inputs, filepath.Join(f.flags.Lookup("rtl").Value.String(), file.Name()))
			}
		}
	}
	return checkOutputs(env, inputs, append(others, f.tour, f.plot)...)
}

// choose fails before the solve if an output's name says a format that the instance's tour cannot have.
func (f *outputFlags) choose(in *instance.Instance) (err error) {
	if in.Unplaced && f.plot != "" {
		return cli.BadInputf("--plot needs coordinates, and the file has only distances")
	}
	if f.writeTour, err = tourfile.WriterFor(f.tour, in); err != nil {
		return cli.BadInputf("--tour %s: %w", f.tour, err)
	}
	if f.writePlot, err = plot.WriterFor(f.plot); err != nil {
		return cli.BadInputf("--plot %s: %w", f.plot, err)
	}
	return nil
}

// write writes the outputs that were chosen for one instance. clusters are those of --plot-clusters, or nil.
func (f *outputFlags) write(env cli.Env, in *instance.Instance, tour instance.Tour, clusters [][]int) error {
	if err := writeOutput(env, f.tour, func(w io.Writer) error { return f.writeTour(w, in, tour) }); err != nil {
		return err
	}
	return writeOutput(env, f.plot, func(w io.Writer) error { return f.writePlot(w, in, tour, clusters) })
}

// fit returns a tour as its file needs it, before it is measured and written.
func (f *outputFlags) fit(in *instance.Instance, tour instance.Tour) instance.Tour {
	return tourfile.Fit(f.tour, in, tour)
}

// mostPlotted is how many instances share a picture. More could not be told apart.
const mostPlotted = 100

// writeMany writes the tours that solve hands to add, all in one file and one picture. If solve fails, or adds none,
// the files stay as they were.
func (f *outputFlags) writeMany(env cli.Env, solve func(add func(*instance.Instance, instance.Tour) error) error) error {
	if f.plotClusters {
		return cli.BadInputf("--plot-clusters takes one instance; many get a colour each")
	} else if _, err := plot.WriterFor(f.plot); err != nil {
		return cli.BadInputf("--plot %s: %w", f.plot, err)
	}
	var routes []plot.Route
	added := 0
	solveInto := func(series tourfile.Series) error {
		return solve(func(in *instance.Instance, tour instance.Tour) error {
			if added++; f.plot != "" && len(routes) < mostPlotted && !in.Unplaced &&
				(routes == nil || in.Metric.OnGlobe() == routes[0].Instance.Metric.OnGlobe()) {
				routes = append(routes, plot.Route{Instance: in, Tour: tour})
			}
			if series == nil {
				return nil
			} else if _, err := tourfile.WriterFor(f.tour, in); err != nil {
				return cli.BadInputf("--tour %s: instance %q: %w", f.tour, in.Name, err)
			} else if in.Program != nil && !tourfile.HoldsRecords(f.tour) && filepath.Ext(f.tour) != ".tour" {
				return cli.BadInputf("--tour %s: drill files come back only one at a time", f.tour)
			}
			return series.Add(in, tour)
		})
	}
	if err := f.writeSeries(env, solveInto, &added); err != nil || f.plot == "" || added == 0 {
		return err
	} else if routes == nil {
		return cli.BadInputf("--plot needs coordinates, and the instances have only distances")
	} else if len(routes) < added {
		env.Log.Warn(fmt.Sprintf("the plot shows %d of %d instances: the first, of one kind of coordinates", len(routes), added))
	}
	return writeOutput(env, f.plot, func(w io.Writer) error { return plot.Routes(w, f.plot, routes) })
}

// writeSeries runs solve with the tour file open, or with no series if there is none to write.
func (f *outputFlags) writeSeries(env cli.Env, solve func(tourfile.Series) error, added *int) error {
	if f.tour == "" {
		return solve(nil)
	}
	var failure error // that is not the file's
	errUnwritten := errors.New("there is nothing to write")
	err := writeOutput(env, f.tour, func(w io.Writer) error {
		series, err := tourfile.NewSeries(w, f.tour)
		if err != nil {
			failure = cli.BadInputf("--tour %s: %w", f.tour, err)
		} else if failure = solve(series); *added > 0 {
			err = series.End()
		}
		if failure != nil || *added == 0 {
			return errUnwritten
		}
		return err
	})
	if errors.Is(err, errUnwritten) {
		return failure
	}
	return err
}
