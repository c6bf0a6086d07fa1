package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// line is an object of solve --json, as a user's script reads it.
type line struct {
	Name, Error, Effort string
	Length              float64
	Seed                int
	Tour                []int
	TilePasses          int  `json:"tile_passes"`
	CutShort            bool `json:"cut_short"`
	Runs                *spread
	Cycles              uint64
	MatchesGolden       bool `json:"matches_golden"`
}

func linesOf(t *testing.T, o outcome) (lines []line) {
	t.Helper()
	for text := range strings.Lines(o.stdout) {
		var l line
		if err := json.Unmarshal([]byte(text), &l); err != nil {
			t.Fatalf("%v in %+v", err, o)
		}
		lines = append(lines, l)
	}
	return lines
}

func solveLines(t *testing.T, stdin string, args ...string) []line {
	t.Helper()
	return linesOf(t, succeed(t, stdin, append([]string{"solve", "--json"}, args...)...))
}

// oneALine returns a batch of uniform instances of the given sizes.
func oneALine(sizes ...int) string {
	var text strings.Builder
	for seed, cities := range sizes {
		for _, p := range instance.Uniform(cities, uint32(seed)).Cities {
			fmt.Fprint(&text, p.X, " ", p.Y, " ")
		}
		text.WriteString("\n")
	}
	return text.String()
}

func sameTours(a, b []line) bool {
	return slices.EqualFunc(a, b, func(a, b line) bool { return slices.Equal(a.Tour, b.Tour) && a.Length == b.Length })
}

func TestSeveralFilesGiveTheirOwnToursInOrder(t *testing.T) {
	files := []string{example("clustered1000.tsp"), example("deliveries.csv"), example("uniform60.tsp")}
	var alone []line
	for _, file := range files {
		alone = append(alone, solveLines(t, "", file)...)
	}
	if together := solveLines(t, "", files...); !sameTours(together, alone) {
		t.Errorf("got %+v, want %+v", together, alone)
	}
	if sorted := slices.Sorted(slices.Values(alone[2].Tour)); len(sorted) != 60 || sorted[0] != 1 || sorted[59] != 60 {
		t.Errorf("the tour is not of the cities 1 to 60: %v", alone[2].Tour)
	}
	if words := succeed(t, "", append([]string{"solve"}, files...)...).stdout; !strings.Contains(words, "3 of 3 instances") {
		t.Error(words)
	}
}

func TestABadInstanceIsReportedAndLosesNoOther(t *testing.T) {
	batch := oneALine(20, 20, 20) + "1 2 3 4 five 6 7 8\n" + oneALine(30)
	o := invoke(t, batch, "solve", "--json", "-", "no-such-file", example("uniform60.tsp"))
	var sizes []int
	for _, l := range linesOf(t, o) {
		if sizes = append(sizes, len(l.Tour)); (l.Error != "") != (l.Tour == nil) || l.Name == "" {
			t.Errorf("%+v", l)
		}
	}
	if !slices.Equal(sizes, []int{20, 20, 20, 0, 30, 0, 60}) || o.code != cli.ExitBadInput ||
		!strings.Contains(o.stderr, "2 of 7 instances") {
		t.Errorf("tours of %v cities, exit %d, and:\n%s", sizes, o.code, o.stderr)
	}
}

func TestABatchOnTheSimulatedCoreEqualsSoftware(t *testing.T) {
	batch, core := oneALine(12, 9, 14, 6), strings.Fields("- --capacity 64 --engines 1 --refiners 2 --window 16 --rounds 50")
	got := solveLines(t, batch, append(core, "--backend", "sim")...)
	isUnchecked := func(l line) bool { return !l.MatchesGolden || l.Cycles == 0 }
	if len(got) != 4 || !sameTours(got, solveLines(t, batch, core...)) || slices.ContainsFunc(got, isUnchecked) {
		t.Errorf("got %+v", got)
	}
	if got := reported(t, "0 0\n1 1\n0 1\n", append([]string{"solve", "--backend", "sim", "--no-check"}, core...)...); *got.MatchesGolden || !got.Unchecked {
		t.Error("with --no-check the result speaks of a match")
	}

	var row struct {
		Cycles       float64
		CyclesPerJob float64 `json:"cycles_per_job"`
	}
	o := succeed(t, "", append([]string{"bench", "--batch", "4", "uniform:10", "--backend", "sim", "--json"}, core[1:]...)...)
	if err := json.Unmarshal([]byte(o.stdout), &row); err != nil || row.Cycles == 0 || row.CyclesPerJob != row.Cycles/4 {
		t.Errorf("%v:\n%s", err, o.stdout)
	}
}

func TestRunsReportTheirSpreadAndTheSeedThatWon(t *testing.T) {
	cities := example("uniform60.tsp")
	best := solveLines(t, "", cities, "--effort", "fast", "--runs", "5")
	again := solveLines(t, "", cities, "--effort", "fast", "--seed", fmt.Sprint(best[0].Seed))
	if s := best[0].Runs; !sameTours(best, again) || s.Runs != 5 || s.Shortest != best[0].Length || s.Longest <= s.Mean {
		t.Errorf("got %+v with %+v", best, s)
	}
}

func TestTimeBuysLengthFromAStartTour(t *testing.T) {
	t.Chdir(t.TempDir())
	cities := example("clustered1000.tsp")
	first := solveLines(t, "", cities, "--tour", "a.tour")[0]
	better := solveLines(t, "", cities, "--start-tour", "a.tour", "--tile-passes", "2")[0]
	if better.Length >= first.Length || better.TilePasses != 2 {
		t.Errorf("%v became %+v", first.Length, better.Length)
	}
	limited := solveLines(t, "", cities, "--time-limit", "0.1")
	again := solveLines(t, "", cities, "--effort", limited[0].Effort, "--tile-passes", fmt.Sprint(limited[0].TilePasses))
	if !sameTours(limited, again) {
		t.Errorf("%d passes do not repeat the run", limited[0].TilePasses)
	}
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("left %v", left)
	}
}

func TestATimeoutInSoftwareNamesTheTimeLimit(t *testing.T) {
	o := succeed(t, "", "solve", example("uniform60.tsp"), "--timeout", "1ms")
	if !strings.Contains(o.stderr, "--time-limit") {
		t.Errorf("got %+v", o)
	}
}

// BenchmarkBatch is the whole command on instances of 100 cities. -cpuprofile shows golden's share of it.
func BenchmarkBatch(b *testing.B) {
	env := cli.Env{Stdin: strings.NewReader(oneALine(slices.Repeat([]int{100}, b.N)...)), Stdout: io.Discard, Stderr: io.Discard}
	b.ResetTimer()
	if code := program().Run(b.Context(), env, []string{"solve", "-", "--one-a-line", "--json"}); code != cli.ExitOK {
		b.Fatalf("exit %d", code)
	}
}
