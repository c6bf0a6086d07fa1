package refine_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/blocks/refine"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

func TestEngine(t *testing.T) {
	blocktest.Refiner{
		Build: func(m *hdl.Module, unit distance.Unit, access pool.Access[grid.Point], task hdl.Flow[blocktest.WindowTask]) (hdl.Flow[grid.Tagged], hdl.Signal) {
			out := refine.New(m, "refiner", unit, refine.In{Access: access, Task: parts.When(task.Valid, refine.Task(task.Data))})
			return out.City, out.Done
		},
		Golden:        golden.Metric.RefineWindow,
		RandomRounds:  func(random *rand.Rand) int { return 1 + random.IntN(24) },
		AwkwardRounds: 9,
	}.Test(t)
}
