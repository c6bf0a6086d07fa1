package solver

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// timed is a board that adds up the time in which it is at work. With a pace, it takes so long for each city without
// using the host, and gives each path back as it came.
type timed struct {
	*mockBoard
	pace time.Duration
	busy time.Duration
}

func (b *timed) Solve(ctx context.Context, job golden.Job, _ device.Progress) (device.Result, error) {
	defer func(started time.Time) { b.busy += time.Since(started) }(time.Now())
	return b.mockBoard.Solve(ctx, job, nil)
}

func (b *timed) SolveBatch(ctx context.Context, jobs []golden.Job, _ device.Progress) (batch device.Batch, _ error) {
	defer func(started time.Time) { b.busy += time.Since(started) }(time.Now())
	if b.pace == 0 {
		return b.mockBoard.SolveBatch(ctx, jobs, nil)
	}
	cities := 0
	for _, job := range jobs {
		cities += len(job.Cities)
		batch.Answers = append(batch.Answers, device.Answer{Tour: job.Cities, Order: inOrder(len(job.Cities))})
	}
	time.Sleep(time.Duration(cities) * b.pace)
	return batch, nil
}

// BenchmarkPass shows the share of a pass's time in which the device is not at work. With -cpu 1 and software, that is
// all of the cutting and splicing. Beside a board it is what the host cannot hide.
func BenchmarkPass(b *testing.B) {
	const passes = 2 * plainPasses
	core := software(32768, 16)
	for _, cities := range []int{20_000, 200_000} {
		in := instance.Uniform(cities, 1)
		tour := solveWith(b, in, Options{Effort: golden.Good}, core).Tour
		for name, pace := range map[string]time.Duration{"software": 0, "board": 2 * time.Microsecond} {
			b.Run(fmt.Sprintf("cities=%d/%s", cities, name), func(b *testing.B) {
				board := &timed{mockBoard: mockOf(core), pace: pace}
				p := newPool([]device.Device{device.Unchecked{Device: board}}, nil)
				p.isSoftware = pace == 0 // so that the host's work waits its turn, and is not counted as the device's
				for b.Loop() {
					s := newSolver(Options{}, p)
					s.startMeter(in, plan{})
					if _, err := s.makePasses(b.Context(), in, tour, plan{asked: passes}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(100-100*board.busy.Seconds()/b.Elapsed().Seconds(), "%host")
			})
		}
	}
}

// BenchmarkTimeLimit shows by how much a solve outlasts its limit, at the worst.
func BenchmarkTimeLimit(b *testing.B) {
	const limit = 500 * time.Millisecond
	kinds := everyKind()
	kinds["many tiles"], kinds["a large globe"] = instance.Uniform(100_000, 1), onGlobe(instance.Uniform(20_000, 1))
	for name, in := range kinds {
		b.Run(name, func(b *testing.B) {
			var worst time.Duration
			for b.Loop() {
				worst = max(worst, solveWith(b, in, Options{Effort: golden.Fast, TimeLimit: limit}, software(1<<17, 16)).Took)
			}
			b.ReportMetric((worst-limit).Seconds()*1000, "ms-late")
		})
	}
}
