package top

import (
	"fmt"
	"math"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet/phy"
	"github.com/tourmaline-hdl/tourmaline/blocks/udplink"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// The ports that take the place of the UART's.
const (
	RXClockPort   = "eth_rx_clk"
	RXControlPort = "eth_rx_ctl"
	RXDataPort    = "eth_rxd"
	RXErrorPort   = "eth_rx_er"
	TXClockPort   = "eth_tx_clk"
	TXControlPort = "eth_tx_ctl"
	TXDataPort    = "eth_txd"
	PHYResetPort  = "eth_reset_n"
	ReferencePort = "eth_ref_clk"
)

// The ports that only a simulated top has.
const (
	NetworkClockPort = "network_clk" // in place of RGMII's PLL
	LeaseBeatPort    = "lease_beat"  // so that the lease can run by the wall's clock
	SendingPort      = "sending"     // rises before a frame reaches the pins
	ClaimedPort      = "claimed"
	SolvingPort      = "solving"
)

// networkClockGenerator is the instance that makes the clocks of the Ethernet port.
const networkClockGenerator = "network_clock"

// Network holds the parameters of an Ethernet port.
type Network struct {
	boards.PHY
	Family    boards.Family
	PLL       PLL  // nil if no clock has to be made
	Simulated bool // there are no delay lines, and ports stand in for the PLL
}

func configureNetwork(board boards.Board) (*Network, error) {
	n := &Network{PHY: board.PHY, Family: board.Family}
	var clocks []Clock
	switch {
	case n.Interface == boards.RGMII && n.Family == boards.Series7:
		degrees := int(math.Round(n.TXDelayNS * phy.RGMIIMHz * 360 / 1e3))
		clocks = []Clock{{"gigabit", phy.RGMIIMHz, 0}, {"gigabit_late", phy.RGMIIMHz, degrees}, {"calibration", phy.CalibrationMHz, 0}}
		if degrees%45 != 0 {
			return nil, fmt.Errorf("on a 7-series part ethernet.tx_delay_ns must be 0, 1 or 2, not %g", n.TXDelayNS)
		}
	case n.Interface == boards.RGMII:
		clocks = []Clock{{"gigabit", phy.RGMIIMHz, 0}}
	case n.Reference.Site != "":
		clocks = []Clock{{"reference", 25, 0}}
	default:
		return n, nil
	}
	var err error
	if n.PLL, err = findPLL(board, clocks...); err != nil {
		return nil, fmt.Errorf("for Ethernet, %w", err)
	}
	return n, nil
}

// networkPins is the top's side of the port.
type networkPins struct {
	phy.RX
	Clock     hdl.Signal // of the link
	Clocks    phy.Clocks
	LeaseBeat hdl.Signal // only in simulation
}

// declare makes the top's inputs and the port's clocks.
func (n *Network) declare(m *hdl.Module) (pins networkPins, locked hdl.Signal) {
	optional := func(port string, exists bool) hdl.Signal {
		if exists {
			return m.Input(port, hdl.Bit)
		}
		return hdl.False
	}
	pins.RX = phy.RX{
		Clock: m.Input(RXClockPort, hdl.Bit), Control: m.Input(RXControlPort, hdl.Bit), Data: m.Input(RXDataPort, hdl.U(4)),
		Error: optional(RXErrorPort, n.RXError.Site != ""),
	}
	pins.LeaseBeat = optional(LeaseBeatPort, n.Simulated)

	made, locked := []hdl.Signal{optional(NetworkClockPort, n.Simulated && n.Interface == boards.RGMII)}, hdl.True
	if n.PLL != nil && !n.Simulated {
		made, locked = clockGenerator(m, networkClockGenerator, n.PLL)
	}
	made = append(made, hdl.False, hdl.False)
	pins.Clock, pins.Clocks = made[0], phy.Clocks{Late: made[1], Calibration: made[2], Unlocked: locked.Not()}
	if n.Interface == boards.MII {
		pins.Clock = m.Input(TXClockPort, hdl.Bit)
	}
	if n.Reference.Site != "" {
		m.Output(ReferencePort, made[0])
	}
	return pins, locked
}

// build fills the system, whose clock is the core's, and gives the top its outputs. It returns the lights.
func (n *Network) build(top, m *hdl.Module, c Config, reset hdl.Signal, pins networkPins) [boards.MaxLEDs]hdl.Signal {
	station, err := n.Station()
	if err != nil {
		m.Errorf("%v", err)
	}
	pins = hdl.In(m, "pins", pins)
	coreDomain := hdl.Domain{Clock: m.Clock(), Reset: reset}
	network := cdc.Reset(m, "network_reset", coreDomain, pins.Clock)

	timer := m.Reg("heartbeat_timer", hdl.U(c.HeartbeatLog2))
	timer.Set(parts.Gate(reset.Not(), timer.Plus(1)))
	beat := cdc.Level(m, "heartbeat", network, timer.MSB())
	// The PHY is reset for half a heartbeat at power-on. The button spares it, since a link takes seconds to come up.
	phyRuns := m.Reg("phy_runs", hdl.Bit)
	phyRuns.Set(phyRuns.Or(timer.MSB()))

	fromCore := hdl.NewStream(m, "from_core", udplink.WordShape)
	port := m.ChildIn(network, "network", "tourmaline_network")
	link, tx := n.buildPort(port, c, station, hdl.In(port, "pins", pins), hdl.In(port, "beat", beat), hdl.StreamIn(port, "from_core", fromCore))
	sending, status := hdl.Out(port, "sending", link.Wire.Valid), hdl.Out(port, "status", link.Status)

	const depth = 16
	requests := cdc.FIFO(m, "requests", network, coreDomain, hdl.StreamOut(port, "to_core", link.ToCore), depth)
	hdl.Connect(fromCore, cdc.FIFO(m, "responses", coreDomain, network, gatedCore(m, c, reset, requests), depth))

	output := func(port string, exists bool, value hdl.Signal) {
		if exists {
			top.Output(port, hdl.Out(m, port, value))
		}
	}
	tx = hdl.Out(port, "tx", tx)
	output(TXClockPort, n.Interface == boards.RGMII, tx.Clock)
	output(TXControlPort, true, tx.Control)
	output(TXDataPort, true, tx.Data)
	output(PHYResetPort, n.Reset.Site != "", phyRuns)
	output(SendingPort, n.Simulated, sending)
	output(ClaimedPort, n.Simulated, status.Claimed)
	output(SolvingPort, n.Simulated, status.Solving)
	return [...]hdl.Signal{reset.Not(), status.Claimed, status.Spoke, status.Solving}
}

// buildPort is all that runs on the network's clock.
func (n *Network) buildPort(m *hdl.Module, c Config, station datagram.Station, pins networkPins, beat hdl.Signal,
	fromCore hdl.Stream[udplink.Word]) (udplink.Link, phy.TX) {
	wire := hdl.WireLike(m, "wire", parts.When(hdl.Shape(hdl.Bit), hdl.Shape(hdl.U(8))))
	var port phy.Port
	if n.Interface == boards.RGMII {
		skew := phy.Skew{Family: ddr.Family(n.Family), Ideal: n.Simulated, TXDelayNS: n.TXDelayNS, RXDelayNS: n.RXDelayNS, Clocks: pins.Clocks}
		port = phy.RGMII(m, skew, pins.RX, wire)
	} else {
		port = phy.MII(m, pins.RX, wire)
	}
	in := udplink.Inputs{Heard: port.Heard, Pace: port.Pace, CoreBeat: beat, LeaseBeat: beat}
	if n.Simulated {
		in.LeaseBeat = pins.LeaseBeat
	}
	link := udplink.New(m, station, c.Description, in, fromCore)
	hdl.Set(wire, link.Wire)
	return link, port.Pins
}

func gatedCore(parent *hdl.Module, c Config, reset hdl.Signal, words hdl.Stream[udplink.Word]) hdl.Stream[udplink.Word] {
	m := parent.Child("gated", "tourmaline_gated_solver")
	m.ResetBy(reset)
	responses := hdl.NewStream(m, "responses", udplink.WordShape.Beat)
	requests, coreReset, answers := udplink.Gate(m, hdl.StreamIn(m, "words", words), responses)
	hdl.Connect(responses, solver(m, c, coreReset, requests))
	return hdl.StreamOut(m, "answers", answers)
}

// primitiveModels returns a file for each primitive that brings a model. Only simulators see what is in it.
func primitiveModels(design *hdl.Design) (models []hdl.File) {
	stubs := design.Stubs()
	for _, file := range design.SimulationVerilog() {
		if slices.ContainsFunc(stubs, func(stub hdl.File) bool { return stub.Name == file.Name }) {
			models = append(models, hdl.File{Name: file.Name, Text: fmt.Sprintf(onlyInSimulators, file.Text)})
		}
	}
	return models
}

const onlyInSimulators = "`ifdef VERILATOR\n`define TOURMALINE_MODELS\n`elsif __ICARUS__\n`define TOURMALINE_MODELS\n`endif\n\n" +
	"`ifdef TOURMALINE_MODELS\n%s`endif\n"
