package solver

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func solveWith(t testing.TB, in *instance.Instance, options Options, devices ...device.Device) Solution {
	t.Helper()
	solution, err := Solve(t.Context(), in, devices, options)
	if err == nil {
		err = in.Check(solution.Tour)
	}
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// withWindow returns software whose tiles are no larger than the window.
func withWindow(window int) device.Device {
	core := software(4096, 16).Config()
	core.Window = window
	return device.Golden{Core: core}
}

func onGlobe(in *instance.Instance) *instance.Instance {
	globe := &instance.Instance{Metric: instance.Geo}
	for _, p := range in.Cities {
		globe.Cities = append(globe.Cities, instance.Point{X: 50 * p.X / instance.Side, Y: 50 * p.Y / instance.Side})
	}
	return globe
}

func matrixOf(in *instance.Instance) *instance.Instance {
	cities := make([]instance.Point, len(in.Cities))
	return &instance.Instance{Cities: cities, Unplaced: true, Metric: instance.Explicit, Weight: in.Distance}
}

// awkward draws cities, ends and fixed edges, and a tour that keeps to them.
func awkward(random *rand.Rand) (*instance.Instance, instance.Tour) {
	in := instance.Uniform(1+random.IntN(90), random.Uint32())
	shape := random.IntN(5)
	for i, p := range in.Cities {
		in.Cities[i] = []instance.Point{p, p, {}, {X: p.X}, {X: float64(random.IntN(3)), Y: float64(random.IntN(3))}}[shape]
	}
	tour := random.Perm(len(in.Cities))
	start, end := tour[0], tour[len(tour)-1]
	if len(tour) > 1 {
		in.Ends = []instance.Ends{
			{}, {Start: &start}, {Open: true}, {Open: true, Start: &start}, {End: &end}, {Start: &start, End: &end},
		}[random.IntN(6)]
	}
	for i, rarity := 1, random.IntN(12); i < len(tour) && rarity < 8; i++ {
		if random.IntN(1+rarity*rarity) == 0 {
			in.Fixed = append(in.Fixed, [2]int{tour[i-1], tour[i]})
		}
	}
	return in, tour
}

func TestPassesLeaveOneTourThatIsNeverLonger(t *testing.T) {
	gains := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		in, given := awkward(random)
		core, options := withWindow(16<<random.IntN(3)), Options{Effort: golden.Fast, Seed: uint32(seed)}
		before := in.Length(given)
		if random.IntN(2) == 0 {
			options.StartTour = given
		} else {
			before = in.Length(solveWith(t, in, options, core).Tour)
		}
		for _, options.TilePasses = range []int{1, plainPasses + 1} {
			after := in.Length(solveWith(t, in, options, core).Tour)
			if after > before {
				t.Errorf("seed %d: pass %d takes %v to %v", seed, options.TilePasses, before, after)
			} else if after < before {
				gains++
			}
			before = after
		}
	}
	if gains < 100 {
		t.Errorf("only %d passes gained", gains)
	}
}

func TestPassesGiveOneTourOnEveryBackEnd(t *testing.T) {
	in, core := instance.Clustered(300, 1), withWindow(64)
	options := Options{Effort: golden.Good, TilePasses: plainPasses + 1}
	want := solveWith(t, in, options, core)
	if plain := mustSolve(t, in, golden.Good, core); in.Length(want.Tour) > 0.99*in.Length(plain.Tour) {
		t.Errorf("the passes take %v only to %v", in.Length(plain.Tour), in.Length(want.Tour))
	}
	for name, devices := range backEnds(core) {
		if got := solveWith(t, in, options, devices...); !slices.Equal(got.Tour, want.Tour) || got.TilePasses != options.TilePasses {
			t.Errorf("%s gives another tour, after %d passes", name, got.TilePasses)
		}
	}
	first, second := mockOf(core), mockOf(core)
	if solveWith(t, in, options, first, second); first.requests.Load()+second.requests.Load() != 1+2*plainPasses+4 {
		t.Errorf("two boards got %d and %d requests, want two a pass, or four if it shakes", first.requests.Load(), second.requests.Load())
	}
}

// everyKind returns an instance for each way of making passes.
func everyKind() map[string]*instance.Instance {
	open := instance.Uniform(600, 2)
	open.Ends.Open = true
	return map[string]*instance.Instance{
		"tiles": instance.Uniform(600, 1), "an open path": open, "less than a tile": instance.Uniform(200, 3),
		"the globe": onGlobe(instance.Uniform(200, 4)), "a matrix": matrixOf(instance.Uniform(200, 5)),
	}
}

func TestARunWithATimeLimitCanBeRepeated(t *testing.T) {
	core := software(4096, 16)
	for name, in := range everyKind() {
		// On a busy machine the limit grows until it allows a pass.
		var limited Solution
		for limit := 10 * time.Millisecond; limited.TilePasses == 0; limit *= 2 {
			limited = solveWith(t, in, Options{Effort: golden.Fast, TimeLimit: limit}, core)
		}
		again := solveWith(t, in, Options{Effort: limited.Effort, Seed: limited.Seed, TilePasses: limited.TilePasses}, core)
		if !slices.Equal(limited.Tour, again.Tour) || limited.CutShort {
			t.Errorf("%s: %d passes give another tour than the limit did", name, limited.TilePasses)
		}
	}
}

func TestAnInterruptGivesTheBestTourSoFar(t *testing.T) {
	for name, in := range everyKind() {
		ctx, cancel := context.WithCancel(t.Context())
		var heard []Status
		options := Options{Effort: golden.Fast, TilePasses: 1000, Watch: func(s Status) {
			if heard = append(heard, s); s.Done > 0.008 {
				cancel()
			}
		}}
		got, err := Solve(ctx, in, []device.Device{software(4096, 16)}, options)
		if cancel(); err != nil || in.Check(got.Tour) != nil || !got.CutShort || got.TilePasses == 0 || got.TilePasses > 9 {
			t.Fatalf("%s: %v after %d passes, and cut short is %v", name, err, got.TilePasses, got.CutShort)
		}
		last := heard[len(heard)-1]
		isBehind := func(a, b Status) int { return int(1e9 * (a.Done - b.Done)) }
		if !slices.IsSortedFunc(heard, isBehind) || last.Left == 0 || last.Length != in.Length(got.Tour) {
			t.Errorf("%s: the length is %v, after %+v", name, in.Length(got.Tour), heard)
		}
	}
}

func TestAStartTourIsImprovedAndNeverLengthened(t *testing.T) {
	core := software(4096, 16)
	for name, in := range everyKind() {
		good := mustSolve(t, in, golden.Good, core).Tour
		for _, effort := range []golden.Effort{golden.Fast, golden.Good} {
			got := solveWith(t, in, Options{Effort: effort, StartTour: good, Seed: 1}, core)
			isSure := name == "tiles" && effort == golden.Good // the others may be too short to gain
			if in.Length(got.Tour) > in.Length(good) || isSure && in.Length(got.Tour) == in.Length(good) {
				t.Errorf("%s at %s: %v became %v", name, effort, in.Length(good), in.Length(got.Tour))
			}
		}
		poor := solveWith(t, in, Options{Effort: golden.Good, StartTour: inOrder(len(good))}, core)
		if in.Length(poor.Tour) > 1.02*in.Length(good) {
			t.Errorf("%s: the file's order gives %v, against %v", name, in.Length(poor.Tour), in.Length(good))
		}
		_, err := Solve(t.Context(), in, []device.Device{core}, Options{StartTour: good[1:]})
		if !errors.As(err, new(Refusal)) {
			t.Errorf("%s: a tour that misses a city gives %v", name, err)
		}
	}
}

func TestLinhp318KeepsItsFixedEdge(t *testing.T) {
	in, err := cityfile.ReadFile(testenv.TSPLIB(t, "linhp318.tsp"), cityfile.Options{})
	if err != nil || len(in.Fixed) != 1 {
		t.Fatal(err)
	}
	const optimum = 41345 // without the fixed edge
	tour := mustSolve(t, in, golden.Good, software(4096, 16)).Tour
	if length := in.Length(tour) - in.Distance(in.Fixed[0][0], in.Fixed[0][1]); length < optimum || length > 1.03*optimum {
		t.Errorf("the path is %v long", length)
	}
}

func TestTilesMendTheSeamsOfASplit(t *testing.T) {
	in, core := instance.Uniform(2000, 1), software(256, 16)
	mended := mustSolve(t, in, golden.Good, core)
	unmended := mustSolve(t, in, golden.Good, device.Unchecked{Device: ignoringPaths{core}})
	if ratio := in.Length(mended.Tour) / in.Length(unmended.Tour); !mended.Split || ratio > 0.998 {
		t.Errorf("with tiles the tour is %.4f times as long", ratio)
	}
}

// ignoringPaths is a user's driver that was written for an earlier release.
type ignoringPaths struct{ device.Device }

func (d ignoringPaths) Solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	job.Path = nil
	return d.Device.Solve(ctx, job, progress)
}

func TestWithoutPathJobsBestIsOneJobAndTheRestIsRefused(t *testing.T) {
	in, core := instance.Uniform(520, 1), software(4096, 16)
	if got := mustSolve(t, in, golden.Best, core); got.AllTilePasses != bestPasses || got.Effort != golden.Best {
		t.Errorf("with path jobs, effort %s made %d passes", got.Effort, got.AllTilePasses)
	}
	for why, d := range map[string]device.Device{"earlier release": ofAnEarlierRelease(core), "driver": ignoringPaths{core}} {
		config := d.Config().Golden()
		job := Options{Effort: golden.Best}.job(problem{points: in.Cities}, config, config.CoordBits)
		want, err := golden.Solve(t.Context(), config, job)
		got := mustSolve(t, in, golden.Best, d)
		if err != nil || got.Effort != golden.Best || !slices.Equal(edgeSums(pick(job.Cities, got.Tour)), edgeSums(want.Tour)) {
			t.Errorf("%s: effort %s is not the core's own best: %v", why, got.Effort, err)
		}
		for _, options := range []Options{
			{TilePasses: 1}, {TimeLimit: time.Minute}, {Effort: golden.Good, StartTour: got.Tour},
		} {
			_, err := Solve(t.Context(), in, []device.Device{d}, options)
			if !errors.As(err, new(Refusal)) || !errors.Is(err, golden.ErrNoPaths) || !strings.Contains(err.Error(), why) {
				t.Errorf("%s: got %v", why, err)
			}
		}
	}
}

// edgeSums is the same for a closed tour wherever it starts.
func edgeSums(tour []golden.Point) (sums []int) {
	for i, p := range tour {
		sums = append(sums, int(p.X)+int(tour[(i+1)%len(tour)].X))
	}
	slices.Sort(sums)
	return sums
}

func TestAWrongTileIsAMismatch(t *testing.T) {
	board := mockOf(withWindow(64))
	board.spoil = func(_ golden.Job, answer *device.Answer) error {
		slices.Reverse(answer.Order)
		return nil
	}
	in, options := instance.Uniform(200, 1), Options{TilePasses: 1}
	if _, err := Solve(t.Context(), in, []device.Device{board}, options); !errors.Is(err, device.ErrMismatch) {
		t.Errorf("got %v", err)
	}
	_, err := Solve(t.Context(), in, []device.Device{device.Unchecked{Device: board}}, options)
	if err == nil || !strings.Contains(err.Error(), "fixed edge") {
		t.Errorf("unchecked: got %v", err)
	}
}
