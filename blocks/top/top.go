// Package top builds the whole design for a board: clock, reset, serial or Ethernet link, core and LEDs.
package top

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/link"
	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/platform"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// The Verilog modules. System is all of the top but its clocks, its reset and the pins of Ethernet.
const (
	Module       = platform.TopModule
	SystemModule = "tourmaline_system"
)

// The ports of the top.
const (
	ClockPort  = platform.ClockPort
	ButtonPort = platform.ResetPort
	RXPort     = platform.RXPort
	TXPort     = platform.TXPort
)

// LEDPort names the port of an LED. They show, in order: ready, busy, a damaged frame, solving.
// With Ethernet the third shows that the board has sent a frame.
func LEDPort(i int) string { return fmt.Sprint("led", i) }

// Config holds the parameters of a board top.
type Config struct {
	frame.Description
	ClocksPerBit int
	Pins         boards.Pins
	PLL          PLL      // nil if the oscillator clocks the core
	Network      *Network // nil for the serial link
}

// Configure works out the clock and the serial timing of a core on a board.
func Configure(board boards.Board, c protocol.Config) (Config, error) {
	if err := board.Validate(); err != nil {
		return Config{}, err
	}
	var pll PLL
	if board.CoreMHz != board.OscillatorMHz {
		var err error
		if pll, err = findPLL(board, fpga.Clock{MHz: board.CoreMHz}); err != nil {
			return Config{}, err
		}
	}
	const heartbeatsPerSecond = 10 // to 20, since the period is a power of two
	hertz := board.CoreMHz * 1e6
	config := Config{Pins: board.Pins, PLL: pll, Description: frame.Description{
		Core: c, ClockKHz: int(math.Round(hertz / 1e3)), HeartbeatLog2: int(math.Log2(hertz / heartbeatsPerSecond)),
	}}
	var err error
	if board.Transport == boards.Ethernet {
		config.Network, err = configureNetwork(board)
	} else {
		config.ClocksPerBit, err = clocksPerBit(board)
	}
	return config, err
}

func clocksPerBit(board boards.Board) (int, error) {
	exact := board.CoreMHz * 1e6 / float64(board.Baud)
	clocksPerBit := math.Round(exact)
	if clocksPerBit < uart.MinClocksPerBit {
		return 0, fmt.Errorf("%d baud is too fast for a %g MHz clock: a bit needs %d cycles", board.Baud, board.CoreMHz, uart.MinClocksPerBit)
	}
	if off := 100 * math.Abs(clocksPerBit/exact-1); off > 1 {
		return 0, fmt.Errorf("a %g MHz clock misses %d baud by %.1f%%, and 1%% is allowed", board.CoreMHz, board.Baud, off)
	}
	return int(clocksPerBit), board.Bridge.Makes(board.Baud)
}

// Project builds the board top around a core, ready to be written.
func Project(board boards.Board, core protocol.Config) (*platform.Project, error) {
	c, err := Configure(board, core)
	if err := cmp.Or(err, core.Validate()); err != nil {
		return nil, err
	}
	return platform.Build(board.Description(), c.fill)
}

// Design builds the board top. Without a PLL it can be simulated.
func Design(c Config) (*hdl.Design, error) {
	project, err := c.project()
	if err != nil {
		return nil, err
	}
	return project.Design, nil
}

// Verilog builds the board top and returns its files; see [platform.Project.Verilog].
func Verilog(c Config) ([]hdl.File, error) {
	project, err := c.project()
	if err != nil {
		return nil, err
	}
	return project.Verilog()
}

// project builds the top on as much of a board as the Config describes. Only a PLL needs the rest.
func (c Config) project() (*platform.Project, error) {
	if err := c.Core.Validate(); err != nil {
		return nil, err
	}
	network := cmp.Or(c.Network, new(Network))
	b, build := boards.Board{Family: network.Family, OscillatorMHz: 1}, platform.Simulated
	if pll := cmp.Or(c.PLL, network.PLL); pll != nil && !network.Simulated {
		b, build = pll.board(), platform.Build
	}
	if c.PLL == nil {
		b.CoreMHz = b.OscillatorMHz
	}
	if b.Pins, b.PHY = c.Pins, network.PHY; c.Network == nil && b.Pins.RX.Site == "" {
		b.Pins.RX.Site, b.Pins.TX.Site = "RX0", "TX0"
	}
	return build(b.Description(), c.fill)
}

// IsUnguarded reports whether a board top never uses a word that is read as it is written. Only refiners do.
func IsUnguarded(core protocol.Config) bool { return core.Refiners == 0 }

type lights [boards.MaxLEDs]hdl.Signal

func (c Config) fill(t *platform.Top) {
	t.NoDSP, t.Compact, t.Unguarded = c.Core.NoDSP, true, IsUnguarded(c.Core)
	domain := t.Clock("core", t.Board.CoreMHz)
	system := t.ChildIn(domain, "system", SystemModule)
	var lit lights
	if c.Network != nil {
		lit = c.Network.build(t, system, c, domain)
	} else {
		lit = buildSerial(t, system, c)
	}
	for i := range min(len(c.Pins.LEDs), len(lit)) {
		t.LED(i).Set(hdl.Out(system, LEDPort(i), lit[i]))
	}
}

// buildSerial fills the system, and joins it to the board's UART.
func buildSerial(t *platform.Top, m *hdl.Module, c Config) lights {
	rx, tx := t.UART()
	responses := hdl.NewStream(m, "responses", core.Beat{Data: hdl.Shape(hdl.U(32)), Last: hdl.Shape(hdl.Bit)})
	l := link.New(m, c.Description, c.ClocksPerBit, m.Reset(), hdl.In(m, "rx", rx), responses)
	hdl.Connect(responses, solver(m, c, l.CoreReset, l.Requests))
	tx.Set(hdl.Out(m, "tx", l.TX))
	return lights{m.Reset().Not(), l.Status.Busy, l.Status.Damaged, l.Status.Solving}
}

// solver is the core, under a reset of its own.
func solver(parent *hdl.Module, c Config, reset hdl.Signal, requests hdl.Stream[core.Beat]) hdl.Stream[core.Beat] {
	m := parent.Child("solver", "tourmaline_solver")
	m.ResetBy(reset)
	return hdl.StreamOut(m, "responses", core.New(m, c.Core, hdl.StreamIn(m, "requests", requests)))
}
