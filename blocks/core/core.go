// Package core joins the blocks into the whole solver, behind two AXI4-Stream ports.
//
//	request → pool ⇄ top recursion unit ⇄ cluster table
//	            ⇅                              ⇅
//	   subtree engines, refinement engines ────┘
//	            ↓
//	         response
//
// One phase at a time has the pool and the table. Within a phase, all its engines work at once.
package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Top is the name of the module that Design builds.
const Top = "tourmaline_core"

// Beat is one word of a request or of a response; see package packet.
type Beat struct {
	Data hdl.Signal // 32 bits
	Last hdl.Signal
}

var word = hdl.U(32)

// Design returns a core on its own, with the ports s_axis_* and m_axis_*.
func Design(config protocol.Config) (*hdl.Design, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	m := hdl.NewModule(Top)
	in := hdl.InputLike(m, "s_axis", axis{hdl.Shape(hdl.Bit), hdl.Shape(word), hdl.Shape(hdl.Bit)})
	ready, out := build(m, config, in, m.Input("m_axis_tready", hdl.Bit))
	m.Output("s_axis_tready", ready)
	hdl.Output(m, "m_axis", out)
	return hdl.Elaborate(m)
}

// New adds to a module the core that Design returns. It takes a stream of requests and returns the stream of responses.
// A reset abandons the job in hand.
func New(parent *hdl.Module, config protocol.Config, requests hdl.Stream[Beat]) hdl.Stream[Beat] {
	if err := config.Validate(); err != nil {
		parent.Errorf("%v", err)
		return requests
	}
	m := parent.Child("core", Top)
	responses := hdl.NewStream(parent, "response", requests.Data)
	in := hdl.In(m, "s_axis", axisOf(requests))
	ready, out := build(m, config, in, hdl.In(m, "m_axis_tready", responses.Ready))
	requests.Ready.Set(hdl.Out(m, "s_axis_tready", ready))
	hdl.Set(axisOf(responses), hdl.Out(m, "m_axis", out))
	return responses
}

// axis is the forward half of a stream, under AXI4-Stream's names.
type axis struct{ Tvalid, Tdata, Tlast hdl.Signal }

func axisOf(s hdl.Stream[Beat]) axis { return axis{s.Valid, s.Data.Data, s.Data.Last} }

// core is what the phases share.
type core struct {
	protocol.Config
	m     *hdl.Module
	job   job
	pool  memory[grid.Point]
	table table
	// mayWrite paces the phases that write to the pool.
	mayWrite hdl.Signal
}

func build(m *hdl.Module, config protocol.Config, in axis, outReady hdl.Signal) (inReady hdl.Signal, out axis) {
	c := &core{Config: config, m: m}
	requests := hdl.StreamOf(m, "request", in.Tvalid, Beat{in.Tdata, in.Tlast})
	m.Section("The pool and the cluster table")
	newPool := pool.Banked[grid.Point]
	if config.PackedPool {
		newPool = pool.Packed[grid.Point]
	}
	c.pool = newMemory(m, "pool", config.Capacity, grid.PointShape(config.CoordBits), newPool)
	c.mayWrite = parts.Every(m, "write_pace", c.pool.WriteInterval)
	c.table = c.newTable()

	fsm := m.FSM("phase")
	loading, planting, deciding := fsm.State("loading"), fsm.State("planting"), fsm.State("deciding")
	splitting, refiningLevel := fsm.State("splitting"), fsm.State("refining_level")
	solving, refiningCities, unloading := fsm.State("solving"), fsm.State("refining_cities"), fsm.State("unloading")
	visit, refine, unload := parts.Strobe(m, "visit"), parts.Strobe(m, "refine"), parts.Strobe(m, "unload")
	enter := func(phase *hdl.State, start hdl.Signal) func() {
		return func() {
			start.Set(hdl.True)
			phase.Go()
		}
	}

	answered := m.Wire("answered", hdl.Bit)
	m.Section("Load a request")
	loaded, receiving := c.load(requests, answered)
	m.Section("Split the levels, and solve the subtrees")
	visited := c.recurse(visit, planting.Active(), splitting.Active())
	phases := map[packet.Phase]hdl.Signal{
		packet.Load: receiving, packet.SplitLevels: splitting.Active(), packet.SolveSubtrees: solving.Active(), packet.Unload: unloading.Active(),
	}
	refined := hdl.False
	if config.Refiners > 0 {
		m.Section("Refine, window by window")
		refined = c.refine(refine, refiningLevel.Active())
		phases[packet.RefineLevels], phases[packet.RefineCities] = refiningLevel.Active(), refiningCities.Active()
	}
	m.Section("Send the response")
	responses := c.unload(unload, answered, phases)

	m.Section("The order of the phases")
	loading.Do(func() {
		m.If(loaded, func() { m.If(c.job.status.Is(int(packet.Solved)), planting.Go).Else(enter(unloading, unload)) })
	})
	planting.Do(deciding.Go)
	deciding.Do(func() {
		m.If(c.table.isSettled, func() {
			hasRoom := c.table.length.Below(config.Clusters/golden.Ways + 1)
			m.If(hasRoom.And(c.table.hasLarge), enter(splitting, visit)).Else(enter(solving, visit))
		})
	})
	m.If(visited, func() {
		splitting.Do(func() { m.If(c.job.refines, enter(refiningLevel, refine)).Else(deciding.Go) })
		solving.Do(func() { m.If(c.job.refines, enter(refiningCities, refine)).Else(enter(unloading, unload)) })
	})
	m.If(refined, func() { m.If(refiningLevel.Active(), deciding.Go).Else(enter(unloading, unload)) })
	m.If(answered, loading.Go)
	responses.Ready.Set(outReady)
	return requests.Ready, axisOf(responses)
}

func (c *core) distance() distance.Unit {
	return distance.Unit{Metric: c.Metric, NoDSP: c.NoDSP}
}

// memory is a pool of words with lines on which the phases ask for access.
type memory[T any] struct {
	pool.Access[T]
	pool.Timing
	Data hdl.Flow[T]
}

func newMemory[T any](m *hdl.Module, name string, words int, shape T,
	build func(*hdl.Module, string, int, pool.Access[T]) (hdl.Flow[T], pool.Timing)) (mem memory[T]) {
	address := hdl.Shape(parts.Index(words))
	mem.Read = parts.Line(m, name+"_read", address)
	mem.Write = parts.Line(m, name+"_write", pool.Store[T]{Address: address, Word: shape})
	mem.AssertApart(m)
	mem.Data, mem.Timing = build(m, name, words, mem.Access)
	return mem
}

func (mem memory[T]) read(address hdl.Signal) { parts.Send(mem.Read, address) }

func (mem memory[T]) write(address hdl.Signal, word T) {
	parts.Send(mem.Write, pool.Store[T]{Address: address, Word: word})
}
