package tourmaline_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(text)
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.As(err, new(tourmaline.InputError)) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a refusal with %q", err, want)
	}
}

func TestTheDefaultEffortSuitsTheDevices(t *testing.T) {
	in := instance.Uniform(300, 1)
	solve := func(effort golden.Effort, cores ...protocol.Config) instance.Tour {
		solution, err := tourmaline.Solve(t.Context(), in.Cities, tourmaline.Options{Effort: effort}, software(cores)...)
		check(t, err)
		check(t, in.Check(solution.Tour))
		return solution.Tour
	}
	if tour := solve(""); !slices.Equal(tour, solve(golden.Good)) || slices.Equal(tour, solve(golden.Fast)) {
		t.Error("the default effort is not good")
	}
	plain := protocol.Config{Capacity: 512, CoordBits: 16, Lanes: 1, Clusters: 32}
	if !slices.Equal(solve("", plain), solve(golden.Fast, plain)) {
		t.Error("without refiners, the default effort is not fast")
	}
}

func software(cores []protocol.Config) (devices []device.Device) {
	for _, core := range cores {
		devices = append(devices, tourmaline.Software(core, 1)...)
	}
	return devices
}

// broken is a board that returns the cities as they came.
type broken struct{ device.Golden }

func (broken) Solve(_ context.Context, job golden.Job, _ device.Progress) (device.Result, error) {
	return device.Result{Tour: job.Cities}, nil
}

func TestADeviceIsCheckedUnlessThatIsTurnedOff(t *testing.T) {
	points := instance.Uniform(200, 1).Cities
	board := broken{device.Golden{Core: protocol.Config{Capacity: 512, CoordBits: 16, Lanes: 1, Clusters: 32}}}
	if _, err := tourmaline.Solve(t.Context(), points, tourmaline.Options{}, board); !errors.Is(err, device.ErrMismatch) {
		t.Errorf("got %v, want a mismatch", err)
	}
	solution, err := tourmaline.Solve(t.Context(), points, tourmaline.Options{}, device.Unchecked{Device: board})
	if err != nil || !slices.IsSorted(solution.Tour) {
		t.Errorf("unchecked: got %v, %v", solution.Tour, err)
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	for want, points := range map[string][]tourmaline.Point{
		"no points":            nil,
		"point 1 is (NaN, 0)":  {{}, {X: math.NaN()}},
		"point 0 is (0, -Inf)": {{Y: math.Inf(-1)}},
	} {
		_, err := tourmaline.Solve(t.Context(), points, tourmaline.Options{})
		wantRefusal(t, err, want)
	}
	_, err := tourmaline.Solve(t.Context(), []tourmaline.Point{{}}, tourmaline.Options{Effort: "great"})
	wantRefusal(t, err, "unknown effort")
}

func TestGenerateObeysItsOptions(t *testing.T) {
	t.Chdir(t.TempDir())
	build, err := tourmaline.Generate("arty-a7-35", tourmaline.GenerateOptions{
		Preset: boards.Capacity, ClockMHz: 100, Baud: 2_000_000,
		Overrides: []boards.Override{func(c *protocol.Config) { c.Capacity, c.Engines = 100, 0 }},
	})
	check(t, err)
	if m := build.Manifest; m.Preset != boards.Capacity || m.ClockMHz != 100 || m.Baud != 2_000_000 || m.Capacity != 100 {
		t.Errorf("got %+v", m)
	}
	if !strings.Contains(read(t, "build", "arty-a7-35", "Makefile"), "--freq 100 ") {
		t.Error("the default folder lacks the Makefile")
	}

	_, err = tourmaline.Generate("arty", tourmaline.GenerateOptions{})
	wantRefusal(t, err, "unknown board")
	check(t, os.WriteFile("Makefile", nil, 0o666))
	_, err = tourmaline.Generate("icebreaker", tourmaline.GenerateOptions{Dir: "."})
	wantRefusal(t, err, "in the way")
}

func TestTheReadmeQuotesTheExamples(t *testing.T) {
	_, quote, _ := strings.Cut(read(t, "README.md"), "```go\n")
	quote, _, _ = strings.Cut(quote, "```")
	examples := strings.ReplaceAll(read(t, "example_test.go"), "\n\t", "\n")
	for part := range strings.SplitSeq(quote, "\n\n") {
		if part == "" || !strings.Contains(examples, part) {
			t.Errorf("the README has code that no example runs:\n%s", part)
		}
	}
}
