package simulated

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

var tiny = protocol.Config{Capacity: 64, CoordBits: 8, Lanes: 5, Clusters: 8}

func TestCyclesAgreeWithTheCoresCounters(t *testing.T) {
	d, err := Start(t.Context(), Native, tiny, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	job := golden.Job{Cities: grid.Scale(instance.Uniform(60, 1), tiny.CoordBits)}
	var cycles []uint64
	for _, d.Stall = range []float64{0, 0.9} {
		result, err := d.Solve(t.Context(), job, nil)
		if err != nil {
			t.Fatal(err)
		}
		var counted uint64
		for _, phase := range result.Phases {
			counted += uint64(phase)
		}
		// The counters also cover the few words round the cities.
		if d.Stall == 0 && (counted+16 < result.Cycles || counted > result.Cycles+16) {
			t.Errorf("%d cycles at the ports, and %d by the counters", result.Cycles, counted)
		}
		cycles = append(cycles, result.Cycles)
	}
	if cycles[1] < cycles[0]+5*60 {
		t.Errorf("stalls made %d cycles of %d", cycles[1], cycles[0])
	}
}

func TestAnInterruptedRunLeavesNoWaveform(t *testing.T) {
	folder := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	d, err := Start(ctx, Native, tiny, Options{VCD: filepath.Join(folder, "waves.vcd")})
	if err != nil {
		t.Fatal(err)
	}
	interrupt()
	d.Close()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
