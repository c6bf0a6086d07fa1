package core

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// order is work for one of a farm's workers. The ticket stays with the farm, and comes back in the report.
type order[Task, Ticket any] struct {
	Task   Task
	Ticket Ticket
}

// errand is what a worker is told. To the farm it is a memory that can be set to work on its contents.
type errand[Task, Word any] struct {
	Write hdl.Flow[pool.Store[Word]]
	Task  hdl.Flow[Task]
	Read  hdl.Flow[hdl.Signal]
}

// outcome is what a worker does.
type outcome[Answer any] struct {
	Answer  hdl.Flow[Answer]
	Latency int        // from a read to its answer
	Done    hdl.Signal // a pulse at the end of a task
}

// farmPlan describes a farm.
type farmPlan[Task, Word, Answer any] struct {
	name    string
	workers int
	shape   errand[Task, Word]
	inOrder hdl.Signal // reports come in the order of the orders; it may change only while the farm is idle
	worker  func(name string, e errand[Task, Word]) outcome[Answer]
}

// farm is a row of like workers that take orders from a stream, and report on another when they are done.
// One can be filled while another is read.
type farm[Ticket, Word, Answer any] struct {
	// After an order is taken, its worker is filled and then launched. No other order is taken meanwhile.
	writes   hdl.Flow[pool.Store[Word]] // a line
	launches hdl.Signal                 // a wire that pulses

	// While a report is on offer, its worker can be read. Taking the report frees it.
	reports hdl.Stream[Ticket]
	reads   hdl.Flow[hdl.Signal] // a line
	answers answers[Answer]
	latency int

	isIdle  hdl.Signal   // every order has been reported
	working []hdl.Signal // for each worker
}

// crowd is the most workers that lie near enough to the farm's bus to need no input registers of their own.
const crowd = 2

func newFarm[Task, Ticket, Word, Answer any](
	m *hdl.Module, plan farmPlan[Task, Word, Answer], orders hdl.Stream[order[Task, Ticket]],
) farm[Ticket, Word, Answer] {
	name := plan.name
	f := farm[Ticket, Word, Answer]{
		writes: parts.Line(m, name+"_write", plan.shape.Write.Data), launches: m.Wire(name+"_launches", hdl.Bit),
		reads: parts.Line(m, name+"_read", plan.shape.Read.Data),
	}
	filled := m.RegInit(name+"_filled", parts.Index(plan.workers), 0)
	polled := m.RegInit(name+"_polled", filled.Type(), 0)
	tickets := parts.NewRAM(m, name+"_tickets", orders.Data.Ticket, 1<<filled.Width(), hdl.LUTRAM)
	tickets.Write(parts.When(orders.Ready, parts.Store[Ticket]{Address: filled, Word: orders.Data.Ticket}))
	hasReport := m.RegInit(name+"_has_report", hdl.Bit, 0)
	f.reports = hdl.StreamOf(m, name+"_report", hasReport, hdl.Next(m, name+"_ticket", tickets.Peek(name+"_kept", polled)))

	task := hdl.Hold(m, name+"_bus_task", orders.Ready, orders.Data.Task)
	write, read := hdl.Next(m, name+"_bus_write", f.writes.Data), hdl.Next(m, name+"_bus_read", f.reads.Data)
	var words []Answer
	var occupied, finished []hdl.Signal
	for i := range plan.workers {
		own, isFilled, isPolled := fmt.Sprint(name, "_", i), filled.Is(i), polled.Is(i)
		e := errand[Task, Word]{
			Write: parts.When(m.Flag(own+"_is_written", f.writes.Valid.And(isFilled)), write),
			Task:  parts.When(m.Flag(own+"_is_launched", f.launches.And(isFilled)), task),
			Read:  parts.When(m.Flag(own+"_is_read", f.reads.Valid.And(isPolled)), read),
		}
		f.latency = 2
		if plan.workers > crowd {
			e.Write, e.Read = parts.Capture(m, own+"_write", e.Write), parts.Capture(m, own+"_read", e.Read)
			e.Task.Valid = m.Flag(own+"_starts", e.Task.Valid)
			f.latency++
		}
		out := plan.worker(own, e)
		f.latency += out.Latency
		words = append(words, hdl.Next(m, own+"_answer", parts.Gate(out.Answer.Valid, out.Answer.Data)))

		isFreed, isDone := f.reports.Fire().And(isPolled), m.Flag(own+"_is_done", out.Done)
		occupied = append(occupied, parts.Sticky(m, own+"_occupied", orders.Fire().And(isFilled), isFreed))
		finished = append(finished, parts.Sticky(m, own+"_finished", isDone, isFreed))
		f.working = append(f.working, parts.Sticky(m, own+"_working", e.Task.Valid, isDone))
	}
	answer, cycles := parts.Gather(m, name+"_answer", words)
	f.latency += cycles
	f.answers = await(m, name, f.reads.Valid, f.latency, answer)
	f.isIdle = m.Flag(name+"_is_idle", hdl.AnyOf(occupied...).Or(orders.Fire()).Not())

	var state struct{ Seeking, Vacant, Filling *hdl.State }
	hdl.States(m, name+"_intake", &state)
	moveOn := func(worker hdl.Signal) func() {
		return func() { worker.Set(parts.Following(worker, worker.Like(plan.workers-1))) }
	}
	orders.Ready.Set(state.Vacant.Active())
	state.Seeking.Do(func() {
		m.If(hdl.Select(filled, occupied...).Not(), state.Vacant.Go).ElseIf(plan.inOrder.Not(), moveOn(filled))
	})
	m.If(orders.Fire(), state.Filling.Go)
	m.If(f.launches, func() {
		moveOn(filled)()
		state.Seeking.Go()
	})

	m.If(f.isIdle, func() {
		polled.Set(filled)
	}).ElseIf(f.reports.Fire(), func() {
		hasReport.Set(hdl.False)
		moveOn(polled)()
	}).ElseIf(hdl.Select(polled, finished...), func() {
		hasReport.Set(hdl.True)
	}).ElseIf(plan.inOrder.Not(), moveOn(polled))
	return f
}

func (f farm[Ticket, Word, Answer]) write(address hdl.Signal, word Word) {
	parts.Send(f.writes, pool.Store[Word]{Address: address.Resize(f.writes.Data.Address.Width()), Word: word})
}
