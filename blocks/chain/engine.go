// Package chain shortens one window of a tour by chained Lin-Kernighan search, as golden.Metric.ChainWindow does.
//
//	                  ┌───────────── reports ──────────┐
//	survey → queue → scheduler → probes → search pipeline → mover ─┐
//	   ↑       ↑                             ↑             kicker ─┼→ flipper → log
//	   └───────│────────── path ─────────────┘                log ─┘     │
//	           └─ ends ──── ↑ ───────────────────────────────────────────┘
//
// Cities are known by the index at which they were loaded. The survey finds each one's neighbours. The queue holds
// those from which a search may gain. A search only reads the path, so several run at once in one pipeline. The first to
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
	Rounds hdl.Signal // up to 16 bits; for New, 4,096ths of a kick for each city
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

// Marks come with each city that is written.
type Marks struct {
	IsFixed   hdl.Signal // its edge from the city of the index before may not be cut
	IsSettled hdl.Signal // no search starts from it until one of its edges changes
}

// Limits hold the search of a revised engine back.
type Limits struct {
	Marks Marks // with each write
	// Seam comes with the task. If it is valid, a city is settled unless it has a neighbour on the other side of the
	// edge that leaves this index.
	Seam hdl.Flow[hdl.Signal]
}

// ReadLatency is the cycles from a read to its answer.
const ReadLatency = 4

// New adds an engine that measures with the given unit, and refines as golden.Metric.ChainWindow does.
func New(parent *hdl.Module, name string, unit distance.Unit, in In) Out {
	none := hdl.Zero(hdl.Shaped(Limits{}))
	return newEngine(parent, name, unit, chainrule.ByKicks, engineIn{In: in, Limits: none})
}

// NewRevised adds an engine of golden.Revision2. It keeps to limits, and takes its rounds as a budget of work.
func NewRevised(parent *hdl.Module, name string, unit distance.Unit, in In, limits Limits) Out {
	return newEngine(parent, name, unit, chainrule.ByWork, engineIn{In: in, Limits: limits})
}

type engineIn struct {
	In
	Limits Limits
}

func newEngine(parent *hdl.Module, name string, unit distance.Unit, tariff chainrule.Tariff, in engineIn) Out {
	// An engine has room for two blocks at least. Its size has no effect on a path.
	asked := in.Access.Read.Data.Width()
	if most := parts.Index(chainrule.MaxWindow).Width(); asked > most {
		parent.Errorf("a chain refiner's addresses have at most %d bits, not %d", most, asked)
	}
	indices := []*hdl.Signal{&in.Access.Read.Data, &in.Access.Write.Data.Address, &in.Task.Data.Last, &in.Limits.Seam.Data}
	for _, index := range indices {
		*index = index.Resize(max(asked, blockBits+1))
	}
	out := parts.Block(parent, name, "chain_refiner", in, func(m *hdl.Module, in engineIn) Out {
		return build(m, unit, tariff, in)
	})
	out.City.Data.Index = out.City.Data.Index.Low(asked)
	return out
}

func build(m *hdl.Module, unit distance.Unit, tariff chainrule.Tariff, in engineIn) Out {
	var state struct {
		Idle, Surveying, Searching, Moving, Settling *hdl.State
		Flushing, Undoing, Choosing, Kicking, Kicked *hdl.State
	}
	hdl.States(m, "state", &state)
	task := parts.Capture(m, "task", in.Task)
	last, load := task.Data.Last, in.Access.Write
	cityTag := hdl.Types{"city": last.Type()}
	isUsed := hdl.AnyOf(in.Task.Valid, in.Access.Read.Valid, load.Valid)
	m.Assert(parts.Implies(isUsed, state.Idle.Active()), "an engine is used only while idle")

	m.Section("The path, which all parts read in turn")
	city := entry{Index: load.Data.Address, Point: load.Data.Word, Marks: in.Limits.Marks}
	loaded := storing(load.Valid, load.Data.Address, city)
	toPath := hdl.WireLike(m, "to_path", pathIn{Read: last, Write: [2]placing{loaded, loaded}})
	at := newPath(m, toPath)
	fixed := fixedEdges(m, at)
	seam := hdl.Hold(m, "seam", in.Task.Valid, in.Limits.Seam)
	survey := newSurvey(m, surveyIn{Start: task.Valid, Last: last, Seam: seam, Stretch: at})

	m.Section("Searches from the queued cities")
	toQueue := hdl.WireLike(m, "to_queue", hdl.Shaped(queueIn{}, cityTag))
	queue := newQueue(m, toQueue)
	reports := hdl.WireLike(m, "report", hdl.Shaped(hdl.Flow[report]{}, tags))
	scheduler := newScheduler(m, schedulerIn{Runs: state.Searching.Active(), Queue: queue, Report: reports})
	search := newSearch(m, unit, searchIn{
		Last: last, Surveyed: survey.Row, Placed: toPath.Write,
		Begin: scheduler.Begin, Probe: scheduler.Probe, Stretch: at, Fixed: fixed,
	})
	hdl.Set(reports, search.Report)

	m.Section("Flips: of a move, of a kick, or to undo both")
	made := hdl.WireLike(m, "made", hdl.Shaped(hdl.Flow[flip]{}, cityTag))
	undo := parts.Strobe(m, "undo")
	moves := newMover(m, moverIn{Step: search.Step, Best: search.Best, Found: scheduler.Found})
	draws := m.Wire("draws", hdl.Bit)
	retired := parts.When(scheduler.Pop, scheduler.Outcome)
	budget := newBudget(m, tariff, budgetIn{Task: task, Draws: draws, Retired: retired, Made: made})
	kicks, kicker := newKicker(m, kickerIn{Task: task, Budget: budget, IsWanted: state.Choosing.Active(), Fixed: fixed})
	draws.Set(kicker.Draws)
	undoings, isOutOfFlips := newLog(m, logIn{
		Last: last, Begin: task.Valid, Kick: state.Choosing.Active(),
		Made: made, Undo: undo, IsUndone: state.Undoing.Active(),
	})
	turns := []hdl.Signal{state.Moving.Active(), state.Kicking.Active(), state.Undoing.Active()}
	orders := inTurn(m, "order", turns, moves, kicks, undoings)
	flipper := newFlipper(m, unit, orders, flipperIn{Restart: task.Valid.Or(state.Choosing.Active()), Stretch: at})
	hdl.Set(made, flipper.Made)

	m.Section("Who has the path and the queue")
	toPath.Read.Set(flipper.Read)
	state.Idle.Do(func() { toPath.Read.Set(in.Access.Read.Data) })
	state.Surveying.Do(func() { toPath.Read.Set(survey.Read) })
	state.Searching.Do(func() { toPath.Read.Set(search.Read) })
	state.Choosing.Do(func() { toPath.Read.Set(kicker.Read) })
	hdl.Set(toPath.Write, [2]placing{parts.Either(loaded, flipper.Write[0]), flipper.Write[1]})
	isDrained := hdl.Name(m, "is_drained", queue.IsSettled.And(queue.IsEmpty))
	surveyed := parts.When(survey.Verdict.Valid, survey.Verdict.Data.City)
	touched := parts.When(flipper.Ends.Valid.AndNot(state.Undoing.Active()), flipper.Ends.Data)
	hdl.Set(toQueue, queueIn{
		Clear:   task.Valid,
		Push:    parts.Either(surveyed, touched),
		IsFirst: state.Surveying.Active(),
		Skips:   survey.Verdict.Valid.And(survey.Verdict.Data.IsSettled),
		Pop:     scheduler.Pop.Or(state.Flushing.Active().And(queue.IsSettled).AndNot(queue.IsEmpty)),
		Walks:   state.Searching.Active(),
		Take:    scheduler.Begin.Valid,
	})

	m.Section("A descent: search and move until the queue is empty, the kick is cancelled, or the flips run out")
	m.If(task.Valid, state.Surveying.Go)
	m.If(survey.Done, state.Settling.Go)
	state.Settling.Do(func() { m.If(queue.IsSettled, state.Searching.Go) })
	m.If(scheduler.Found.Valid, state.Moving.Go)
	state.Moving.Do(func() {
		isOver := flipper.IsAsLong.Or(isOutOfFlips)
		m.If(flipper.Done, func() { m.If(isOver, state.Flushing.Go).Else(state.Settling.Go) })
	})

	m.Section("Then undo it if the path grew, and kick again")
	m.If(state.Searching.Active().Or(state.Flushing.Active()).And(isDrained), func() {
		undo.Set(flipper.IsLonger)
		m.If(flipper.IsLonger, state.Undoing.Go).Else(state.Choosing.Go)
	})
	state.Undoing.Do(func() { m.If(flipper.Done, state.Choosing.Go) })
	done := parts.Strobe(m, "done")
	state.Choosing.Do(func() {
		done.Set(kicker.IsSpent)
		m.If(kicker.IsSpent, state.Idle.Go).ElseIf(kicks.Valid, state.Kicking.Go)
	})
	m.If(kicks.Fire().And(kicks.Data.IsLast), state.Kicked.Go)
	state.Kicked.Do(func() { m.If(flipper.Done, state.Settling.Go) })

	p, asked := m.Pipeline("answer"), in.Access.Read
	answer := parts.When(p.Valid(asked.Valid), at.After(p, asked.Data).Here.tagged())
	return Out{City: hdl.At(p, ReadLatency, answer), Done: done}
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
