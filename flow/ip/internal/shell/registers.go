package shell

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Magic tells the core from other devices, and MapVersion is the version of its register map.
const (
	Magic      = 'T'<<8 | 'S'
	MapVersion = 1
)

var octet, half = hdl.U(8), hdl.U(16)

func addIdentity(regs *regmap.Map, c protocol.Config) {
	id := regs.Register("id", "")
	id.Constant("map", octet, MapVersion, "The version of this map.")
	id.Constant("packets", octet, packet.BatchVersion, "The newest version of packets that the core reads.")
	id.Constant("magic", half, Magic, "The letters TS.")

	regs.Register("capacity", "").Constant("cities", word, c.Capacity, "The most cities in a request.")

	method := regs.Register("method", "With sizes, all that decides a tour.")
	method.Constant("revision", octet, int(c.Revision()), "Of the algorithm.")
	method.Constant("coord_bits", octet, c.CoordBits, "The width of X and of Y.")
	method.Constant("metric", octet, int(c.Metric), "The cost of a route, numbered as in a board's Identity.")
	method.Constant("refiner", octet, int(c.Refiner), "0 anneals, and 1 is the chain refiner.")

	sizes := regs.Register("sizes", "")
	sizes.Constant("window", half, c.Golden().Window, "The cities in a refinement window, or 0 without refiners.")
	sizes.Constant("clusters", half, c.Clusters, "The entries in the table of clusters.")

	units := regs.Register("units", "These decide only the speed.")
	units.Constant("lanes", octet, c.Lanes, "")
	units.Constant("engines", octet, c.Engines, "")
	units.Constant("refiners", octet, c.Refiners, "")
}

func addStatus(regs *regmap.Map, p progress, port dataPort) {
	status := regs.Register("status", "")
	status.Status("busy", p.isBusy, "A request has begun, and its response has not all left.")
	status.Status("solving", p.isSolving, "The request is whole, and its response has not begun.")
	status.Status("last", port.unread.Valid.And(port.unread.Data.Last), "The data port's next word ends its response.")
	status.At(8).Status("room", port.room.Extend(8), "The words that may be written to the data port.")
	status.Status("waiting", port.waiting.Extend(8), "The words that may be read from it.")
}

// addEvents returns whether an event is pending whose interrupt is enabled.
func addEvents(regs *regmap.Map, p progress) hdl.Signal {
	events := regs.Register("events", "")
	enables := regs.Register("enables", "The pin irq is high while an event and its bit here are both set.")
	event := func(name string, happens hdl.Signal, doc string) hdl.Signal {
		return events.Event(name, happens, doc).And(enables.Setting(name, hdl.Bit, 0, ""))
	}
	return event("answering", p.answers, "A response has begun.").Or(event("done", p.ends, "Its last word has left."))
}

func addCounters(m *hdl.Module, regs *regmap.Map, p progress) {
	count := func(name string, counts, clears hdl.Signal, doc string) {
		n := m.RegInit(name, word, 0)
		m.If(clears, func() { n.SetTo(0) }).ElseIf(m.Flag(name+"_counts", counts), func() { n.Set(n.Plus(1)) })
		regs.Register(name, doc).Status("count", n, "")
	}
	clears := m.Flag("counters_clear", p.begins)
	count("busy_cycles", p.isBusy, clears, "Of the present or the latest request. The counters wrap.")
	count("solving_cycles", p.isSolving, clears, "The same, without the time that its words took to come and go.")
	count("responses", p.ends, hdl.False, "Those that have left since the reset.")
}
