package tourmaline

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// GenerateOptions are the choices of [Generate], and their zero value works.
type GenerateOptions struct {
	Dir      string // build/BOARD if empty, or build/BOARD-core
	CoreOnly bool   // only the AXI4-Stream core, for use in another design

	Preset    boards.Preset     // balanced if empty
	Overrides []boards.Override // fix parameters of the core; the others give way
	ClockMHz  float64           // the board's if 0
	Baud      int               // the board's if 0

	Transport boards.Transport // the board's if empty, which is UART for all that are built in
	IP, MAC   string           // for Ethernet; the board's if empty
}

// Build is a build folder that has been written.
type Build struct {
	Dir    string
	Design boards.Design
	*flow.Project
}

// Generate sizes the accelerator to a board, and writes its Verilog, constraints and build scripts.
// The board is one of [boards.Names], or a description file.
func Generate(board string, options GenerateOptions) (Build, error) {
	design, err := size(board, options)
	if err != nil {
		return Build{}, InputError{err}
	}
	return GenerateDesign(design, options.Dir, options.CoreOnly)
}

func size(name string, options GenerateOptions) (boards.Design, error) {
	board, err := boards.Load(name)
	if err != nil {
		return boards.Design{}, err
	}
	board.CoreMHz, board.Baud = cmp.Or(options.ClockMHz, board.CoreMHz), cmp.Or(options.Baud, board.Baud)
	board.Transport = cmp.Or(options.Transport, board.Transport)
	board.PHY.IP, board.PHY.MAC = cmp.Or(options.IP, board.PHY.IP), cmp.Or(options.MAC, board.PHY.MAC)
	return board.Size(cmp.Or(options.Preset, boards.Balanced), options.Overrides...)
}

// GenerateDesign is [Generate] for a design that has been sized already.
func GenerateDesign(design boards.Design, dir string, coreOnly bool) (Build, error) {
	generate, usual := flow.Board, filepath.Join("build", design.Board.Name)
	if coreOnly {
		generate, usual = flow.Core, usual+"-core"
	}
	project, err := generate(design)
	if errors.As(err, new(hdl.Errors)) { // a fault in a block, not in the request
		return Build{}, err
	} else if err != nil {
		return Build{}, InputError{err}
	}

	build := Build{Dir: cmp.Or(dir, usual), Design: design, Project: project}
	if err := project.Write(build.Dir); errors.Is(err, flow.ErrForeignFile) {
		return Build{}, InputError{err}
	} else if err != nil {
		return Build{}, err
	}
	return build, nil
}
