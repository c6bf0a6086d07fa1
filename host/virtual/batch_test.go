package virtual

import (
	"net/netip"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/internal/lan/lantest"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// The board's own tours are compared with the software's, so it is Unchecked.
func TestBatchesAndTilesThroughABadNetwork(t *testing.T) {
	t.Parallel()
	core := protocol.Config{
		Capacity: 400, CoordBits: 12, Metric: golden.TwoSegment, Lanes: 5, Engines: 1, Clusters: 8,
		Refiners: 2, Refiner: golden.Chain, Window: 32,
	}
	design := boards.Design{Board: ethernetBoard(t, "ecpix-5"), Core: core}
	address, _ := serve(t, powerUp(t, design, Wiring{}, simulated.Native))
	faults := lantest.Faults{Loss: 0.2, Repeat: 0.1, Reorder: 0.1, Damage: 0.05}
	network := lantest.Spoil(must(udp.Dial(netip.MustParseAddrPort(address)))(t), faults, 1)
	d := must(udp.Connect(t.Context(), address, network, udp.Options{Timeout: patient.Timeout, Attempts: 1}))(t)
	defer d.Close()
	board, software := []device.Device{device.Unchecked{Device: d}}, []device.Device{device.Golden{Core: core}}
	compare := func(got solver.Solution, options solver.Options) {
		t.Helper()
		if want := must(solver.Solve(t.Context(), got.Instance, software, options))(t); !slices.Equal(got.Tour, want.Tour) {
			t.Errorf("%s: got %v, want %v", got.Instance.Name, got.Tour, want.Tour)
		}
	}

	const count = 50 // two requests, of several datagrams each
	batch := func(yield func(*instance.Instance, error) bool) {
		for i := 0; i < count && yield(instance.Uniform(1+i%20, uint32(i)), nil); i++ {
		}
	}
	solved, options := 0, solver.Options{Effort: golden.Fast}
	for solution, err := range solver.SolveMany(t.Context(), batch, board, options) {
		if compare(must(solution, err)(t), options); len(solution.Tour) == 1+solved%20 {
			solved++
		}
	}
	if solved != count || min(network.Out.Lost, network.In.Lost) == 0 {
		t.Errorf("%d came back in order, with %d and %d datagrams lost", solved, network.Out.Lost, network.In.Lost)
	}

	options.TilePasses = 1
	compare(must(solver.Solve(t.Context(), instance.Uniform(34, 1), board, options))(t), options)
}
