package golden_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// A programmed board is checked against golden, so no tour of a released revision may ever change.

// pinned is a job and the digest of its tour.
type pinned struct {
	cities   int
	effort   golden.Effort
	anchored bool
	digest   string
}

func (p pinned) job(settings golden.Settings) golden.Job {
	job := golden.Job{Cities: uniform(p.cities), Settings: settings}
	if p.anchored {
		job.Anchors = &golden.Anchors{}
	}
	return job
}

func digest(t *testing.T, config golden.Config, job golden.Job) string {
	t.Helper()
	result, err := golden.Solve(t.Context(), config, job)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, result.Tour)))
}

func (p pinned) check(t *testing.T, config golden.Config, settings golden.Settings) {
	t.Helper()
	if got := digest(t, config, p.job(settings)); got != p.digest {
		t.Errorf("%+v: the digest is now %s", p, got)
	}
}

// The tours of release 3e04a90.
var annealed = []pinned{
	{3000, golden.Good, false, "ec2e106d83f52506"},
	{200, golden.Best, true, "c6147c7060922f6e"},
}

// The tours of release 59055b8, by the size of the window.
var chained = map[int][]pinned{
	4096: {
		{300, golden.Paper, false, "a1f0529086f8b45d"},
		{1500, golden.Paper, true, "ebfad40912bf86f5"},
		{9000, golden.Fast, false, "bab712c1aab2d2b8"},
		{700, golden.Fast, true, "bbd3ecb26c108089"},
		{20, golden.Good, false, "055508f88a8c8d76"},
		{3000, golden.Good, false, "217a45baeab0a955"},
		{1000, golden.Good, true, "692e819db201c4e7"},
		{9000, golden.Good, false, "23456dd64872f50b"},
		{5000, golden.Good, true, "883eedf714046da1"},
		{200, golden.Best, false, "c84810a5eff85a84"},
		{150, golden.Best, true, "22aaf047053703ad"},
	},
	512: {
		{600, golden.Best, false, "73d7b8ee03036056"},
		{700, golden.Best, true, "c5e15988d9c807be"},
	},
}

func TestAnnealingGivesTheToursOfTheFirstRelease(t *testing.T) {
	config := golden.Config{CoordBits: 16, Metric: golden.TwoSegment, Window: 1024, Clusters: 4096}
	for _, p := range annealed {
		p.check(t, config, p.effort.Settings(p.cities))
	}
}

func TestTheChainRefinersFirstRevisionGivesItsReleasedTours(t *testing.T) {
	for window, pins := range chained {
		config := golden.Config{CoordBits: 16, Metric: golden.TwoSegment, Window: window, Clusters: 4096, Refiner: golden.Chain}
		for _, p := range pins {
			p.check(t, config, p.effort.SettingsFor(golden.Chain, p.cities))
		}
	}
}

// The tours of revision 2, by the size of the window.
var revised = map[int][]pinned{
	4096: {
		{20, golden.Good, false, "055508f88a8c8d76"},
		{300, golden.Good, true, "0168f60e6f871032"},
		{3000, golden.Good, false, "ff0725594a5c3035"},
		{9000, golden.Good, false, "1f7e04e38f02048d"},
		{5000, golden.Good, true, "6fac1d8d45d5b205"},
	},
	128: {{2000, golden.Good, false, "908a74e568d753c6"}},
}

func TestTheSecondRevisionKeepsItsTours(t *testing.T) {
	config := golden.DefaultConfig()
	path := pinned{cities: 400, anchored: true}.job(golden.Settings{Seed: 1, Rounds: 3000})
	path.Path = &golden.Path{Fixed: make([]bool, 401), Settled: make([]bool, 400)}
	for i := range 40 {
		path.Path.Fixed[10*i], path.Path.Settled[7*i] = true, true
	}
	if got := digest(t, config, path); got != "4475f63fe7f45a9a" {
		t.Errorf("a path job's digest is now %s", got)
	}
	for window, pins := range revised {
		config.Window = window
		for _, p := range pins {
			p.check(t, config, config.Settings(p.effort, p.cities))
		}
	}
}
