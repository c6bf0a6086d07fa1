package core_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

func randomPath(random *rand.Rand, config protocol.Config, cities int) golden.Job {
	points := blocktest.Cities(random, cities+2, config.CoordBits)
	marks := func(n, oneIn int) []bool {
		set := make([]bool, n)
		for i := range set {
			set[i] = random.IntN(oneIn) == 0
		}
		return set
	}
	return golden.Job{
		Cities: points[2:], Anchors: &golden.Anchors{Before: points[0], After: points[1]},
		Settings: golden.Settings{Seed: random.Uint32(), Rounds: uint16(random.IntN(2) * random.IntN(400))},
		Path:     &golden.Path{Fixed: marks(cities+1, 1+random.IntN(12)), Settled: marks(cities, 1+random.IntN(4))},
	}
}

func TestRandomBatchesOnVariedCores(t *testing.T) {
	t.Parallel()
	onVariedCores(t, func(b *bench, random *rand.Rand) {
		for trial := range 4 {
			var jobs []golden.Job
			room := packet.Room{Core: b.config}
			for range 12 {
				job := randomJob(random, b.config, b.config.Capacity/(2+random.IntN(8)))
				if random.IntN(3) == 0 {
					job = randomPath(random, b.config, 1+random.IntN(max(b.config.Window, 1)))
				}
				if room.Take(job) {
					jobs = append(jobs, job)
				}
			}
			b.solveBatch(fmt.Sprint("trial ", trial), jobs...)
		}
	})
}

func TestPathsOfEveryLength(t *testing.T) {
	t.Parallel()
	config, random := small(), blocktest.Random(1)
	jobs := []golden.Job{randomPath(random, config, 400)}
	for cities := 1; cities <= config.Window; cities++ {
		jobs = append(jobs, randomPath(random, config, cities))
	}
	for i, answer := range newBench(t, config).solveBatch("short paths", jobs...).Answers {
		if isTooLong := len(jobs[i].Cities) > config.Window-2; isTooLong != errors.Is(answer.Err, golden.ErrPathTooLong) {
			t.Errorf("a path of %d cities got %v", len(jobs[i].Cities), answer.Err)
		}
	}
	// Its indices do not fit in one coordinate.
	config.Window, config.CoordBits, config.Refiners = 512, 8, 1
	long := randomPath(random, config, 270)
	long.Rounds = 0
	newBench(t, config).solveBatch("a long path", long)
}

func TestABatchKeepsTheRefinersBusy(t *testing.T) {
	t.Parallel()
	b, job := newBench(t, small()), uniform(30, golden.Settings{Rounds: 300, Passes: 2})
	alone, together := b.solveBatch("alone", job), b.solveBatch("together", slices.Repeat([]golden.Job{job}, 4)...)
	if together.Cycles > alone.Cycles*5/2 {
		t.Errorf("on two refiners, one job took %d cycles and four took %d", alone.Cycles, together.Cycles)
	}
	if share := float64(alone.Busy) / float64(alone.Cycles); share < 0.4 || share > 0.5 {
		t.Errorf("one job kept two refiners %.2f busy", share)
	}
	if share := float64(together.Busy) / float64(together.Cycles); share < 0.85 || share > 1 {
		t.Errorf("four jobs kept two refiners %.2f busy", share)
	}
}

func TestABadJobLosesNoOthers(t *testing.T) {
	t.Parallel()
	config := protocol.Config{Capacity: 100, CoordBits: 12, Lanes: 5, Refiners: 1, Window: 16, Clusters: 8}
	b, random := newBench(t, config), blocktest.Random(1)
	plain := func(n int) golden.Job { return golden.Job{Cities: blocktest.Cities(random, n, config.CoordBits)} }
	good, offGrid, badAnchor, keepsTable := plain(7), plain(3), plain(3), plain(60)
	offGrid.Cities[1].Y, badAnchor.Anchors = 1<<12, &golden.Anchors{After: golden.Point{X: 1 << 15}}
	keepsTable.Settings = golden.Settings{Rounds: 2, Passes: 2}

	expect := func(name string, request []uint32, jobs []golden.Job, refusals ...error) {
		t.Helper()
		got, err := packet.ParseBatchResponse(b.exchangeWords(request, config.CycleBound(jobs...)), jobs...)
		check(t, err)
		for i, answer := range got.Answers {
			if fmt.Sprint(answer.Err) != fmt.Sprint(refusals[i]) {
				t.Errorf("%s, job %d: got %v, want %v", name, i+1, answer.Err, refusals[i])
			} else if want, _ := golden.Solve(t.Context(), config.Golden(), jobs[i]); answer.Err == nil && !slices.Equal(answer.Tour, want.Tour) {
				t.Errorf("%s, job %d: the tour is not golden's", name, i+1)
			}
		}
	}
	for status, bad := range map[packet.Status][]golden.Job{
		packet.OverCapacity: {plain(94), plain(300)},
		packet.Truncated:    {plain(0)},
		packet.OffGrid:      {offGrid, badAnchor},
		packet.NoPaths:      {randomPath(random, config, 9)},
	} {
		for _, job := range bad {
			jobs := []golden.Job{good, job, plain(93)}
			expect(status.Err().Error(), packet.BatchRequest(jobs...), jobs, nil, status.Err(), nil)
		}
	}

	jobs := []golden.Job{keepsTable, good}
	expect("no spare words", packet.BatchRequest(jobs...), jobs, nil, packet.ErrOverCapacity)

	jobs = []golden.Job{good, good, good}
	one, request := len(packet.BatchRequest(good)), packet.BatchRequest(jobs...)
	for words := one + 1; words < 2*one; words++ {
		expect("cut short", request[:words], jobs, nil, packet.Truncated.Err(), packet.ErrUnanswered)
	}
	request[one] = packet.Version
	expect("mixed versions", request, jobs, nil, packet.WrongVersion.Err(), packet.ErrUnanswered)
}

func TestTheCoreTakesAsManyJobsAsRoomSays(t *testing.T) {
	t.Parallel()
	for _, refiners := range []int{0, 1} {
		config := protocol.Config{Capacity: 300, CoordBits: 16, Lanes: 1, Refiners: refiners, Window: 16, Clusters: 8}
		b, room := newBench(t, config), packet.Room{Core: config}
		jobs := slices.Repeat([]golden.Job{uniform(1, golden.Settings{})}, 210)
		got, err := packet.ParseBatchResponse(b.exchangeWords(packet.BatchRequest(jobs...), config.CycleBound(jobs...)), jobs...)
		check(t, err)
		for i, answer := range got.Answers {
			if fits := room.Take(jobs[i]); fits != (answer.Err == nil) || fits && !slices.Equal(answer.Tour, jobs[i].Cities) {
				t.Fatalf("%d refiners, job %d: Room says %t, and the core answered %v", refiners, i+1, fits, answer)
			}
		}
		if last := got.Answers[len(jobs)-1].Err; !errors.Is(last, packet.ErrUnanswered) {
			t.Errorf("%d refiners: the last job got %v", refiners, last)
		}
	}
}
