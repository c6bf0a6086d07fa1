package platform

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// The ports of Ethernet.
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

	NetworkClockPort = "network_clk" // RGMII's 125 MHz, in a simulated top
)

// Ethernet is the pins of a PHY, with their clocks. Package blocks/ethernet/phy turns them into bytes.
type Ethernet struct {
	// Clock is the one to send by: 125 MHz for RGMII, and the PHY's own for MII.
	Clock hdl.Signal
	// From the PHY. RXError is hdl.False if the board has none.
	RXClock, RXControl, RXData, RXError hdl.Signal
	// Wires to be set. Only RGMII has a TXClock. The PHY is in reset until Runs is 1, which should be 10 ms at least.
	TXClock, TXControl, TXData, Runs hdl.Signal
	// For the delay lines of RGMII on the 7 series, and hdl.False elsewhere.
	Late, Calibration, Unlocked hdl.Signal
}

// Ethernet returns the board's Ethernet port. If the board has none, it records that and reports false.
func (t *Top) Ethernet() (Ethernet, bool) {
	if err := t.Board.ValidateEthernet(); err != nil {
		t.Errorf("%v", err)
		return Ethernet{}, false
	}
	p := t.Board.PHY
	all := []board.Pin{p.RXClock, p.RXControl, p.RXError, p.TXClock, p.TXControl, p.Reset, p.Reference}
	for _, pin := range slices.Concat(all, p.RXData[:], p.TXData[:]) {
		if pin.Site != "" && !t.claim("the Ethernet port", pin) {
			return Ethernet{}, false
		}
	}

	isRGMII := p.Interface == board.RGMII
	port := func(name string, clockMHz float64) fpga.Pin {
		return fpga.Pin{Port: name, Standard: p.Standard, ClockMHz: clockMHz}
	}
	sending := func(name string) fpga.Pin { return fpga.Pin{Port: name, Standard: p.Standard, Fast: isRGMII} }
	e := Ethernet{RXError: hdl.False, Late: hdl.False, Calibration: hdl.False, Unlocked: hdl.False}
	if isRGMII {
		e.RXClock, e.TXClock = t.input(port(RXClockPort, fpga.RGMIIMHz), p.RXClock), t.output(sending(TXClockPort), p.TXClock)
		t.clockRGMII(&e)
	} else {
		e.RXClock, e.Clock = t.input(port(RXClockPort, fpga.MIIMHz), p.RXClock), t.input(port(TXClockPort, fpga.MIIMHz), p.TXClock)
	}
	e.RXControl, e.RXData = t.input(port(RXControlPort, 0), p.RXControl), t.input(port(RXDataPort, 0), p.RXData[:]...)
	e.TXControl, e.TXData = t.output(sending(TXControlPort), p.TXControl), t.output(sending(TXDataPort), p.TXData[:]...)
	t.ethernet = &fpga.Ethernet{
		IsRGMII: isRGMII, RXClock: RXClockPort, TXClock: TXClockPort, PHYRXDelayNS: p.PHYRXDelayNS,
		Inputs: append(nibble(RXDataPort), RXControlPort), Outputs: append(nibble(TXDataPort), TXControlPort),
		HasStraps: !isRGMII,
	}

	if p.RXError.Site != "" {
		e.RXError, t.ethernet.Inputs = t.input(port(RXErrorPort, 0), p.RXError), append(t.ethernet.Inputs, RXErrorPort)
	}
	if p.Reset.ActiveLow = false; p.Reset.Site != "" { // it is low in reset, whatever the description says
		e.Runs = t.output(port(PHYResetPort, 0), p.Reset)
	} else {
		e.Runs = t.Wire("phy_runs", hdl.Bit)
	}
	if p.Reference.Site != "" {
		t.output(port(ReferencePort, 0), p.Reference).Set(t.referenceClock())
	}
	t.floatStraps(port("eth_col", 0), p.Collision)
	t.floatStraps(port("eth_crs", 0), p.Carrier)
	return e, true
}

func nibble(port string) (bits []string) {
	for i := range 4 {
		bits = append(bits, fmt.Sprintf("%s[%d]", port, i))
	}
	return bits
}

func (t *Top) clockRGMII(e *Ethernet) {
	p := t.Board.PHY
	delays := fpga.Delays{TXClockNS: p.TXDelayNS, RXDataNS: p.RXDelayNS, RXClockNS: p.RXClockDelayNS}
	others, err := t.family.RGMII.Clocks(delays)
	if err != nil {
		t.Errorf("%v", err)
	}
	if t.simulated {
		e.Clock = t.Input(NetworkClockPort, hdl.Bit)
		return
	}
	made, locked := t.makeClocks("network", slices.Insert(others, 0, fpga.Clock{Name: "gigabit", MHz: fpga.RGMIIMHz})...)
	made = append(made, hdl.False, hdl.False)
	e.Clock, e.Late, e.Calibration, e.Unlocked = made[0], made[1], made[2], locked.Not()
}

// referenceClock is for an MII PHY that has no crystal.
func (t *Top) referenceClock() hdl.Signal {
	if t.simulated {
		return hdl.False
	}
	made, _ := t.makeClocks("network", fpga.Clock{Name: "reference", MHz: fpga.MIIMHz})
	return made[0]
}

// floatStraps makes a pin an input that nothing reads. Left unused it would be pulled down, and a PHY reads its
// settings from such pins at reset.
func (t *Top) floatStraps(port fpga.Pin, pin board.Pin) {
	if pin.Site != "" && t.owners[pin.Site] == "" && pin.Site != t.Board.Pins.Reset.Site && !t.simulated {
		t.claim("the Ethernet port", pin)
		t.input(port, pin)
	}
}
