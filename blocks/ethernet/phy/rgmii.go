package phy

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// RGMIIMHz is the clock of an RGMII adapter, whatever the speed.
const RGMIIMHz = 125

// periods are the lengths of the PHY's clocks in the adapter's cycles, at 1000, 100 and 10 Mbit/s.
var periods = []int{1, 5, 50}

// speed has a bit for each of the periods, and one is set.
type speed []hdl.Signal

func (s speed) isGigabit() hdl.Signal { return s[0] }

// choose returns what f gives for the period.
func (s speed) choose(f func(period int) hdl.Signal) hdl.Signal {
	var values []hdl.Signal
	for _, period := range periods {
		values = append(values, f(period))
	}
	return hdl.OneHot(s, values)
}

// RGMII adapts 10, 100 and 1000 Mbit/s. The parent's clock must be RGMIIMHz from the board's own oscillator.
func RGMII(parent *hdl.Module, skew Skew, pins RX, wire hdl.Flow[hdl.Signal]) Port {
	m := parent.Child("phy", "ethernet_rgmii")
	skew.Clocks, wire = hdl.In(m, "clocks", skew.Clocks), hdl.In(m, "wire", wire)

	// At each rising edge come the low nibble and "valid", and at each falling one the high nibble and "valid xor error".
	clock, at := skew.receive(m, hdl.In(m, "rx_clock", pins.Clock), hdl.Cat(hdl.In(m, "rx_control", pins.Control), hdl.In(m, "rx_data", pins.Data)))
	rx := cdc.Reset(m, "rx_reset", m.Domain(), clock)
	samples := cross(m, rx, ethernet.Symbol{Data: hdl.Cat(at.Fall.Low(4), at.Rise.Low(4)), Carrier: at.Rise.MSB(), Error: at.Rise.MSB().Xor(at.Fall.MSB())})
	s := measure(m, rx)
	heard := parts.Register(m, "heard", hdl.Mux(s.isGigabit(), samples, pairUp(m, samples)))

	pace, txClock, isHigh := s.divide(m)
	low, high := wire.Data.Low(4), wire.Data.High(4)
	halves := hdl.Next(m, "tx_halves", ddr.Pair{
		Rise: hdl.Cat(wire.Valid, hdl.Mux(isHigh, high, low)),
		Fall: hdl.Cat(wire.Valid, hdl.Mux(isHigh.Or(s.isGigabit()), high, low)),
	})
	out := ddr.Out(m, "tx_pins", skew.Family, m.Clock(), halves)
	return hdl.Out(m, "port", Port{heard, pace, TX{skew.sendClock(m, hdl.Next(m, "tx_clock_halves", txClock)), out.MSB(), out.Low(4)}})
}

// measure finds the speed from the PHY's clock, since not every PHY reports it between frames.
func measure(m *hdl.Module, rx hdl.Domain) speed {
	const divisor = 8
	c := m.ChildIn(rx, "rx_divider", "ethernet_clock_divider")
	count := c.Reg("count", parts.Index(divisor))
	count.Set(count.Plus(1))
	slow := cdc.Level(m, "rx_divided", m.Domain(), hdl.Out(c, "divided", count.MSB()))
	rose := m.Flag("rx_rose", slow.AndNot(hdl.Next(m, "rx_was", slow)))

	// A period of the divided clock is 8, 40 or 400 cycles.
	cycles := m.Reg("rx_period", hdl.U(8))
	m.If(rose, func() { cycles.SetTo(0) }).ElseIf(cycles.MSB().Not(), func() { cycles.Set(cycles.Plus(1)) })
	isFast, isSlow := cycles.Below(16), cycles.MSB()
	return hdl.Hold(m, "speed", rose, speed{isFast, isFast.Or(isSlow).Not(), isSlow})
}

// divide makes the PHY's TX clock in half cycles, and says which nibble goes with it. Below a gigabit, the clock is
// high in the middle of its nibble.
func (s speed) divide(m *hdl.Module) (pace hdl.Signal, clock ddr.Pair, isHighNibble hdl.Signal) {
	phase, isHigh := m.Reg("tx_phase", parts.Index(periods[len(periods)-1])), m.Reg("tx_is_high", hdl.Bit)
	wraps := hdl.Name(m, "tx_wraps", s.choose(func(period int) hdl.Signal { return phase.AtLeast(period - 1) }))
	phase.Set(parts.Gate(wraps.Not(), phase.Plus(1)))
	isHigh.Set(isHigh.Xor(wraps).AndNot(s.isGigabit()))

	highFor := func(cycles func(period int) int) hdl.Signal {
		return s.choose(func(period int) hdl.Signal {
			return phase.AtLeast(period / 4).And(phase.Below(period/4 + cycles(period)))
		})
	}
	clock = ddr.Pair{Rise: highFor(func(period int) int { return (period + 1) / 2 }), Fall: highFor(func(period int) int { return period / 2 })}
	return hdl.Next(m, "pace", s.isGigabit().Or(wraps.And(isHigh))), hdl.Next(m, "tx_clock", clock), hdl.Next(m, "tx_high_nibble", isHigh)
}
