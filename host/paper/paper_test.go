package paper

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func study(t *testing.T, file string, effort golden.Effort, seeds int) *Study {
	t.Helper()
	subjects, err := Load(testenv.TSPLIB(t, file))
	if err != nil {
		t.Fatal(err)
	}
	return &Study{Subjects: subjects, Config: golden.DefaultConfig(), Options: solver.Options{Effort: effort}, Seeds: seeds}
}

// figure reads a table's cell by the name in its row and the title of its column.
func figure(t *testing.T, table bench.Table, name, title string) float64 {
	t.Helper()
	row := slices.IndexFunc(table.Rows, func(row []string) bool { return slices.Contains(row, name) })
	value, err := strconv.ParseFloat(table.Rows[row][slices.Index(table.Header, title)], 64)
	if err != nil {
		t.Fatalf("%s of %s: %v\n%v", title, name, err, table)
	}
	return value
}

func TestToursAgainstThePapers(t *testing.T) {
	for effort, within := range map[golden.Effort][2]float64{golden.Paper: {0.96, 1.04}, golden.Fast: {0.8, 1}} {
		tables, err := study(t, "", effort, 3).Tours(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if got := figure(t, tables[0], "geometric mean", "ours/paper"); got < within[0] || got > within[1] {
			t.Errorf("effort %s is not within %v of the paper:\n%v", effort, within, tables[0])
		}
		// The paper has 5.97.
		if depth := figure(t, tables[1], "pr1002", "depth"); depth < 5 || depth > 7 {
			t.Errorf("effort %s goes %v deep on pr1002", effort, depth)
		}
	}
}

func TestPlainAnnealingIsAsPoorAsThePapers(t *testing.T) {
	tables, err := study(t, "pr1002.tsp", golden.Paper, 2).Baseline(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if got := figure(t, tables[0], "pr1002", "SA/OD mean"); math.Abs(got-3.00) > 0.2 {
		t.Errorf("got %v times the optimum, and the paper has 3.00", got)
	}
}

func TestManhattanRoutesAreLongerThanEuclidean(t *testing.T) {
	s := study(t, "gr202.tsp", golden.Paper, 6)
	tables, err := s.Metrics(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if figure(t, tables[0], "manhattan", "PM mean") <= figure(t, tables[0], "euclidean", "PM mean") {
		t.Error(tables[0])
	}
}

func TestAnnealFindsTheCircle(t *testing.T) {
	for _, cities := range []int{1, 2, 3, 12} {
		in := &instance.Instance{Metric: instance.Euclidean}
		for i := range cities {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(cities))
			in.Cities = append(in.Cities, instance.Point{X: 100 * cos, Y: 100 * sin})
		}
		tour, err := Anneal(t.Context(), cities, func(a, b int) float64 { return in.Metric.Distance(in.Cities[a], in.Cities[b]) }, 1)
		want := 200 * float64(cities) * math.Sin(math.Pi/float64(cities))
		if err != nil || in.Check(tour) != nil || math.Abs(in.Length(tour)-want) > 1e-6 {
			t.Errorf("%d cities: tour %v, %v", cities, tour, err)
		}
	}
}
