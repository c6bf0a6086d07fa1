// Package refinement describes each kind of refiner, once, for golden, the protocol, the core and the resource model.
// All that is here decides tours, apart from the cycle bounds, so a released kind never changes.
package refinement

import "github.com/tourmaline-hdl/tourmaline/internal/chainrule"

// Kind is a method of refinement, at one revision of the algorithm.
type Kind struct {
	Name string

	// MaxWindow is the most cities that a refiner of this kind can be built for.
	MaxWindow int
	// EvenWindows makes the windows of a pass equal, so that they finish together. Otherwise all but the last are full.
	EvenWindows bool
	// SparedRounds are taken off a job's rounds before half of the rest go to each level of clusters.
	SparedRounds int

	// Tariff turns the rounds of a chain refiner into kicks.
	Tariff chainrule.Tariff

	// SkipsSmallLevels leaves the levels alone when all the cities fit in one window.
	SkipsSmallLevels bool
	// SplitsSideBySide takes a split's anchors from the level before, where levels are refined, so that the splits of a
	// level do not wait for one another.
	SplitsSideBySide bool
	// SearchesNearSeams has a later pass search at first only from cities with a neighbour across the first pass's cut.
	SearchesNearSeams bool
	// TakesPaths allows path jobs.
	TakesPaths bool

	// Good and Best return what those efforts mean for a job of so many cities, on windows of the given size.
	Good, Best func(cities, window int) Work
	// CyclesPerCity bounds the cycles that a window of the given size takes for each of its cities.
	CyclesPerCity func(window int, rounds uint16) uint64
}

// Work is how much a job is refined.
type Work struct {
	Rounds uint16
	Passes uint8
}

// Of returns the kind that a golden.Refiner stands for at a golden.Revision. An unknown refiner has the zero Kind.
func Of[Refiner, Revision ~uint8](refiner Refiner, revision Revision) Kind {
	switch {
	case refiner == 0:
		return annealing
	case refiner == 1 && revision < 2:
		return firstChain
	case refiner == 1:
		return secondChain
	}
	return Kind{}
}

// FitsOneWindow reports whether a window holds so many cities, and an anchor at either end.
func FitsOneWindow(cities, window int) bool { return cities+2 <= window }

// annealing is the same in every revision.
var annealing = Kind{
	Name:      "anneal",
	MaxWindow: 1024, // one block RAM
	Good:      func(cities, _ int) Work { return Work{256 * boost(cities), 2} },
	Best:      func(cities, _ int) Work { return Work{1024 * boost(cities), 4} },
	// A proposal takes less than 64 cycles on average.
	CyclesPerCity: func(_ int, rounds uint16) uint64 { return 1024 + 64*uint64(rounds) },
}

var firstChain = Kind{
	Name:          "chain",
	MaxWindow:     chainrule.MaxWindow,
	EvenWindows:   true,
	SparedRounds:  chainrule.LevelRounds,
	Good:          func(cities, _ int) Work { return Work{224 * boost(cities), 2} },
	Best:          func(int, int) Work { return Work{2048, 8} },
	Tariff:        chainrule.ByKicks,
	CyclesPerCity: chainrule.ByKicks.CyclesPerCity,
}

var secondChain = Kind{
	Name:              "chain",
	MaxWindow:         chainrule.MaxWindow,
	EvenWindows:       true,
	SparedRounds:      chainrule.LevelRounds,
	SkipsSmallLevels:  true,
	SplitsSideBySide:  true,
	SearchesNearSeams: true,
	TakesPaths:        true,
	Good:              secondGood,
	Best:              func(int, int) Work { return Work{1280, 8} },
	Tariff:            chainrule.ByWork,
	CyclesPerCity:     chainrule.ByWork.CyclesPerCity,
}

// boost multiplies the rounds of a job that fills only part of a thousand-city window.
func boost(cities int) uint16 { return uint16(min(max(1024/max(cities, 1), 1), 4)) }

// secondGood spends the same on each city of a large job, and more on each of a small one, whose few kicks would
// otherwise be left to luck. A second pass moves the seams, or the city at which a small closed tour is held.
func secondGood(cities, window int) Work {
	const smallJob, smallJobRounds = 1024, 14_000
	switch {
	case cities <= smallJob:
		return Work{uint16(min(max(176+smallJobRounds/max(cities, 1), 256), 1024)), 2}
	case FitsOneWindow(cities, window):
		return Work{384, 1}
	}
	return Work{168, 2}
}
