package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// newCounters returns the words that end a response: the cycles of each phase, their total, and the refiners' share.
func (c *core) newCounters(begins, ends, samplesWork hdl.Signal) []hdl.Signal {
	m := c.m
	clears := m.Flag("counters_clear", begins)
	count := func(name string, counts hdl.Signal) hdl.Signal {
		if !counts.Exists() {
			return hdl.Const(word, 0)
		}
		cycles, isCounted := m.Reg(name+"_cycles", word), m.Flag(name+"_counts", counts)
		m.If(clears, func() { cycles.SetTo(0) }).ElseIf(isCounted, func() { cycles.Set(cycles.Plus(1)) })
		return cycles
	}
	var counters []hdl.Signal
	for phase := range packet.PhaseCount {
		counters = append(counters, count(phase.String(), c.phases[phase]))
	}
	return append(counters, count("total", parts.Sticky(m, "request_is_open", begins, ends)), count("busy", samplesWork))
}
