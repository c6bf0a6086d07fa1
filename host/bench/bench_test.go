package bench

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func TestReport(t *testing.T) {
	got := Report([]Row{
		{Instance: "a|b", Cities: 10, Effort: golden.Fast, Length: 110, Ratio: 1.1, Jobs: 1, Cycles: 500, Phases: map[string]float64{"load": 12}},
		{Instance: "c", Cities: 20, Effort: golden.Fast, Length: 1.3e6, Ratio: 1.3, Jobs: 1, Seconds: 2},
	}).String()
	want := `| instance  | cities | effort |  length |  ratio | seconds | cycles | cycles/city | load |
| --------- | -----: | -----: | ------: | -----: | ------: | -----: | ----------: | ---: |
| a\|b      |     10 |   fast |     110 | 1.1000 |   0.000 |    500 |        50.0 |  1.2 |
| c         |     20 |   fast | 1300000 | 1.3000 |   2.000 |        |             |      |
| mean of 2 |        |   fast |         | 1.2000 |         |        |             |      |
`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFindOptimum(t *testing.T) {
	folder := t.TempDir()
	in := &instance.Instance{Metric: instance.Euc2D, Cities: []instance.Point{{}, {X: 3}, {Y: 4}}}
	for _, step := range []struct {
		file, text string
		want       float64
		fails      bool
	}{
		{"other.opt.tour", "1 2 3", 0, false},
		{"three.opt.tour", "1 2", 0, true},
		{"three.opt.tour", "1 2 3", 12, false},
		{"optima.csv", "instance,optimum\nthree,11\n", 11, false},
		{"optima.csv", "instance,optimum\nthree,NaN\n", 0, true},
	} {
		if err := os.WriteFile(filepath.Join(folder, step.file), []byte(step.text), 0o666); err != nil {
			t.Fatal(err)
		}
		if got, err := FindOptimum(filepath.Join(folder, "three.tsp.gz"), in); got != step.want || (err != nil) != step.fails {
			t.Errorf("with %s holding %q: got %v, %v", step.file, step.text, got, err)
		}
	}
}
