package bench

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/host/tourfile"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

var (
	theSeven   = []string{"pr1002", "pr2392", "rl5934", "pla7397", "usa13509", "d18512", "pla33810"}
	smallEight = []string{"berlin52", "eil76", "eil101", "ch150", "kroA100", "tsp225", "a280", "pcb442"}
)

func published(t *testing.T, name string) Subject {
	t.Helper()
	subject, err := Read(testenv.TSPLIB(t, name+".tsp"))
	if err != nil {
		t.Fatal(err)
	}
	return subject
}

// measureOn solves with the golden solver, configured as the board's default preset.
func measureOn(t testing.TB, boardName string, subject Subject, options solver.Options) Row {
	t.Helper()
	board, err := boards.Load(boardName)
	if err != nil {
		t.Fatal(err)
	}
	design, err := board.Size(boards.Balanced)
	if err != nil {
		t.Fatal(err)
	}
	row, err := Measure(t.Context(), subject, []device.Device{device.Golden{Core: design.Core}}, options, 1)
	if err != nil {
		t.Fatal(err)
	}
	return row
}

// wantRatios holds the default design to a mean ratio and a worst one.
func wantRatios(t *testing.T, options solver.Options, instances []string, mean, worst float64) {
	t.Helper()
	var ratios []float64
	for _, name := range instances {
		row := measureOn(t, boards.Default, published(t, name), options)
		if row.Split || row.Jobs != 1 && row.TilePasses == 0 {
			t.Errorf("%s took %v jobs, so its ratio is not the core's alone", name, row.Jobs)
		}
		ratios = append(ratios, row.Ratio)
	}
	if Mean(ratios) > mean || slices.Max(ratios) > worst || slices.Min(ratios) < 1 {
		t.Errorf("%s on %v: ratios %.4f with mean %.4f; want a mean within %v and each within %v",
			options.Effort, instances, ratios, Mean(ratios), mean, worst)
	}
}

var good = solver.Options{Effort: golden.Good}

func TestTourQuality(t *testing.T) {
	wantRatios(t, solver.Options{Effort: golden.Fast}, theSeven, 1.25, 1.4)
	wantRatios(t, good, theSeven, 1.020, 1.035)
	wantRatios(t, solver.Options{Effort: golden.Good, TilePasses: 3}, theSeven, 1.0115, 1.02)
	wantRatios(t, good, smallEight, 1.004, 1.02)
	wantRatios(t, good, []string{"pla85900"}, 1.032, 1.032)
}

// Passes that do not shake stop near 1.008 on these two.
func TestLaterPassesGoOnGaining(t *testing.T) {
	wantRatios(t, solver.Options{Effort: golden.Good, TilePasses: 24}, []string{"pr2392", "rl5934"}, 1.0065, 1.008)
}

func TestOptimalToursMeasureTheirOptimum(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.TSPLIB(t, ""), "*.opt.tour"))
	if len(paths) == 0 {
		t.Fatal("the TSPLIB folder has no optimal tours")
	}
	for _, path := range paths {
		subject := published(t, strings.TrimSuffix(filepath.Base(path), ".opt.tour"))
		tour, err := tourfile.ReadFile(path, subject.Instance)
		if err != nil {
			t.Fatal(err)
		}
		optima, err := ReadFigures(testenv.TSPLIB(t, "optima.csv"))
		if got, want := subject.Length(tour), optima[subject.Name]["optimum"]; err != nil || got != want {
			t.Errorf("%s measures %v, want %v: %v", path, got, want, err)
		}
	}
}
