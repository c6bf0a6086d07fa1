package bench

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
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
	path := testenv.TSPLIB(t, name+".tsp")
	in, err := cityfile.ReadFile(path, cityfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	optimum, err := FindOptimum(path, in)
	if err != nil || optimum == 0 {
		t.Fatalf("no optimum for %s: %v", name, err)
	}
	return Subject{Instance: in, Optimum: optimum}
}

// measureOn solves with the golden solver, configured as the board's default preset.
func measureOn(t testing.TB, boardName string, subject Subject, effort golden.Effort) Row {
	t.Helper()
	board, err := boards.Load(boardName)
	if err != nil {
		t.Fatal(err)
	}
	design, err := board.Size(boards.Balanced)
	if err != nil {
		t.Fatal(err)
	}
	row, err := Measure(t.Context(), subject, []device.Device{device.Golden{Core: design.Core}}, solver.Options{Effort: effort}, 1)
	if err != nil {
		t.Fatal(err)
	}
	return row
}

func TestTourQuality(t *testing.T) {
	for _, c := range []struct {
		effort      golden.Effort
		instances   []string
		mean, worst float64 // 0 for no limit
	}{
		{golden.Fast, theSeven, 1.25, 0},
		{golden.Good, theSeven, 1.05, 1.08},
		{golden.Good, smallEight, 1.03, 0},
		{golden.Good, []string{"pla85900"}, 1.06, 0},
		{golden.Best, theSeven, 1.035, 0},
	} {
		var ratios []float64
		for _, name := range c.instances {
			row := measureOn(t, boards.Default, published(t, name), c.effort)
			if row.Jobs != 1 {
				t.Errorf("%s took %v jobs, so its ratio is not the core's alone", name, row.Jobs)
			}
			ratios = append(ratios, row.Ratio)
		}
		if Mean(ratios) > c.mean || c.worst > 0 && slices.Max(ratios) > c.worst || slices.Min(ratios) < 1 {
			t.Errorf("%s on %v: ratios %.4f with mean %.4f; want a mean within %v, worst %v",
				c.effort, c.instances, ratios, Mean(ratios), c.mean, c.worst)
		}
	}
}

func TestASmallBoardSolvesPla85900(t *testing.T) {
	if row := measureOn(t, "arty-a7-35", published(t, "pla85900"), golden.Good); row.Jobs < 2 || row.Ratio > 1.08 {
		t.Errorf("ratio %.4f in %v jobs", row.Ratio, row.Jobs)
	}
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
