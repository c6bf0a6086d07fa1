package chain

import (
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// CyclesPerCity bounds the cycles that a task takes for each city of a window of the given size, whatever the cities.
func CyclesPerCity(window int, rounds uint16) uint64 {
	const (
		survey     = 200
		levelTrip  = 64                                // through the pipeline, with the slowest distance unit
		levelRun   = 2 * beamSlots * golden.Neighbours // its own probes, and those of a younger search before them
		search     = (chainrule.Depth + 2) * (levelTrip + levelRun)
		endsOfFlip = 4 // each may be queued, and searched from
	)
	reversal := window/2 + levelTrip
	flip := reversal + endsOfFlip*search
	firstDescent := search + chainrule.FlipsPerEdge*flip + chainrule.MoveFlips*flip/window
	kick := chainrule.LogFlips * (flip + reversal) // made, and undone
	return uint64(survey+firstDescent) + uint64(kick)*uint64(rounds)/chainrule.RoundsPerKick
}
