package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// searches share the pipeline. All but the oldest run on the guess that the older ones will fail.
const searches = 4

// beamSlots is how many chains of one length a search keeps. A slot's number is its lane, then its place there.
const beamSlots = sides * chainrule.Slots

var (
	searchType = parts.Index(searches)
	slotType   = parts.Index(beamSlots)
	// lengthType counts a chain's steps. All ones is the root: the city t1 alone, before its first edge is cut.
	lengthType = parts.Count(chainrule.Depth + 1)

	// tags are the types that the struct tags name, apart from "city", which depends on the window.
	tags = hdl.Types{"search": searchType, "slot": slotType, "length": lengthType, "slots": hdl.U(beamSlots)}
)

// level is the chains of one length that a search has kept.
type level struct {
	Search hdl.Signal `hdl:"search"`
	Length hdl.Signal `hdl:"length"`
	Filled hdl.Signal `hdl:"slots"` // a bit for each slot
	Epoch  hdl.Signal // changes with every move, which outdates the probes in flight
}

// probe tries one neighbour of one chain's loose end. The probes of a level follow each other without a gap.
type probe struct {
	Search, Length, Epoch hdl.Signal
	Slot, Rank            hdl.Signal
	IsRoot                hdl.Signal // then it is its level's only probe
	IsLast                hdl.Signal // of its level
}

// report is the level that the probes of the one before have filled.
type report struct {
	Level   level
	HasGain hdl.Signal // the search knows a move that shortens the path
}

type schedulerIn struct {
	Runs   hdl.Signal // must fall in the cycle after Found
	Queue  queueOut
	Report hdl.Flow[report]
}

type schedulerOut struct {
	Begin   hdl.Flow[parts.Store[hdl.Signal]] // a search takes the queue's offer as its t1
	Probe   hdl.Flow[probe]
	Pop     hdl.Signal           // the oldest search is over
	Found   hdl.Flow[hdl.Signal] // with Pop: that search, if it has a move
	Outcome outcome              // with Pop
}

// outcome is how a search ended.
type outcome struct {
	Length  hdl.Signal // the shortest that none of its chains reached
	HasGain hdl.Signal
}

// progress is the state of one search.
type progress struct {
	Length  hdl.Signal `hdl:"length"` // of its next level
	Filled  hdl.Signal `hdl:"slots"`
	IsReady hdl.Signal // that level waits for the pipeline
	IsOver  hdl.Signal
	HasGain hdl.Signal
}

// newScheduler adds the block that keeps the pipeline full. Searches begin and retire in the order of the queue,
// and a move drops all that are younger, so the result is that of making them one by one.
func newScheduler(parent *hdl.Module, in schedulerIn) schedulerOut {
	return parts.Block(parent, "scheduler", "chain_scheduler", in, buildScheduler)
}

func buildScheduler(m *hdl.Module, in schedulerIn) (out schedulerOut) {
	var all [searches]progress
	for i := range all {
		all[i] = hdl.RegLike(m, fmt.Sprint("search_", i), hdl.Shaped(progress{}, tags))
	}
	with := func(search hdl.Flow[hdl.Signal], body func(progress)) {
		for i, s := range all {
			m.If(search.Valid.And(search.Data.Is(i)), func() { body(s) })
		}
	}

	m.Section("Begin and retire in order")
	begun, retired := m.Reg("begun", parts.Count(searches)), m.Reg("retired", parts.Count(searches))
	youngest, oldest := begun.Low(searchType.Width()), retired.Low(searchType.Width())
	hasRoom := begun.Xor(retired).IsNot(searches)
	out.Begin = storing(hdl.AllOf(in.Runs, in.Queue.Offer.Valid, hasRoom), youngest, in.Queue.Offer.Data)
	first := hdl.Select(oldest, all[:]...)
	out.Pop = parts.Strobe(m, "retires")
	out.Pop.Set(hdl.AllOf(in.Runs, first.IsOver, in.Queue.IsSettled, out.Pop.Not()))
	out.Found = parts.When(out.Pop.And(first.HasGain), oldest)
	out.Outcome = outcome{Length: first.Length, HasGain: first.HasGain}
	hasFound := m.Flag("has_found", out.Found.Valid)
	m.Assert(parts.AtMostOne(in.Runs, hasFound), "the scheduler stops in the cycle after a find")
	epoch := m.Reg("epoch", hdl.Bit)
	m.If(out.Found.Valid, func() { epoch.Set(epoch.Not()) })
	m.If(out.Begin.Valid, func() { begun.Set(begun.Plus(1)) })
	m.If(out.Pop, func() { retired.Set(retired.Plus(1)) })

	m.Section("Choose the oldest search that is ready, unless a still older one is sure to outdate it")
	var wins [searches]hdl.Signal
	for i, s := range all {
		wins[i] = s.IsReady
		for j, rival := range all {
			wins[i] = wins[i].AndNot(isOlder(j, i, oldest).And(rival.IsReady.Or(rival.HasGain)))
		}
	}
	chosen := hdl.RegLike(m, "chosen", parts.When(hdl.False, oldest))
	next := hdl.Select(chosen.Data, all[:]...)
	offer := level{Search: chosen.Data, Length: next.Length, Filled: next.Filled, Epoch: epoch}
	probes, isTaken := issue(m, parts.When(chosen.Valid, offer))
	out.Probe = probes
	hdl.Set(chosen, parts.When(hdl.AllOf(in.Runs, hdl.AnyOf(wins[:]...), isTaken.Not()), parts.Encode(wins[:])))

	m.Section("Follow each search")
	got := in.Report.Data.Level
	with(parts.When(isTaken, chosen.Data), func(s progress) { s.IsReady.Set(hdl.False) })
	with(parts.When(in.Report.Valid.And(got.Epoch.Eq(epoch)), got.Search), func(s progress) {
		hdl.Set(s, progress{
			Length: got.Length, Filled: got.Filled,
			IsReady: got.Filled.Any(), IsOver: got.Filled.Is(0), HasGain: in.Report.Data.HasGain,
		})
	})
	with(parts.When(out.Begin.Valid, youngest), func(s progress) {
		s.Length.Set(hdl.Ones(lengthType))
		s.IsReady.Set(hdl.True)
	})
	with(parts.When(out.Pop, oldest), func(s progress) { s.IsOver.Set(hdl.False) })
	m.If(in.Runs.Not(), func() {
		begun.Set(retired)
		for _, s := range all {
			s.IsReady.Set(hdl.False)
			s.IsOver.Set(hdl.False)
			s.HasGain.Set(hdl.False)
		}
	})
	return out
}

// isOlder returns whether search a began before search b.
func isOlder(a, b int, oldest hdl.Signal) hdl.Signal {
	is := hdl.False
	for first := range searches {
		if (a-first+searches)%searches < (b-first+searches)%searches {
			is = is.Or(oldest.Is(first))
		}
	}
	return is
}

// issue turns levels into probes: one for each neighbour of each chain. It returns them, and when it takes the offer.
func issue(m *hdl.Module, offer hdl.Flow[level]) (probes hdl.Flow[probe], takes hdl.Signal) {
	m.Section("Turn a level into probes")
	isBusy, now := m.RegInit("is_issuing", hdl.Bit, 0), hdl.RegLike(m, "issued", offer.Data)
	rank, isLast := m.Reg("rank", parts.Index(golden.Neighbours)), m.Reg("is_last_probe", hdl.Bit)
	isFree := hdl.Name(m, "is_free", isBusy.Not().Or(isLast))
	takes = hdl.Name(m, "takes_level", offer.Valid.And(isFree))

	// A level's slots are struck off from the lowest up.
	slot, seen, others := hdl.Const(slotType, 0), hdl.False, now.Filled.Bits()
	for i, isFilled := range now.Filled.Bits() {
		slot = hdl.Mux(seen, slot, slot.Like(i))
		others[i] = isFilled.And(seen)
		seen = seen.Or(isFilled)
	}
	isLastRank := rank.Is(golden.Neighbours - 1)
	rank.Set(parts.Gate(isFree.Or(isLastRank).Not(), rank.Plus(1)))
	isLast.Set(rank.Is(golden.Neighbours - 2).AndNot(hdl.AnyOf(others...)))
	m.If(isFree, func() {
		isBusy.Set(offer.Valid)
		hdl.Set(now, offer.Data)
		isLast.Set(offer.Data.Length.All())
	}).ElseIf(isLastRank, func() {
		now.Filled.Set(hdl.Pack(others))
	})
	next := probe{
		Search: now.Search, Length: now.Length, Epoch: now.Epoch,
		Slot: slot, Rank: rank, IsRoot: now.Length.All(), IsLast: isLast,
	}
	return parts.Register(m, "probe", parts.When(isBusy, next)), takes
}
