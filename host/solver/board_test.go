package solver

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// mockBoard takes batches as a core does, and refuses one that a core would not hold. The solver meets the generated
// hardware in the tests of host/regress and host/virtual.
type mockBoard struct {
	core     protocol.Config
	requests atomic.Int32
	spoil    func(golden.Job, *device.Answer) error // may be nil
}

func mockOf(d device.Device) *mockBoard { return &mockBoard{core: d.Config()} }

func (b *mockBoard) Config() protocol.Config { return b.core }
func (b *mockBoard) Close() error            { return nil }

func (b *mockBoard) Solve(ctx context.Context, job golden.Job, _ device.Progress) (device.Result, error) {
	batch, err := b.SolveBatch(ctx, []golden.Job{job}, nil)
	if err != nil {
		return device.Result{}, err
	}
	batch.Work.Tour, batch.Work.Order = batch.Answers[0].Tour, batch.Answers[0].Order
	return batch.Work, batch.Answers[0].Err
}

// SolveBatch takes a cycle for each city.
func (b *mockBoard) SolveBatch(ctx context.Context, jobs []golden.Job, _ device.Progress) (device.Batch, error) {
	b.requests.Add(1)
	var batch device.Batch
	room := packet.Room{Core: b.core}
	for _, job := range jobs {
		if !room.Take(job) {
			return batch, errors.New("the request does not fit the core")
		}
		result, err := golden.Solve(ctx, b.core.Golden(), job)
		answer := device.Answer{Tour: result.Tour, Order: result.Order}
		if err == nil && b.spoil != nil {
			err = b.spoil(job, &answer)
		}
		if err != nil {
			return batch, err
		}
		batch.Answers, batch.Work.Cycles = append(batch.Answers, answer), batch.Work.Cycles+uint64(len(job.Cities))
	}
	return batch, nil
}

// ofAnEarlierRelease returns a board like the device, but programmed by 59055b8.
func ofAnEarlierRelease(d device.Device) *mockBoard {
	b := mockOf(d)
	b.core.Legacy = true
	return b
}

// backEnds returns different ways to have the tours of one core.
func backEnds(core device.Device) map[string][]device.Device {
	return map[string][]device.Device{
		"one worker":     {device.Golden{Core: core.Config(), Workers: 1}},
		"three workers":  {device.Golden{Core: core.Config(), Workers: 3}},
		"a plain device": {device.Unchecked{Device: spy{Device: core}}},
		"a board":        {mockOf(core)},
		"two boards":     {device.Unchecked{Device: mockOf(core)}, device.Unchecked{Device: mockOf(core)}},
	}
}
