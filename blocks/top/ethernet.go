package top

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet/phy"
	"github.com/tourmaline-hdl/tourmaline/blocks/udplink"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
	"github.com/tourmaline-hdl/tourmaline/platform"
)

// The ports that take the place of the UART's.
const (
	RXClockPort   = platform.RXClockPort
	RXControlPort = platform.RXControlPort
	RXDataPort    = platform.RXDataPort
	RXErrorPort   = platform.RXErrorPort
	TXClockPort   = platform.TXClockPort
	TXControlPort = platform.TXControlPort
	TXDataPort    = platform.TXDataPort
	PHYResetPort  = platform.PHYResetPort
	ReferencePort = platform.ReferencePort
)

// The ports that only a simulated top has.
const (
	NetworkClockPort = platform.NetworkClockPort // in place of RGMII's PLL
	LeaseBeatPort    = "lease_beat"              // so that the lease can run by the wall's clock
	SendingPort      = "sending"                 // rises before a frame reaches the pins
	ClaimedPort      = "claimed"
	SolvingPort      = "solving"
)

// Network holds the parameters of an Ethernet port.
type Network struct {
	boards.PHY
	Family    boards.Family
	PLL       PLL  // nil if no clock has to be made
	Simulated bool // there are no delay lines, and ports stand in for the PLL
}

func configureNetwork(board boards.Board) (*Network, error) {
	n := &Network{PHY: board.PHY, Family: board.Family}
	var clocks []fpga.Clock
	switch {
	case n.Interface == boards.RGMII:
		delays := fpga.Delays{TXClockNS: n.TXDelayNS, RXDataNS: n.RXDelayNS, RXClockNS: n.RXClockDelayNS}
		others, err := families.OrFirst(n.Family).RGMII.Clocks(delays)
		if err != nil {
			return nil, err
		}
		clocks = append([]fpga.Clock{{MHz: fpga.RGMIIMHz}}, others...)
	case n.Reference.Site != "":
		clocks = []fpga.Clock{{MHz: fpga.MIIMHz}}
	default:
		return n, nil
	}
	var err error
	if n.PLL, err = findPLL(board, clocks...); err != nil {
		return nil, fmt.Errorf("for Ethernet, %w", err)
	}
	return n, nil
}

// build fills the system, whose domain is the core's, and joins it to the board's Ethernet port.
func (n *Network) build(t *platform.Top, m *hdl.Module, c Config, core hdl.Domain) lights {
	station, err := n.Station()
	if err != nil {
		m.Errorf("%v", err)
	}
	port, ok := phy.Attach(t, core)
	if !ok {
		return lights{hdl.False, hdl.False, hdl.False, hdl.False}
	}
	network := hdl.In(m, "network", port.Domain)

	timer := m.Reg("heartbeat_timer", hdl.U(c.HeartbeatLog2))
	timer.Set(parts.Gate(m.Reset().Not(), timer.Plus(1)))
	beat := cdc.Level(m, "heartbeat", network, timer.MSB())
	// The PHY is reset for half a heartbeat at power-on. The button spares it, since a link takes seconds to come up.
	phyRuns := m.Reg("phy_runs", hdl.Bit)
	phyRuns.Set(phyRuns.Or(timer.MSB()))
	port.Runs.Set(hdl.Out(m, "phy_is_running", phyRuns))

	in := udplink.Inputs{Heard: hdl.In(m, "heard", port.Heard), Pace: hdl.In(m, "pace", port.Pace)}
	if in.CoreBeat, in.LeaseBeat = beat, beat; n.Simulated {
		in.LeaseBeat = hdl.In(m, LeaseBeatPort, t.Input(LeaseBeatPort, hdl.Bit))
	}
	fromCore := hdl.NewStream(m, "from_core", udplink.WordShape)
	host := m.ChildIn(network, "network", "tourmaline_network")
	link := udplink.New(host, station, c.Description, hdl.In(host, "in", in), hdl.StreamIn(host, "from_core", fromCore))
	wire, status := hdl.Out(m, "wire", hdl.Out(host, "wire", link.Wire)), hdl.Out(host, "status", link.Status)
	hdl.Set(port.Wire, wire)

	const depth = 16
	requests := cdc.FIFO(m, "requests", network, m.Domain(), hdl.StreamOut(host, "to_core", link.ToCore), depth)
	hdl.Connect(fromCore, cdc.FIFO(m, "responses", m.Domain(), network, gatedCore(m, c, requests), depth))

	if n.Simulated {
		t.Output(SendingPort, wire.Valid)
		t.Output(ClaimedPort, hdl.Out(m, ClaimedPort, status.Claimed))
		t.Output(SolvingPort, hdl.Out(m, SolvingPort, status.Solving))
	}
	return lights{m.Reset().Not(), status.Claimed, status.Spoke, status.Solving}
}

func gatedCore(parent *hdl.Module, c Config, words hdl.Stream[udplink.Word]) hdl.Stream[udplink.Word] {
	m := parent.Child("gated", "tourmaline_gated_solver")
	responses := hdl.NewStream(m, "responses", udplink.WordShape.Beat)
	requests, coreReset, answers := udplink.Gate(m, hdl.StreamIn(m, "words", words), responses)
	hdl.Connect(responses, solver(m, c, coreReset, requests))
	return hdl.StreamOut(m, "answers", answers)
}
