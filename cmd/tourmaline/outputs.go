package main

import (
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
		"write the tour to `FILE`, as its name says: .tour (TSPLIB), .csv, .gpx, .geojson or .drl")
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
