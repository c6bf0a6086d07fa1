package top

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var refiners = []golden.Refiner{golden.Chain, golden.Anneal}

func quiet(t *testing.T, design *hdl.Design, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	simtest.NoWarnings(t, design)
}

// eachLink runs a test on every board, with each transport that it has.
func eachLink(t *testing.T, test func(*testing.T, boards.Board)) {
	for _, name := range boards.Names() {
		board, err := boards.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		transports := []boards.Transport{boards.UART}
		if board.PHY.Interface != "" {
			transports = append(transports, boards.Ethernet)
		}
		for _, board.Transport = range transports {
			t.Run(fmt.Sprint(name, "/", board.Transport), func(t *testing.T) { test(t, board) })
		}
	}
}

func checkTop(t *testing.T, board boards.Board, c protocol.Config) {
	t.Helper()
	config, err := Configure(board, c)
	if err != nil {
		t.Fatal(err)
	}
	design, err := Design(config)
	quiet(t, design, err)
}

func TestNoBoardHasWarnings(t *testing.T) {
	eachLink(t, func(t *testing.T, board boards.Board) {
		c := tiny
		c.Engines, c.Refiners, c.Window = 1, 1, 64
		for _, c.Refiner = range refiners {
			checkTop(t, board, c)
		}
	})
}

func TestNoCoreHasWarnings(t *testing.T) {
	for i, metric := range []golden.Metric{golden.Manhattan, golden.Octile, golden.Euclidean, golden.SquaredEuclidean, golden.TwoSegment} {
		for _, refiner := range refiners {
			design, err := core.Design(protocol.Config{
				Capacity: 16 << (3 * i), CoordBits: 8 + 2*i, Metric: metric, Lanes: 1 + i, Engines: i % 3, Clusters: 8 << (2 * i),
				Refiners: (i + 1) % 3, Refiner: refiner, Window: 64 << i, PackedPool: i%2 == 1, NoDSP: i == 2,
			})
			quiet(t, design, err)
		}
	}
}
