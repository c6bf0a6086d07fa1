package solver

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/semaphore"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// lane is one of the host's cores, as a device. A large job borrows the other lanes' cores.
type lane struct {
	core    protocol.Config
	workers int                 // of all lanes together
	free    *semaphore.Weighted // workers that may yet start
}

// lanesOf returns a lane for each worker of some software devices, or nil if any is another kind or core.
func lanesOf(devices []device.Device) []device.Device {
	l, isOnAllCores := lane{core: devices[0].Config()}, false
	for _, d := range devices {
		software, ok := d.(device.Golden)
		if !ok || software.Core != l.core {
			return nil
		}
		l.workers, isOnAllCores = l.workers+software.Workers, isOnAllCores || software.Workers <= 0
	}
	most := l.workers
	if isOnAllCores {
		// A second large job uses the cores that the first one's top levels leave idle.
		l.workers, most = runtime.GOMAXPROCS(0), 2*runtime.GOMAXPROCS(0)
	}
	l.free = semaphore.NewWeighted(int64(most))
	return slices.Repeat([]device.Device{l}, l.workers)
}

func (l lane) Config() protocol.Config { return l.core }
func (l lane) Close() error            { return nil }

func (l lane) Solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	citiesPerWorker := golden.SubtreeSize
	if job.Refines() {
		citiesPerWorker = cmp.Or(l.core.Window, citiesPerWorker)
	}
	workers := min(1+len(job.Cities)/citiesPerWorker, l.workers)
	if err := l.free.Acquire(ctx, int64(workers)); err != nil {
		return device.Result{}, context.Cause(ctx)
	}
	defer l.free.Release(int64(workers))
	return device.Golden{Core: l.core, Workers: workers}.Solve(ctx, job, progress)
}
