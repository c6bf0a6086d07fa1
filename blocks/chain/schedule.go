package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// searches share the pipeline. All but the oldest run on the guess that the older ones will fail.
const searches = 4

// ledgerTurns is the most searches that may have begun and not retired. One that fails leaves its share of the pipeline to
// the next at once, and waits in a ledger for its turn.
const ledgerTurns = 16

// beamSlots is how many chains of one length a search keeps. A slot's number is its lane, then its place there.
const beamSlots = sides * chainrule.Slots

var (
	searchType = parts.Index(searches)
	slotType   = parts.Index(beamSlots)
	// lengthType counts a chain's steps. All ones is the root: the city t1 alone, before its first edge is cut.
	lengthType = parts.Count(chainrule.Depth + 1)

	// tags are the types that the struct tags name, apart from "city", which depends on the window.
	tags = hdl.Types{
		"search": searchType, "turn": parts.Index(ledgerTurns), "length": lengthType,
		"slot": slotType, "slots": hdl.U(beamSlots),
	}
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
	Search  hdl.Signal
	Length  hdl.Signal // the shortest that none of its chains reached
	HasGain hdl.Signal
}

// progress is the state of one search.
type progress struct {
	Length  hdl.Signal `hdl:"length"` // of its next level
	Filled  hdl.Signal `hdl:"slots"`
	IsReady hdl.Signal // that level waits for the pipeline
	HasGain hdl.Signal
	IsInUse hdl.Signal
	Turn    hdl.Signal `hdl:"turn"`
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
	epoch, got := m.Reg("epoch", hdl.Bit), in.Report.Data.Level
	isNews := hdl.Name(m, "is_news", in.Report.Valid.And(got.Epoch.Eq(epoch)))
	goesOn := got.Filled.Any()

	m.Section("Begin in a vacant place; the queue's next offer comes too late to see a stale one")
	vacancy := parts.When(hdl.False, hdl.Const(searchType, 0))
	for i, s := range all {
		vacancy = hdl.Mux(s.IsInUse, vacancy, parts.When(hdl.True, hdl.Const(searchType, i)))
	}
	begun, retired := m.Reg("begun", parts.Count(ledgerTurns)), m.Reg("retired", parts.Count(ledgerTurns))
	vacancy = hdl.Next(m, "vacancy", parts.When(vacancy.Valid.And(begun.Xor(retired).IsNot(ledgerTurns)), vacancy.Data))
	begins := parts.When(hdl.Name(m, "begins", hdl.AllOf(in.Runs, in.Queue.Offer.Valid, vacancy.Valid)), vacancy.Data)
	m.Assert(parts.AtMostOne(begins.Valid, m.Flag("began", begins.Valid)), "searches do not begin in successive cycles")
	out.Begin = storing(begins.Valid, begins.Data, in.Queue.Offer.Data)
	m.If(begins.Valid, func() { begun.Set(begun.Plus(1)) })

	m.Section("Retire in order")
	ending := outcome{Search: got.Search, Length: got.Length, HasGain: in.Report.Data.HasGain}
	ended := storing(isNews.AndNot(goesOn), hdl.Select(got.Search, all[:]...).Turn, ending)
	isOver, first := ledger(m, in.Runs, parts.Register(m, "ended", ended), retired.Low(parts.Index(ledgerTurns).Width()))
	out.Pop = parts.Strobe(m, "retires")
	out.Pop.Set(hdl.AllOf(in.Runs, isOver, in.Queue.IsSettled, out.Pop.Not()))
	out.Found, out.Outcome = parts.When(out.Pop.And(first.HasGain), first.Search), first
	hasFound := m.Flag("has_found", out.Found.Valid)
	m.Assert(parts.AtMostOne(in.Runs, hasFound), "the scheduler stops in the cycle after a find")
	m.If(out.Found.Valid, func() { epoch.Set(epoch.Not()) })
	m.If(out.Pop, func() { retired.Set(retired.Plus(1)) })

	m.Section("Choose the oldest search that is ready, unless a still older one is sure to outdate it")
	isOlder := ages(m, begins)
	var wins, isOldest [searches]hdl.Signal
	for i, s := range all {
		wins[i], isOldest[i] = s.IsReady, hdl.True
		for j, rival := range all {
			wins[i] = wins[i].AndNot(isOlder[j][i].And(rival.IsReady.Or(rival.HasGain)))
			isOldest[i] = isOldest[i].AndNot(isOlder[j][i].And(rival.IsInUse))
		}
	}
	chosen := hdl.RegLike(m, "chosen", vacancy)
	next := hdl.Select(chosen.Data, all[:]...)
	offer := level{Search: chosen.Data, Length: next.Length, Filled: next.Filled, Epoch: epoch}
	probes, isTaken := issue(m, parts.When(chosen.Valid, offer))
	out.Probe = probes
	hdl.Set(chosen, parts.When(hdl.AllOf(in.Runs, hdl.AnyOf(wins[:]...), isTaken.Not()), parts.Encode(wins[:])))
	// The oldest is the one that all wait for, so it is chosen as its report comes in.
	m.If(isNews.And(hdl.Select(got.Search, hdl.Next(m, "is_oldest", isOldest[:])...)), func() {
		hdl.Set(chosen, parts.When(in.Runs.And(goesOn), got.Search))
	})

	m.Section("Follow each search")
	with(parts.When(isTaken, chosen.Data), func(s progress) { s.IsReady.Set(hdl.False) })
	with(parts.When(isNews, got.Search), func(s progress) {
		hasGain := in.Report.Data.HasGain
		hdl.Set(s, progress{got.Length, got.Filled, goesOn, hasGain, goesOn.Or(hasGain), s.Turn})
	})
	with(begins, func(s progress) {
		s.Length.Set(hdl.Ones(lengthType))
		s.IsReady.Set(hdl.True)
		s.IsInUse.Set(hdl.True)
		s.Turn.Set(begun.Low(s.Turn.Width()))
	})
	m.If(in.Runs.Not(), func() {
		begun.SetTo(0)
		retired.SetTo(0)
		for _, s := range all {
			s.IsReady.Set(hdl.False)
			s.IsInUse.Set(hdl.False)
			s.HasGain.Set(hdl.False)
		}
	})
	return out
}

// ledger keeps the outcomes of searches by their turns. It returns whether the oldest turn has one, and a cycle later
// which. An outcome is forgotten as the oldest turn moves on, and all of them while the scheduler does not run.
func ledger(
	m *hdl.Module, runs hdl.Signal, ended hdl.Flow[parts.Store[outcome]], oldest hdl.Signal,
) (isOver hdl.Signal, first outcome) {
	outcomes := parts.NewRAM(m, "outcomes", ended.Data.Word, ledgerTurns, hdl.LUTRAM)
	outcomes.Write(ended)
	passed := hdl.Next(m, "passed_turn", oldest)
	movesOn := passed.Bit(0).Ne(oldest.Bit(0))
	hasEnded := make([]hdl.Signal, ledgerTurns)
	for turn := range hasEnded {
		hasEnded[turn] = m.Reg(fmt.Sprint("turn_", turn, "_has_ended"), hdl.Bit)
		isKept := hasEnded[turn].AndNot(movesOn.And(passed.Is(turn)))
		hasEnded[turn].Set(runs.And(isKept.Or(ended.Valid.And(ended.Data.Address.Is(turn)))))
	}
	return hdl.Select(oldest, hasEnded...), hdl.Next(m, "first", outcomes.Peek("oldest_outcome", oldest))
}

// ages returns, for each two searches, whether the first began before the second.
func ages(m *hdl.Module, begins hdl.Flow[hdl.Signal]) (isOlder [searches][searches]hdl.Signal) {
	for a := range searches {
		isOlder[a][a] = hdl.False
		for b := range a {
			isEither := begins.Valid.And(begins.Data.Is(a).Or(begins.Data.Is(b)))
			isOlder[a][b] = hdl.Hold(m, fmt.Sprint("search_", a, "_is_older_than_", b), isEither, begins.Data.Is(b))
			isOlder[b][a] = isOlder[a][b].Not()
		}
	}
	return isOlder
}
