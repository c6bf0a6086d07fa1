package selftest

import (
	"context"
	"errors"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// misreporting solves with one configuration and reports another.
type misreporting struct {
	device.Golden
	reported protocol.Config
}

func (m misreporting) Config() protocol.Config { return m.reported }

func mismatches(ctx context.Context, t *testing.T, d device.Device) (n int) {
	for _, c := range Cases(d.Config(), 300) {
		_, err := device.Checked{Device: d}.Solve(ctx, c.Job, nil)
		if errors.Is(err, device.ErrMismatch) {
			n++
		} else if err != nil {
			t.Errorf("%s: %v", c.Name, err)
		}
	}
	return n
}

func TestCasesSuitTheCoreAndShowAWrongOne(t *testing.T) {
	for _, config := range []protocol.Config{
		{Capacity: 16, CoordBits: 8, Metric: golden.TwoSegment, Lanes: 1, Clusters: 8},
		{Capacity: 4096, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 5, Refiners: 1, Refiner: golden.Chain, Window: 64, Clusters: 64},
	} {
		if n := mismatches(t.Context(), t, device.Golden{Core: config}); n != 0 {
			t.Errorf("%+v: %d jobs differ on a sound device", config, n)
		}
		wrong := config
		wrong.Metric = golden.Manhattan
		if mismatches(t.Context(), t, misreporting{device.Golden{Core: wrong}, config}) == 0 {
			t.Errorf("%+v: a wrong distance unit goes unnoticed", config)
		}
	}
}
