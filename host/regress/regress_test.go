package regress

import (
	"context"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func runAll(t *testing.T, runner *Runner, cases []Case) {
	t.Helper()
	defer runner.Close()
	for _, c := range cases {
		outcome, err := runner.Run(t.Context(), c)
		if err != nil {
			t.Fatal(err)
		}
		if outcome.Err != nil || outcome.Cycles == 0 {
			t.Error(outcome.Report(c.Name))
		}
	}
}

func TestCornersAtEveryEffort(t *testing.T) {
	testenv.Tools(t, "verilator")
	some, few := uint16(200), uint16(12) // about a kick in each window, and none
	efforts := []solver.Options{{Effort: golden.Fast}, {Effort: golden.Good, Rounds: &some}, {Effort: golden.Best, Rounds: &few, Seed: 7}}
	runner := &Runner{Config: SmallCore(), Simulators: []simulated.Simulator{simulated.Native, simulated.Verilator}}
	runAll(t, runner, Corners(runner.Config, efforts))
}

// Icarus sets the pace. So the core is as lean as can be, and Icarus gets each effort's passes with only a few kicks or
// rounds in each. The other two also run the chain refiner's efforts in full.
func TestThreeSimulatorsAtGoodAndBestUnderStalls(t *testing.T) {
	testenv.Tools(t, "iverilog", "verilator")
	few, some := uint16(16), uint16(128)
	for refiner, rounds := range map[golden.Refiner]*uint16{golden.Chain: &some, golden.Anneal: &few} {
		t.Run(refiner.String(), func(t *testing.T) {
			config := SmallCore()
			config.Capacity, config.Lanes, config.Engines, config.Refiner, config.Window, config.Clusters = 32, 1, 0, refiner, 16, 8
			cases := []Case{
				suite{config, solver.Options{Effort: golden.Good, Rounds: rounds}}.job("two windows", uniform(20, config)),
				suite{config, solver.Options{Effort: golden.Best, Rounds: rounds}}.job("one window", uniform(6, config)),
			}
			if s := (suite{config, solver.Options{Effort: golden.Good, Rounds: &few}}); refiner == golden.Chain {
				points := uniform(16, config)
				path := s.build(points[:7])
				path.Anchors = &golden.Anchors{Before: points[7], After: points[8]}
				path.Path = &golden.Path{Fixed: []bool{2: true, 7: true}, Settled: []bool{6: true}}
				cases = append(cases, s.request("batch", path, golden.Job{}, s.build(points[9:]), golden.Job{Cities: points[:3]}))
				for _, effort := range []golden.Effort{golden.Good, golden.Best} {
					inFull := suite{config, solver.Options{Effort: effort}}.job("in full", uniform(20, config))
					inFull.Long = true
					cases = append(cases, inFull)
				}
			}
			for i := range cases {
				cases[i].Stall = 0.5
			}
			runAll(t, &Runner{Config: config, Simulators: simulated.Simulators(), SpareIcarus: true}, cases)
		})
	}
}

func TestRandomJobsEqualGolden(t *testing.T) {
	config := SmallCore()
	config.Capacity = 100
	runAll(t, &Runner{Config: config, Simulators: []simulated.Simulator{simulated.Native}}, Random(config, 25, 0))
}

func TestCornersOnTheLeastCore(t *testing.T) {
	config := SmallCore()
	config.Capacity, config.CoordBits, config.Lanes, config.Engines, config.Refiners = 16, 8, 1, 0, 0
	runAll(t, &Runner{Config: config, Simulators: []simulated.Simulator{simulated.Native}}, Quick(config, []solver.Options{{Effort: golden.Fast}}))
}

func TestUnequalCyclesFail(t *testing.T) {
	_, err := agreedTally(map[simulated.Simulator]*timer{
		simulated.Native: {Tally: device.Tally{Cycles: 100}}, simulated.Icarus: {Tally: device.Tally{Cycles: 101}},
	})
	if err == nil || !strings.Contains(err.Error(), "101") {
		t.Errorf("got %v", err)
	}
}

func TestACoreLeftInMidJobSpoilsNoLaterCase(t *testing.T) {
	runner := &Runner{Config: SmallCore(), Simulators: []simulated.Simulator{simulated.Native}}
	s := suite{runner.Config, solver.Options{Effort: golden.Best}}
	outcome, err := runner.Run(t.Context(), Case{Run: func(ctx context.Context, d device.Device) error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		_, err := d.Solve(ctx, s.build(uniform(200, s.config)), func(_ string, cycles, _ int64) {
			if cycles > 1000 {
				cancel()
			}
		})
		return err
	}})
	if err != nil || outcome.Err == nil {
		t.Fatalf("the broken case gave %+v, %v", outcome, err)
	}
	s.options.Effort = golden.Fast
	runAll(t, runner, []Case{s.job("next", uniform(6, s.config))})
}
