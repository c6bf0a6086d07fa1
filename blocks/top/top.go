// Package top builds the whole design for a board: clock, reset, serial or Ethernet link, core and LEDs.
package top

import (
	"fmt"
	"math"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/link"
	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// The Verilog modules. System is all of the top but its clock generator.
const (
	Module       = "tourmaline_top"
	SystemModule = "tourmaline_system"
)

// coreClockGenerator is the instance that makes the core's clock.
const coreClockGenerator = "clock"

// The ports of the top.
const (
	ClockPort  = "clk"
	ButtonPort = "reset_button"
	RXPort     = "uart_rx"
	TXPort     = "uart_tx"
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
		if pll, err = findPLL(board, Clock{Name: "core_clock", MHz: board.CoreMHz}); err != nil {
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

// Design builds the board top. Without a PLL it can be simulated.
func Design(c Config) (*hdl.Design, error) {
	if err := c.Core.Validate(); err != nil {
		return nil, err
	}
	m := hdl.NewModule(Module)
	running := hdl.True
	if button := c.Pins.Reset; button.Site != "" {
		running = level(button, m.Input(ButtonPort, hdl.Bit)).Not()
	}
	system := m.Child("system", SystemModule)
	if c.PLL != nil {
		clocks, locked := clockGenerator(m, coreClockGenerator, c.PLL)
		system.ClockedBy(clocks[0], hdl.False)
		running = running.And(locked)
	}

	resetUnless := func(running hdl.Signal) hdl.Signal {
		return synchronousReset(system, hdl.In(system, "running", running))
	}
	var lights [boards.MaxLEDs]hdl.Signal
	if c.Network != nil {
		pins, locked := c.Network.declare(m)
		lights = c.Network.build(m, system, c, resetUnless(running.And(locked)), pins)
	} else {
		lights = buildSerial(m, system, c, resetUnless(running))
	}
	for i, pin := range c.Pins.LEDs {
		m.Output(LEDPort(i), level(pin, hdl.Out(system, LEDPort(i), lights[i])))
	}
	return hdl.Elaborate(m)
}

// level converts between a pin's voltage and its meaning.
func level(pin boards.Pin, s hdl.Signal) hdl.Signal {
	if pin.ActiveLow {
		return s.Not()
	}
	return s
}

// buildSerial fills the system, and gives the top its UART. It returns the lights.
func buildSerial(top, m *hdl.Module, c Config, reset hdl.Signal) [boards.MaxLEDs]hdl.Signal {
	responses := hdl.NewStream(m, "responses", core.Beat{Data: hdl.Shape(hdl.U(32)), Last: hdl.Shape(hdl.Bit)})
	l := link.New(m, c.Description, c.ClocksPerBit, reset, hdl.In(m, "rx", top.Input(RXPort, hdl.Bit)), responses)
	hdl.Connect(responses, solver(m, c, l.CoreReset, l.Requests))
	top.Output(TXPort, hdl.Out(m, "tx", l.TX))
	return [...]hdl.Signal{reset.Not(), l.Status.Busy, l.Status.Damaged, l.Status.Solving}
}

// solver is the core, under a reset of its own.
func solver(parent *hdl.Module, c Config, reset hdl.Signal, requests hdl.Stream[core.Beat]) hdl.Stream[core.Beat] {
	m := parent.Child("solver", "tourmaline_solver")
	m.ResetBy(reset)
	return hdl.StreamOut(m, "responses", core.New(m, c.Core, hdl.StreamIn(m, "requests", requests)))
}

// synchronousReset is set at power-on and while the asynchronous running is clear, and for 16 cycles after.
func synchronousReset(m *hdl.Module, running hdl.Signal) hdl.Signal {
	count := m.Reg("reset_count", hdl.U(5))
	m.If(uart.Synchronise(m, "may_run", running).Not(), func() { count.SetTo(0) }).
		ElseIf(count.MSB().Not(), func() { count.Set(count.Plus(1)) })
	return hdl.Name(m, "reset", count.MSB().Not())
}

// Verilog builds the board top and returns its files.
//
// Neither Verilator nor Icarus knows a vendor's PLL, so for them the clock generator's file has a second
// definition that passes the oscillator through.
func Verilog(c Config) ([]hdl.File, error) {
	design, err := Design(c)
	if err != nil {
		return nil, err
	}
	files := append(primitiveModels(design), design.Verilog()...)
	if c.PLL != nil {
		err = addBypass(files, coreClockGenerator, c.PLL)
	}
	if err == nil && c.Network != nil && c.Network.PLL != nil {
		err = addBypass(files, networkClockGenerator, c.Network.PLL)
	}
	return files, err
}
