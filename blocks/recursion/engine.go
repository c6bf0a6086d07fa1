package recursion

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// EngineIn drives a subtree engine.
type EngineIn struct {
	Access   pool.Access[grid.Point] // to its memory, while it is idle
	Task     hdl.Flow[Task]
	Settings Settings
}

// EngineOut is what a subtree engine does.
type EngineOut struct {
	City   hdl.Flow[grid.Point] // answers to the reads from outside
	Done   hdl.Signal
	Report hdl.Flow[grid.Cluster] // of a task that splits once or keeps its cluster
}

// Engine adds a unit with a memory of its own, and also returns the latency of a read. Config.Memory is not used.
func Engine(parent *hdl.Module, name string, c Config, in EngineIn) (EngineOut, int) {
	out := parts.Block(parent, name, "subtree_engine", in, func(m *hdl.Module, in EngineIn) EngineOut {
		access := hdl.WireLike(m, "access", in.Access)
		access.AssertApart(m)
		var city hdl.Flow[grid.Point]
		city, c.Memory = pool.Banked(m, "memory", c.Capacity, access)

		noCentroids := hdl.Zero(parts.When(hdl.False, grid.Tagged{Index: hdl.Shape(hdl.U(3)), Point: city.Data}))
		unit := New(m, "unit", c, In{Task: in.Task, Settings: in.Settings, Given: noCentroids, City: city})
		hdl.Set(access.Read, parts.Either(in.Access.Read, unit.Access.Read))
		hdl.Set(access.Write, parts.Either(in.Access.Write, unit.Access.Write))
		isAnswer := parts.Later(m, "asked", in.Access.Read.Valid, c.Memory.Latency)
		return EngineOut{City: parts.When(isAnswer, city.Data), Done: unit.Done, Report: unit.Report}
	})
	return out, c.Memory.Latency
}
