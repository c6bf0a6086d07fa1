package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

// outcome is what a user sees of a run.
type outcome struct {
	stdout, stderr string
	code           int
}

func invoke(t *testing.T, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := program().Run(t.Context(), cli.Env{Stdin: strings.NewReader(stdin), Stdout: &stdout, Stderr: &stderr}, args)
	return outcome{stdout.String(), stderr.String(), code}
}

func succeed(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	o := invoke(t, stdin, args...)
	if o.code != cli.ExitOK {
		t.Fatalf("%v exits with %d:\n%s%s", args, o.code, o.stdout, o.stderr)
	}
	return o
}

// report is the JSON of solve and length, as a user's script reads it.
type report struct {
	Cities, Jobs    int
	Length          float64
	Effort, Backend string
	Open            bool
	Finish          *finished
	Split, Rescaled bool
	Cycles          *uint64
	SimSeconds      float64 `json:"sim_seconds"`
	MatchesGolden   *bool   `json:"matches_golden"`
	Unchecked       bool    `json:"unchecked"`
}

func reported(t *testing.T, stdin string, args ...string) (r report) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, stdin, append(args, "--json")...).stdout), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func example(name string) string { return filepath.Join(testenv.Root(), "examples", name) }

func contents(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSolvedToursMeasureTheSameFromTheirFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"uniform60.tsp", "clustered1000.tsp", "deliveries.csv"} {
		for _, tour := range []string{"out.tour", "out.CSV"} {
			solved := reported(t, "", "solve", example(name), "-tour", tour, "-plot", "out.svg", "-plot-clusters")
			if measured := reported(t, "", "length", example(name), tour); measured.Length != solved.Length || solved.Length == 0 {
				t.Errorf("%s: solve says %v, and length says %v of %s", name, solved.Length, measured.Length, tour)
			}
			if solved.Effort != "good" || solved.Jobs != 1 || solved.Cycles != nil || solved.MatchesGolden != nil {
				t.Errorf("%s: %+v", name, solved)
			}
		}
	}
	if csv, svg := contents(t, "out.CSV"), contents(t, "out.svg"); !strings.Contains(csv, "\n1,1,Depot,") || !strings.Contains(svg, "Café, north quay") {
		t.Errorf("the names are missing:\n%s\n%s", csv, svg)
	}
}

func TestExamplesAreWhatTheirCommentsMake(t *testing.T) {
	for _, name := range []string{"uniform60.tsp", "clustered1000.tsp"} {
		want := contents(t, example(name))
		_, command, _ := strings.Cut(strings.Split(want, "\n")[1], "tourmaline ")
		if succeed(t, "", strings.Fields(command)...).stdout != want {
			t.Errorf("%s is not what %q writes", name, command)
		}
	}
}

func TestStandardStreams(t *testing.T) {
	const square = "0 0\n0.5 0.5\n0 0.5\n0.5 0\n"
	tour := succeed(t, square, "solve", "-", "--tour", "-").stdout
	path := filepath.Join(t.TempDir(), "square.txt")
	if err := os.WriteFile(path, []byte(square), 0o666); err != nil {
		t.Fatal(err)
	}
	if got := reported(t, tour, "length", path, "-").Length; got != 2 {
		t.Errorf("length %v of\n%s", got, tour)
	}
}

func TestEverySettingReachesTheSolver(t *testing.T) {
	seen := make(map[float64][]string)
	for _, flags := range [][]string{
		{}, {"--seed", "1"}, {"--effort", "fast"}, {"--effort", "paper"}, {"--effort", "fast", "--pin-ends"},
		{"--rounds", "9"}, {"--rounds", "9", "--passes", "5"}, {"--route-metric", "manhattan"}, {"--coord-bits", "12"},
		{"--effort", "fast", "--centroids", "0,0 1e5,0 2e5,0 3e5,0 9e5,9e5"},
	} {
		length := reported(t, "", append([]string{"solve", example("clustered1000.tsp")}, flags...)...).Length
		if earlier, ok := seen[length]; ok {
			t.Errorf("%v gives the same length as %v", flags, earlier)
		}
		seen[length] = flags
	}
}

func TestTheResultSaysHowItWasDivided(t *testing.T) {
	args := []string{"solve", example("clustered1000.tsp"), "--capacity", "256"}
	if r := reported(t, "", args...); !r.Split || r.Jobs < 5 || !strings.Contains(succeed(t, "", args...).stdout, "split") {
		t.Errorf("%+v", r)
	}
	if r := reported(t, "0 0\n1 1\n0 1\n1 0\n1e12 0\n", "solve", "-"); !r.Rescaled || r.Split {
		t.Errorf("%+v", r)
	}
}

func TestABuildWithoutRefinementFallsBackToFast(t *testing.T) {
	o := succeed(t, "", "solve", example("uniform60.tsp"), "--refiners", "0")
	if !strings.Contains(o.stdout, "effort fast") || !strings.Contains(o.stderr, "no refinement engines") {
		t.Errorf("%+v", o)
	}
}

func TestBench(t *testing.T) {
	table := succeed(t, "", "bench", "uniform:300", "clustered:200").stdout
	if strings.Count(table, "uniform300") != 4 || strings.Count(table, " ~1.") != 4 {
		t.Error(table)
	}
	var row struct{ Length, Ratio float64 }
	text := succeed(t, "", "bench", example("uniform60.tsp"), "--effort", "fast", "--optimum", "1000", "--json").stdout
	if err := json.Unmarshal([]byte(text), &row); err != nil || row.Ratio != row.Length/1000 || row.Length == 0 {
		t.Errorf("%s: %v", text, err)
	}
	if table := succeed(t, "", "bench", "--paper", "tours", example("uniform60.tsp")).stdout; !strings.Contains(table, "layer 2") {
		t.Error(table)
	}
}

func TestBadUsageAndInputExitWith2(t *testing.T) {
	t.Chdir(t.TempDir())
	const cities = "1 2\n3 4\n"
	if err := os.WriteFile("in", []byte(cities), 0o666); err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		"solve":                                    "give a FILE",
		"solve - -":                                "only one file",
		"solve in --runs 0":                        "--runs",
		"solve in --tile-passes -1":                "negative",
		"solve in --time-limit 0":                  "positive time",
		"solve in --time-limit soon":               "positive time",
		"solve in --start-tour missing":            "no such file",
		"solve in in --start-tour in":              "one instance",
		"solve in --tile-passes 1 --refiners 0":    "has no refiners",
		"solve in --time-limit 1 --refiner anneal": "path jobs need chain refiners",
		"bench in --batch 2 --seeds 2":             "in place of --seeds",
		"solve missing":                            "no such file",
		"solve .":                                  "is a directory",
		"solve -":                                  "standard input: the file is empty",
		"solve in --effort great":                  "unknown effort",
		"solve in --effort fast,good":              "one effort",
		"solve in --effort best --refiners 0":      "no refinement engines",
		"solve in --rounds 5 --refiners 0":         "no refinement engines",
		"solve in --rounds 70000":                  "--rounds",
		"solve in --backend verilater":             "verilator",
		"solve in --backend serial":                "--port",
		"solve in --board arty-a7-20":              "arty-a7-200",
		"solve in --vcd out.vcd":                   "needs a simulator",
		"solve in --centroids 1,2":                 "5 points",
		"solve in --tour ./in":                     "would overwrite",
		"solve in --tour out --plot out":           "would overwrite",
		"solve in --tour no/such/out":              "cannot write",
		"solve in --tour - --json":                 "standard output",
		"length in":                                "and a TOUR",
		"length in in":                             "more stops",
		"random 0":                                 "must be 1 to",
		"random 20000001":                          "must be 1 to",
		"bench":                                    "give an INSTANCE",
		"bench uniform:many":                       "must be 1 to",
		"bench in in --optimum 3":                  "one instance",
		"bench in --paper a1":                      "unknown experiment",
		"regress --backend serial":                 "unknown back end",
		"regress --only nothing-is-called-so":      "no case",
		"regress --stall 1":                        "--stall",
	} {
		if o := invoke(t, "", strings.Fields(command)...); o.code != cli.ExitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: got %+v, want %q", command, o, want)
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 1 || contents(t, "in") != cities {
		t.Errorf("the refusals left %v", left)
	}
}
