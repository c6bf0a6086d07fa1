// Package chain shortens one window of a tour by chained Lin-Kernighan search, as golden.Metric.ChainWindow does.
//
//	                  ┌───────────── reports ──────────┐
//	survey → queue → scheduler → probes → search pipeline → mover ─┐
//	   ↑       ↑                             ↑             kicker ─┼→ flipper → log
//	   └───────│────────── path ─────────────┘                log ─┘     │
//	           └─ ends ──── ↑ ───────────────────────────────────────────┘
//
// Cities are known by the index at which they were loaded. The survey finds each one's neighbours. The queue holds
// those from which a search may gain. A search only reads the path, so four run at once in one pipeline. The first to
// find a move has the mover turn it into flips. When the queue is empty, the kicker upsets the path and the searches
// repair it; if it ends up longer, the log's flips undo all that. docs/architecture.md has a fuller diagram.
package chain

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/pool"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// Task describes a window whose cities have been written.
type Task struct {
	Last   hdl.Signal // the index of its last city, at least one; as wide as an address
	Rounds hdl.Signal // 4,096ths of a kick for each city; up to 16 bits
	Seed   hdl.Signal // of its LFSR; an lfsr.Word
}

// In drives an engine, while it is idle. The width of an address, at most 12 bits, sets the size of its window.
type In struct {
	Access pool.Access[grid.Point] // writes a city at its index, or reads the one at a place of the refined path
	Task   hdl.Flow[Task]
}

// Out is what an engine does.
type Out struct {
	City hdl.Flow[grid.Tagged] // ReadLatency cycles after a read, with the index at which it was written
	Done hdl.Signal            // a pulse at the end of a task
}

// ReadLatency is the cycles from a read to its answer.
const ReadLatency = pathLatency

// New adds an engine that measures with the given unit.
func New(parent *hdl.Module, name string, unit distance.Unit, in In) Out {
	// An engine has room for two blocks at least. Its size has no effect on a path.
	asked := in.Access.Read.Data.Width()
	if most := parts.Index(chainrule.MaxWindow).Width(); asked > most {
		parent.Errorf("a chain refiner's addresses have at most %d bits, not %d", most, asked)
	}
	for _, index := range []*hdl.Signal{&in.Access.Read.Data, &in.Access.Write.Data.Address, &in.Task.Data.Last} {
		*index = index.Resize(max(asked, blockBits+1))
	}
	out := parts.Block(parent, name, "chain_refiner", in, func(m *hdl.Module, in In) Out { return build(m, unit, in) })
	out.City.Data.Index = out.City.Data.Index.Low(asked)
	return out
}

func build(m *hdl.Module, unit distance.Unit, in In) Out {
	fsm := m.FSM("state")
	idle, surveying, searching, moving := fsm.State("idle"), fsm.State("surveying"), fsm.State("searching"), fsm.State("moving")
	settling, flushing, undoing := fsm.State("settling"), fsm.State("flushing"), fsm.State("undoing")
	choosing, kicking, kicked := fsm.State("choosing"), fsm.State("kicking"), fsm.State("kicked")
	task := parts.Capture(m, "task", in.Task)
	last, load := task.Data.Last, in.Access.Write
	m.Assert(parts.Implies(hdl.AnyOf(in.Task.Valid, in.Access.Read.Valid, load.Valid), idle.Active()), "an engine is used only while idle")

	m.Section("The path, which all parts read in turn")
	city := grid.Tagged{Index: load.Data.Address, Point: load.Data.Word}
	loaded := parts.When(load.Valid, parts.Store[grid.Tagged]{Address: load.Data.Address, Word: city})
	toPath := hdl.WireLike(m, "to_path", pathIn{last, [2]placing{loaded, loaded}})
	at := newPath(m, toPath)
	survey := newSurvey(m, surveyIn{Start: task.Valid, Last: last, City: at.Here})

	m.Section("Searches from the queued cities")
	toQueue := hdl.WireLike(m, "to_queue", queueIn{hdl.False, in.Access.Read, hdl.False, hdl.False, hdl.False, hdl.False})
	queue := newQueue(m, toQueue)
	reports := hdl.WireLike(m, "report", parts.When(hdl.False, reportShape))
	scheduler := newScheduler(m, schedulerIn{Runs: searching.Active(), Queue: queue, Report: reports})
	search := newSearch(m, unit, searchIn{Last: last, Surveyed: survey.Row, Placed: toPath.Write, Begin: scheduler.Begin, Probe: scheduler.Probe, Stretch: at})
	hdl.Set(reports, search.Report)

	m.Section("Flips: of a move, of a kick, or to undo both")
	made, undo := hdl.WireLike(m, "made", parts.When(hdl.False, flip{last, last})), parts.Strobe(m, "undo")
	moves := newMover(m, moverIn{Step: search.Step, Best: search.Best, Found: scheduler.Found})
	kicks, isOutOfKicks := newKicker(m, task)
	undoings, isOutOfFlips := newLog(m, logIn{Last: last, Begin: task.Valid, Kick: choosing.Active(), Made: made, Undo: undo, IsUndone: undoing.Active()})
	orders := inTurn(m, "order", []hdl.Signal{moving.Active(), kicking.Active(), undoing.Active()}, moves, kicks, undoings)
	flipper := newFlipper(m, unit, orders, flipperIn{Restart: task.Valid.Or(choosing.Active()), Stretch: at})
	hdl.Set(made, flipper.Made)

	m.Section("Who has the path and the queue")
	toPath.Read.Set(flipper.Read)
	idle.Do(func() { toPath.Read.Set(in.Access.Read.Data) })
	surveying.Do(func() { toPath.Read.Set(survey.Read) })
	searching.Do(func() { toPath.Read.Set(search.Read) })
	hdl.Set(toPath.Write, [2]placing{parts.Either(loaded, flipper.Write[0]), flipper.Write[1]})
	isDrained := hdl.Name(m, "is_drained", queue.IsSettled.And(queue.IsEmpty))
	hdl.Set(toQueue, queueIn{
		Clear:   task.Valid,
		Push:    parts.Either(parts.When(survey.Row.Valid, survey.Row.Data.Address), parts.When(flipper.Ends.Valid.AndNot(undoing.Active()), flipper.Ends.Data)),
		IsFirst: surveying.Active(),
		Pop:     scheduler.Pop.Or(flushing.Active().And(queue.IsSettled).AndNot(queue.IsEmpty)),
		Walks:   searching.Active(),
		Take:    scheduler.Begin.Valid,
	})

	m.Section("A descent: search and move until the queue is empty, the kick is cancelled, or the flips run out")
	m.If(task.Valid, surveying.Go)
	m.If(survey.Done, settling.Go)
	settling.Do(func() { m.If(queue.IsSettled, searching.Go) })
	m.If(scheduler.Found.Valid, moving.Go)
	moving.Do(func() {
		m.If(flipper.Done, func() { m.If(flipper.IsAsLong.Or(isOutOfFlips), flushing.Go).Else(settling.Go) })
	})

	m.Section("Then undo it if the path grew, and kick again")
	m.If(searching.Active().Or(flushing.Active()).And(isDrained), func() {
		undo.Set(flipper.IsLonger)
		m.If(flipper.IsLonger, undoing.Go).Else(choosing.Go)
	})
	undoing.Do(func() { m.If(flipper.Done, choosing.Go) })
	done := parts.Strobe(m, "done")
	choosing.Do(func() {
		done.Set(isOutOfKicks)
		m.If(isOutOfKicks, idle.Go).ElseIf(kicks.Valid, kicking.Go)
	})
	m.If(kicks.Fire().And(kicks.Data.IsLast), kicked.Go)
	kicked.Do(func() { m.If(flipper.Done, settling.Go) })

	return Out{City: parts.When(parts.Later(m, "answers", in.Access.Read.Valid, ReadLatency), at.Here), Done: done}
}

// inTurn merges streams, of which only the one whose turn it is moves.
func inTurn[T any](m *hdl.Module, name string, turns []hdl.Signal, streams ...hdl.Stream[T]) hdl.Stream[T] {
	offers := make([]hdl.Flow[T], len(streams))
	for i, s := range streams {
		offers[i] = parts.When(s.Valid, s.Data)
	}
	offer := hdl.OneHot(turns, offers)
	merged := hdl.StreamOf(m, name, offer.Valid, offer.Data)
	for i, s := range streams {
		s.Ready.Set(merged.Ready.And(turns[i]))
	}
	return merged
}
