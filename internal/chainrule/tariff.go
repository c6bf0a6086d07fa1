package chainrule

// Tariff says how many kicks a window gets. The window starts with 2^RoundShift units of credit for each of its cities and
// each of the job's rounds, pays for what it does, and makes no kick that is drawn once it is in debt.
type Tariff struct {
	RoundShift int
	Draw       int // for each kick that is drawn, whether or not it can be made

	// A search pays for each length of chain that it tries, and for one more.
	FailedLevel, FoundLevel int
	// A reversal pays Flip, and perhaps a unit for every two of its cities.
	Flip         int
	PaysForPairs bool
}

// ByKicks is the tariff of revision 1: a kick for every RoundsPerKick of rounds times cities.
var ByKicks = Tariff{Draw: RoundsPerKick}

// ByWork is the tariff of revision 2. Its prices are near the cycles that a refiner takes, so that windows of one size
// finish together. They are part of the algorithm all the same: no tour depends on a real count of cycles.
var ByWork = Tariff{RoundShift: 1, Draw: 16, FailedLevel: 16, FoundLevel: 48, Flip: 8, PaysForPairs: true}

// CyclesPerCity bounds the cycles that a refiner takes for each city of a window of the given size, whatever the cities.
func (t Tariff) CyclesPerCity(window int, rounds uint16) uint64 {
	const (
		survey     = 200
		levelTrip  = 64 // through the pipeline, with the slowest distance unit
		levelRun   = 48 // a level's own probes, and those of a younger search before them
		search     = (Depth + 2) * (levelTrip + levelRun)
		endsOfFlip = 4 // each may be queued, and searched from
	)
	reversal := window/2 + levelTrip
	flip := reversal + endsOfFlip*search
	firstDescent := search + FlipsPerEdge*flip + MoveFlips*flip/window
	kick := LogFlips * (flip + reversal) // made, and undone
	credit := uint64(rounds) << t.RoundShift
	if !t.PaysForPairs {
		return uint64(survey+firstDescent) + uint64(kick)*credit/uint64(t.Draw)
	}
	// Nothing is cheaper for its time than a short reversal, and the last kick is made whatever it comes to cost.
	return uint64(survey+firstDescent+kick/window) + credit*uint64(levelTrip/t.Flip)
}
