package top

import (
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// Clock is a clock to be made from the oscillator.
type Clock struct {
	Name    string // of the generator's port
	MHz     float64
	Degrees int // how far it lags a clock of its frequency that has none, 0 to 359
}

// PLL is a vendor's PLL, which makes some clocks from a board's oscillator.
type PLL interface{ board() boards.Board }

type pllOf boards.Board

func (p *pllOf) board() boards.Board { return boards.Board(*p) }

// findPLL refuses clocks that the board cannot make, before anything is built.
func findPLL(board boards.Board, clocks ...fpga.Clock) (PLL, error) {
	if _, err := families.OrFirst(board.Family).PLL.Find(board.OscillatorMHz, clocks...); err != nil {
		return nil, err
	}
	return (*pllOf)(&board), nil
}
