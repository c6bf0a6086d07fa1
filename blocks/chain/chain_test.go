package chain_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/chain"
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

func TestEngine(t *testing.T) {
	blocktest.Refiner{
		Build: func(m *hdl.Module, unit distance.Unit, access pool.Access[grid.Point], task hdl.Flow[blocktest.WindowTask]) (hdl.Flow[grid.Tagged], hdl.Signal) {
			out := chain.New(m, "refiner", unit, chain.In{Access: access, Task: parts.When(task.Valid, chain.Task(task.Data))})
			return out.City, out.Done
		},
		Golden:        golden.Metric.ChainWindow,
		CyclesPerCity: chain.CyclesPerCity,
		RandomRounds:  func(random *rand.Rand) int { return random.IntN(4096) },
		AwkwardRounds: 900,
	}.Test(t)
}
