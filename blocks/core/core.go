// Package core joins the blocks into the whole solver, behind two AXI4-Stream ports.
//
//	request → directory of jobs → the job in hand
//	   ↓                                ↓
//	  pool ⇄ top unit, farm of subtree engines ⇄ cluster table
//	   ↓   ⇄ farm of refiners ⇄ ─────────────────────┘
//	response
//
// A request is loaded whole, and its jobs lie side by side in the pool. Each in turn gets its first tour from the top
// unit and the engines, and has its windows handed to the refiners, which work on while the next job is built. The
// further passes go round the jobs likewise. Then one response answers them all.
package core

import (
	"errors"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/refinement"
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
	if err := validate(config); err != nil {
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
// A reset abandons the request in hand.
func New(parent *hdl.Module, config protocol.Config, requests hdl.Stream[Beat]) hdl.Stream[Beat] {
	if err := validate(config); err != nil {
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

func validate(config protocol.Config) error {
	if config.Legacy {
		return errors.New("a legacy core can be driven and checked, but only its own release generates it")
	}
	return config.Validate()
}

// core is what the units share.
type core struct {
	protocol.Config
	kind  refinement.Kind
	m     *hdl.Module
	job   job
	pool  memory[grid.Point]
	table table
	tour  tour
	// mayWrite paces those who write to the pool.
	mayWrite hdl.Signal
	// phases says, for each that the core has, whether this cycle is counted for it.
	phases map[packet.Phase]hdl.Signal
}

func build(m *hdl.Module, config protocol.Config, in axis, outReady hdl.Signal) (inReady hdl.Signal, out axis) {
	c := &core{Config: config, kind: refinement.Of(config.Refiner, config.Revision()), m: m}
	c.phases = map[packet.Phase]hdl.Signal{}
	requests := hdl.StreamOf(m, "request", in.Tvalid, Beat{in.Tdata, in.Tlast})

	m.Section("The pool and the cluster table")
	newPool := banks[grid.Point](config, config.Capacity)
	if config.PackedPool {
		newPool = pool.Packed[grid.Point]
	}
	c.pool = newMemory(m, "pool", config.Capacity, grid.PointShape(config.CoordBits), newPool)
	c.mayWrite = parts.Every(m, "write_pace", c.pool.WriteInterval)
	c.table = c.newTable()

	m.Section("The job in hand, and its tour")
	c.job = c.newJob()
	c.tour = c.newTour()

	responses := c.serve(requests)
	responses.Ready.Set(outReady)
	return requests.Ready, axisOf(responses)
}

func (c *core) distance() distance.Unit {
	return distance.Unit{Metric: c.Metric, NoDSP: c.NoDSP}
}
