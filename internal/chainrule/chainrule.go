// Package chainrule holds the constants of the chain refiner, which golden and the hardware share. Each of them
// decides tours.
package chainrule

// MaxWindow is the most cities in a window.
const MaxWindow = 1 << StrideBits

// The survey compares each block of consecutive cities with the few whose bounding boxes are nearest.
const (
	BlockCities = 32
	NearBlocks  = 12
)

// A search keeps Slots chains in each of two lanes, and lengthens them up to Depth steps.
const (
	Slots = 2
	Depth = 14
)

// MoveFlips is the most reversals that one move takes: three for every two steps.
const MoveFlips = 3 * Depth / 2

// A descent ends early after the move that brings its reversals to a limit. That of a window's first descent grows
// with its edges. That of a kick's repair leaves room for one more move in the log that undoes it.
const (
	FlipsPerEdge = 4
	LogFlips     = 64
	RepairFlips  = LogFlips - MoveFlips
)

// A kick exchanges segments of up to 2^SegmentBits cities. A Tariff says how many a window gets for its rounds.
// A level of clusters gets only half the rounds beyond LevelRounds.
const (
	StrideBits    = 12 // of the random step from one kick's start to the next
	SegmentBits   = 5
	RoundsPerKick = 4096
	LevelRounds   = 256
)
