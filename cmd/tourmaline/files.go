package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/tourfile"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
)

// standardStream is the file name of standard input or output.
const standardStream = "-"

// inputFlags settle what a file of cities leaves open.
type inputFlags struct {
	cityfile.Options
	flags *pflag.FlagSet
}

func addInputFlags(flags *pflag.FlagSet) *inputFlags {
	f := &inputFlags{flags: flags}
	flags.StringVar(&f.X, "x", "", "a table's x `COLUMN`, by its header or by its number from 1")
	flags.StringVar(&f.Y, "y", "", "a table's y `COLUMN`")
	flags.StringVar(&f.Latitude, "lat", "", "a table's `COLUMN` of latitudes, in degrees")
	flags.StringVar(&f.Longitude, "lon", "", "a table's `COLUMN` of longitudes, in degrees")
	flags.StringVar(&f.Name, "name", "", "a table's `COLUMN` of names")
	flags.BoolVar(&f.IDs, "ids", false, "number a table's cities by its own ids, in tours and for --start and --end, instead of by row")
	flags.StringVar(&f.IDColumn, "id-column", "", "a table's `COLUMN` of ids; implies --ids")
	flags.StringVar(&f.Header, "header", "", "whether a table's first row is a header, `yes|no`, where it could be a city")
	flags.BoolVar(&f.SkipBlank, "skip-blank", false, "skip a table's rows that lack a coordinate, and count them")
	flags.BoolVar(&f.Matrix, "matrix", false, "take a table as the distances between cities, where its shape does not show it")
	flags.StringVar(&f.Group, "group", "", "a table's `COLUMN`, each of whose values is an instance of its own")
	flags.BoolVar(&f.OneALine, "one-a-line", false, "take each line as an instance, x y x y ..., where the file does not show it")
	flags.StringVar(&f.From, "from", "", "the `COLUMN` in a list of pairs where each road starts")
	flags.StringVar(&f.To, "to", "", "the `COLUMN` in a list of pairs where each road ends")
	flags.StringVar(&f.Weight, "weight", "",
		"the `COLUMN` of distances in a list of pairs; for OSRM's table, durations or distances")
	flags.StringVar(&f.BothWays, "both-ways", "", "whether a distance also serves for a way back that is left out, `yes|no`")
	flags.BoolVar(&f.PolygonCentres, "polygon-centres", false, "visit each polygon of GeoJSON at its centre")
	flags.StringVar(&f.Decimal, "decimal", "", "a table's decimal `MARK`, \".\" or \",\", where its numbers do not show it")
	flags.StringVar(&f.Encoding, "encoding", "", "`NAME` of the file's code page, such as windows-1250, if it is not Unicode")
	flags.StringVar(&f.DrillFormat, "drill-format", "",
		"a drill file's digits before and after the implied point, as `I.D`, such as 2.5 or 3.3,LZ")
	return f
}

func (f *inputFlags) options(env cli.Env, path string) cityfile.Options {
	options := f.Options
	options.Notice = func(notice string) { env.Log.Info(notice, "file", path) }
	options.Warning = func(warning string) { env.Log.Warn(warning, "file", path) }
	if tour := f.flags.Lookup("tour"); tour != nil {
		options.KeepRecords = tourfile.HoldsRecords(tour.Value.String())
	}
	return options
}

// open opens a file of one instance or of many. Its errors are BadInput.
func (f *inputFlags) open(ctx context.Context, env cli.Env, path string) (*cityfile.Source, error) {
	return interruptibly(ctx, func() (*cityfile.Source, error) {
		if path != standardStream {
			return cityfile.OpenFile(path, f.options(env, path))
		}
		source, err := cityfile.Open(env.Stdin, f.options(env, path))
		if err != nil {
			return nil, fmt.Errorf("standard input: %w", err)
		}
		source.Name = "stdin"
		return source, nil
	})
}

// read reads a file of one instance. Its errors are BadInput.
func (f *inputFlags) read(ctx context.Context, env cli.Env, path string) (*instance.Instance, error) {
	options := f.options(env, path)
	return interruptibly(ctx, func() (*instance.Instance, error) {
		if path != standardStream {
			return cityfile.ReadFile(path, options)
		}
		in, err := cityfile.Read(env.Stdin, options)
		if err != nil {
			return nil, fmt.Errorf("standard input: %w", err)
		}
		in.Name = cmp.Or(in.Name, "stdin")
		return in, nil
	})
}

// readTour reads a tour of the instance. Its errors are BadInput.
func readTour(ctx context.Context, env cli.Env, path string, in *instance.Instance) (instance.Tour, error) {
	reader := tourfile.Options{Notice: func(notice string) { env.Log.Info(notice, "file", path) }}
	return interruptibly(ctx, func() (instance.Tour, error) {
		if path == standardStream {
			return reader.Read(env.Stdin, in)
		}
		return reader.ReadFile(path, in)
	})
}

// interruptibly lets Ctrl-C end a read that waits on a terminal or a pipe. Its errors are BadInput.
func interruptibly[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, cli.BadInput(err)
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// checkOutputs fails before a long solve, not after it, and keeps the outputs off the inputs and off each other.
func checkOutputs(env cli.Env, inputs []string, outputs ...string) error {
	taken := slices.Clone(inputs)
	for _, path := range outputs {
		if path == "" || path == standardStream {
			continue
		}
		for _, other := range taken {
			if sameFile(path, other) || other == standardStream && isRedirected(env.Stdin, path) {
				return cli.BadInputf("writing %s would overwrite another file of this command", path)
			}
		}
		if err := output.Check(path); err != nil {
			return cli.BadInput(err)
		}
		taken = append(taken, path)
	}
	return nil
}

func sameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	if aErr != nil || bErr != nil {
		aFolder, aErr := os.Stat(filepath.Dir(a))
		bFolder, bErr := os.Stat(filepath.Dir(b))
		return aErr == nil && bErr == nil && os.SameFile(aFolder, bFolder) && filepath.Base(a) == filepath.Base(b)
	}
	return aInfo.Mode().IsRegular() && os.SameFile(aInfo, bInfo)
}

// isRedirected reports whether a standard stream is the file at path.
func isRedirected(stream io.Reader, path string) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	opened, openedErr := file.Stat()
	named, namedErr := os.Stat(path)
	return openedErr == nil && namedErr == nil && named.Mode().IsRegular() && os.SameFile(opened, named)
}

// writeOutput writes a file whole or not at all. An empty path writes nothing.
func writeOutput(env cli.Env, path string, write func(io.Writer) error) error {
	switch path {
	case "":
		return nil
	case standardStream:
		return write(env.Stdout)
	}
	return output.File(path, write)
}

func printJSON[T any](w io.Writer, value T) error { return json.NewEncoder(w).Encode(value) }
