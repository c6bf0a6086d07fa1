package core

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// farm is a row of like engines on one bus. To the bus, an engine is a memory that can be told to work on its contents.
type farm[Task, Answer any] struct {
	// Lines to the chosen engine.
	chosen  hdl.Signal
	access  pool.Access[grid.Point]
	task    hdl.Flow[Task]
	release hdl.Signal // its answer has been read

	answer             hdl.Flow[Answer]
	latency            int          // from a read to its answer
	occupied, finished []hdl.Signal // from a task, and from its end, until the release
}

// engine builds one engine, and returns its answers, their latency, and a pulse at the end of a task.
type engine[Task, Answer any] func(name string, access pool.Access[grid.Point], task hdl.Flow[Task]) (hdl.Flow[Answer], int, hdl.Signal)

func newFarm[Task, Answer any](c *core, name string, engines, words int, task Task, build engine[Task, Answer]) farm[Task, Answer] {
	m, address := c.m, hdl.Shape(parts.Index(words))
	f := farm[Task, Answer]{
		chosen: m.Wire(name+"_chosen", parts.Index(engines)),
		access: pool.Access[grid.Point]{
			Read:  parts.Line(m, name+"_read", address),
			Write: parts.Line(m, name+"_write", pool.Store[grid.Point]{Address: address, Word: c.pool.Data.Data}),
		},
		task:    parts.When(parts.Pulse(m, name+"_starts"), task),
		release: parts.Pulse(m, name+"_release"),
	}
	read, write := hdl.Next(m, name+"_bus_read", f.access.Read.Data), hdl.Next(m, name+"_bus_write", f.access.Write.Data)
	task = hdl.Hold(m, name+"_bus_task", f.task.Valid, task)

	var answers []hdl.Flow[Answer]
	for i, isChosen := range parts.Decode(f.chosen, engines) {
		own := fmt.Sprint(name, "_", i)
		gets := func(what string, valid hdl.Signal) hdl.Signal { return m.Flag(own+"_"+what, valid.And(isChosen)) }
		access := pool.Access[grid.Point]{
			Read:  parts.When(gets("is_read", f.access.Read.Valid), read),
			Write: parts.When(gets("is_written", f.access.Write.Valid), write),
		}
		answer, latency, done := build(own, access, parts.When(gets("starts", f.task.Valid), task))
		answers, f.latency = append(answers, hdl.Next(m, own+"_answer", parts.Gate(answer.Valid, answer))), latency

		released := f.release.And(isChosen)
		f.occupied = append(f.occupied, parts.Sticky(m, own+"_occupied", f.task.Valid.And(isChosen), released))
		f.finished = append(f.finished, parts.Sticky(m, own+"_finished", done, released))
	}
	answer, cycles := parts.Gather(m, name+"_answer", answers)
	f.latency += 2 + cycles
	f.answer = parts.When(parts.Later(m, name+"_reading", f.access.Read.Valid, f.latency), answer.Data)
	return f
}

func (f farm[Task, Answer]) write(address hdl.Signal, city grid.Point) {
	parts.Send(f.access.Write, pool.Store[grid.Point]{Address: address.Resize(f.access.Read.Data.Width()), Word: city})
}

func (f farm[Task, Answer]) read(address hdl.Signal) {
	parts.Send(f.access.Read, address.Resize(f.access.Read.Data.Width()))
}

// start gives the chosen engine the task, as it is in this cycle.
func (f farm[Task, Answer]) start() { f.task.Valid.Set(hdl.True) }

// following returns the engine after the given one, round the row.
func (f farm[Task, Answer]) following(engine hdl.Signal) hdl.Signal {
	return parts.Following(engine, engine.Like(len(f.occupied)-1))
}
